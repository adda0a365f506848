"""The course as one download, which `start.py` can open and pip can install."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

import epicourse
import epicourse_jupyter
from epicourse.authoring.answers import without_answers
from epicourse.authoring.book.editions import translated
from epicourse.authoring.lessons import as_bytes
from epicourse.files import bundled

ARCHIVE = "epicourse.zip"
# A wheel carries these in bundled/project: see pyproject.toml.
PROJECT = (
    "LICENSE", "README.md", "README.pt-BR.md", "jupyter", "launcher", "pyproject.toml",
    "requirements-test.txt", "requirements.txt", "start.py",
)  # fmt: skip


def course_archive(lessons: list[Path]) -> bytes:
    paths = {f"notebooks/{path.name}": path for path in lessons}
    paths |= {f"notebooks/{path.parent.name}/{path.name}": path for path in translated(lessons)}
    files = {name: as_bytes(without_answers(path).notebook) for name, path in paths.items()}
    for name in ("data", "docs"):
        files |= dict(_files(bundled(name), name))
    root = bundled("project") if bundled("project").is_dir() else bundled("notebooks").parent
    for name in PROJECT:
        files |= dict(_files(root / name, name))
    files |= dict(_files(Path(epicourse.__file__).parent, "lib/epicourse"))
    files |= dict(_files(Path(epicourse_jupyter.__file__), "lib/epicourse_jupyter.py"))

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(f"epicourse/{name}")  # undated, so that builds are alike
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _files(path: Path, name: str) -> Iterator[tuple[str, bytes]]:
    if path.is_file():
        yield name, path.read_bytes()
        return
    for child in path.iterdir():
        if not child.name.startswith(".") and child.name not in ("__pycache__", "bundled"):
            yield from _files(child, f"{name}/{child.name}")
