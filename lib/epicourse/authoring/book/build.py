"""Gather the book's pages in a scratch folder, run Sphinx there, and publish what it made."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from epicourse.authoring.answers import without_answers
from epicourse.authoring.book.archive import ARCHIVE, course_archive
from epicourse.authoring.book.chapters import as_page
from epicourse.authoring.book.contents import TITLE, front_page
from epicourse.authoring.book.editions import (
    folder_of,
    language_switch,
    linked_within_book,
    manual,
    translated,
)
from epicourse.authoring.book.reference import reference_page
from epicourse.authoring.book.repository import Repository
from epicourse.authoring.extras import require_extra
from epicourse.authoring.handout import for_students
from epicourse.authoring.install_cell import with_install_cell
from epicourse.authoring.lessons import as_bytes
from epicourse.language import ENGLISH, LANGUAGES, current_language, speaking, tr
from epicourse.publishing import publish

SETTINGS = Path(__file__).parent  # conf.py, static/ and templates/
MATHJAX = "tex-chtml.js"


def write_book(lessons: list[Path], folder: Path, repository: Repository | None = None) -> Path:
    """Write the English `lessons` and their translations. Return the current language's front page.

    Any warning stops the build, and leaves the folder as it was.
    """
    require_extra("book")
    if folder.exists() and not folder.is_dir():
        raise ValueError(tr("{folder} is a file. Choose a folder for the book.", folder=folder))
    languages = LANGUAGES if translated(lessons) else (ENGLISH,)
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        sources = {language: Path(scratch, language).resolve() for language in languages}
        for language, source in sources.items():
            for name, content in _sources(lessons, repository, language):
                (source / name).parent.mkdir(parents=True, exist_ok=True)
                (source / name).write_bytes(content)
        print(tr("Building the book. This takes about a minute."), flush=True)
        with ThreadPoolExecutor() as pool:
            sites = [site / folder_of(language) for language in languages]
            list(pool.map(_run_sphinx, sources.values(), sites))
        made = (path for path in sorted(site.rglob("*")) if path.is_file() and _is_used(path))
        publish(folder, ((path.relative_to(site).as_posix(), path.read_bytes()) for path in made))
    shown = current_language() if current_language() in languages else ENGLISH
    return folder / folder_of(shown) / "index.html"


def _sources(
    lessons: list[Path], repository: Repository | None, language: str = ENGLISH
) -> list[tuple[str, bytes]]:
    """All that Sphinx needs for one language's book."""
    own = lessons if language == ENGLISH else translated(lessons)
    with speaking(language):
        files = list(_pages(own, repository))
        switch = language_switch(lessons, language) if translated(lessons) else None
        edition = {"title": tr(TITLE), "language": language, "switch": switch}
    if language == ENGLISH:
        files.append((f"extra/download/{ARCHIVE}", course_archive(lessons)))
        files.append(("reference.md", reference_page().encode()))
    return [*files, ("edition.json", json.dumps(edition).encode())]


def _pages(lessons: list[Path], repository: Repository | None) -> Iterator[tuple[str, bytes]]:
    install = repository.archive if repository else ARCHIVE
    for path in lessons:
        lesson = without_answers(path).notebook
        yield f"notebooks/{path.name}", as_bytes(as_page(lesson, path.name, repository))
        download = with_install_cell(for_students(lesson, solutions=True), install)
        yield f"extra/download/{path.name}", as_bytes(download)
    files = manual(current_language())
    for name, content in files.items():
        is_page = name.endswith(".md")
        yield name, linked_within_book(content.decode()).encode() if is_page else content
    pages = [name for name in files if name.endswith(".md")]
    yield "index.md", front_page(lessons, pages, repository).encode()


def _run_sphinx(source: Path, site: Path) -> None:
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--no-color"]
    command += ["--conf-dir", str(SETTINGS), "--doctree-dir", f"{source}-doctrees"]
    command += ["--define", f"html_extra_path={source / 'extra'}", str(source), str(site)]
    environment = {**os.environ, "PYTHONUTF8": "1", "BOOK_EDITION": str(source / "edition.json")}
    run = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    if run.returncode:
        complaints = run.stderr.replace(f"{source.parent}{os.sep}", "").strip()
        refusal = tr("The book was not written. Mend what Sphinx reports:")
        raise ValueError(f"{refusal}\n{complaints}")


def _is_used(path: Path) -> bool:
    """MathJax comes in a dozen editions, of which the pages load one. myst-nb leaves its drafts."""
    if "jupyter_execute" in path.parts[-3:]:
        return False
    return path.suffix != ".map" and (path.parent.name != "mathjax" or path.name == MATHJAX)
