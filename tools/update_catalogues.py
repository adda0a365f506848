"""Bring the Portuguese catalogues up to date with the sentences in the code.

python tools/update_catalogues.py [NAME ...]

Each package of the library has a catalogue of its name. Its single modules share `epicourse`, and
the launcher has its own. A new sentence gets an empty `msgstr`, for you to fill in.
"""

import sys
from pathlib import Path

from babel.messages import Catalog, pofile
from babel.messages.extract import extract_from_file

ROOT = Path(__file__).parents[1]
LIBRARY = ROOT / "lib" / "epicourse"
FOLDER = LIBRARY / "catalogues" / "pt_BR"
KEYWORDS = {"tr": None, "trn": (1, 2), "phrase": None}
EXTRACTORS = {".py": "python", ".html": "jinja2.ext:babel_extract"}
HEADER = """msgid ""
msgstr ""
"Language: pt_BR\\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\\n"
"Content-Type: text/plain; charset=utf-8\\n"

"""


def sources() -> dict[Path, list[Path]]:
    """Each catalogue, and the files whose sentences it holds."""
    found = {
        FOLDER / "epicourse.po": [*LIBRARY.glob("*.py"), *LIBRARY.parent.glob("*.py")],
        ROOT / "launcher" / "launcher.po": [*ROOT.glob("launcher/*.py")],
    }
    for package in (path.parent for path in LIBRARY.glob("*/__init__.py")):
        files = [path for path in package.rglob("*") if path.suffix in EXTRACTORS]
        found[FOLDER / f"{package.name}.po"] = files
    return found


def extracted(files: list[Path]) -> Catalog:
    template = Catalog()
    for path in sorted(files):
        found = extract_from_file(EXTRACTORS[path.suffix], path, KEYWORDS, options={"silent": "no"})
        for _, sentence, _, _ in found:
            template.add(sentence, locations=[(path.relative_to(ROOT).as_posix(), 0)])
    return template


def read(path: Path) -> Catalog:
    if not path.exists():
        return Catalog(locale="pt_BR")
    with path.open("rb") as file:
        return pofile.read_po(file)


def update(path: Path, files: list[Path]) -> None:
    catalogue = read(path)
    catalogue.update(extracted(files), no_fuzzy_matching=True)
    write(catalogue, path)


def write(catalogue: Catalog, path: Path) -> None:
    if len(catalogue) == 0:
        path.unlink(missing_ok=True)
        return
    for message in catalogue:
        message.flags.clear()  # Babel takes "95% of" for a printf format
    with path.open("wb") as file:
        file.write(HEADER.encode())
        pofile.write_po(file, catalogue, width=100, omit_header=True, ignore_obsolete=True)
    missing = sum(not all(forms_of(message.string)) for message in catalogue if message.id)
    print(f"{path.name}: {len(catalogue)} sentences, {missing} to translate")


def forms_of(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    """A sentence, or its singular and its plural."""
    return [text or ""] if text is None or isinstance(text, str) else list(text)


if __name__ == "__main__":
    for target, its_files in sources().items():
        if target.stem in (sys.argv[1:] or [target.stem]):
            update(target, its_files)
