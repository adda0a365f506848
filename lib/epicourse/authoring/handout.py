"""Copies of the lessons for a class."""

import contextlib
import copy
import itertools
import posixpath
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from nbformat import NotebookNode

from epicourse.authoring.answers import without_answers
from epicourse.authoring.install_cell import with_install_cell
from epicourse.authoring.lessons import CHAPTERS, as_bytes, fingerprint, read_notebook, tagged
from epicourse.authoring.one_language import common_language, require_same_language
from epicourse.authoring.sealing import seal_checks
from epicourse.files import bundled
from epicourse.language import ENGLISH, LANGUAGES, tr
from epicourse.publishing import publish
from epicourse_jupyter import keep_still_pictures

# The pages of the manual that a student has no use for.
FOR_STAFF = ("architecture", "book", "editing", "hosting", "marking", "teaching", "translating")
LINK = re.compile(r"\[([^\]]*)\]\(([\w./-]+\.(?:md|ipynb))(?:#[^)]*)?\)")


def for_students(lesson: NotebookNode, solutions: bool) -> NotebookNode:
    handout = copy.deepcopy(lesson)
    handout.cells = [cell for cell in handout.cells if solutions or not tagged(cell, "solution")]
    for cell in handout.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\]\((\.\./)+", "](about/", cell.source)
    seal_checks(handout)
    keep_still_pictures({"type": "notebook", "content": handout})
    return handout


def manual_pages() -> Iterator[tuple[str, bytes]]:
    """The pages that the lessons link to."""
    for name in ("data", "docs"):
        for path in sorted(bundled(name).rglob("*.*")):
            inside = path.relative_to(bundled(name)).as_posix()
            if not re.search(r"(^|/)\.", inside):
                yield f"{name}/{inside}", path.read_bytes()


def _pages_for_students(language: str) -> Iterator[tuple[str, bytes]]:
    """The manual without its pages for staff. English stays, since some pages have no other."""
    others = set(LANGUAGES) - {ENGLISH, language}
    pages = {
        name: content
        for name, content in manual_pages()
        if Path(name).stem not in FOR_STAFF and not others & set(name.split("/"))
    }
    for name, content in pages.items():
        is_page = name.endswith(".md")
        yield f"about/{name}", _without_lost_links(name, pages) if is_page else content


def _without_lost_links(name: str, pages: dict[str, bytes]) -> bytes:
    """A link to what the handout leaves out becomes plain text."""

    def mended(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link[2]))
        return link[0] if target in pages else link[1]

    return LINK.sub(mended, pages[name].decode()).encode()


def versions_of(path: Path) -> list[Path]:
    """A chapter's file and the later versions beside it, oldest first."""
    numbered = {1: path} if path.exists() else {}
    for other in path.parent.glob("*-v*.ipynb"):
        if match := re.fullmatch(rf"{re.escape(path.stem)}-v(\d+)", other.stem):
            numbered[int(match[1])] = other
    return [numbered[number] for number in sorted(numbered)]


def next_version(path: Path) -> Path:
    """The name for a version after all those that are there: 06-title-v2.ipynb, and so on."""
    taken = versions_of(path)
    if not taken:
        return path
    last = 1 if taken[-1] == path else int(taken[-1].stem.rpartition("-v")[2])
    return path.with_stem(f"{path.stem}-v{last + 1}")


def write_handout(
    lessons: list[Path],
    folder: Path,
    *,
    solutions: bool = False,
    beside: bool = False,
    keep_others: bool = False,
    install: str = "",
    tell: Callable[[str], None] = print,
) -> list[str]:
    """Write the lessons and the pages that they link to. Return the changed files left alone.

    With `beside`, a chapter that is already there never changes: a revision gets a new name.
    With `keep_others`, the chapters of earlier handouts stay although they are not in `lessons`.
    With `install`, each begins with a cell that gives that to pip where the course is missing.
    """
    language = common_language(lessons)
    require_same_language(folder, lessons)

    def chapters() -> Iterator[tuple[str, bytes | None]]:
        if keep_others:
            yield from ((path.name, None) for path in folder.glob(CHAPTERS))
        for path in lessons:
            blanked = without_answers(path)
            if blanked.answers or blanked.added_cells:
                tell(
                    tr(
                        "{name} has been worked in. The handout leaves out {answers} "
                        "answer(s) and {cells} added code cell(s).",
                        name=path.name,
                        answers=blanked.answers,
                        cells=blanked.added_cells,
                    )
                )
            if blanked.edited:
                tell(
                    tr(
                        "{name} has {count} exercise(s) changed since the last commit. "
                        "They are handed out as they are: see that they hold no answer.",
                        name=path.name,
                        count=blanked.edited,
                    )
                )
            handout = with_install_cell(for_students(blanked.notebook, solutions), install)
            if beside:
                yield from _with_earlier_versions(folder / path.name, handout, tell)
            else:
                yield path.name, as_bytes(handout)

    files = itertools.chain(chapters(), _pages_for_students(language))
    kept = publish(folder, files, keep_changed=True)
    if not solutions and (
        solved := [p.name for p in sorted(folder.glob(CHAPTERS)) if _has_solutions(p)]
    ):
        tell(
            tr(
                "These were in the folder already, and have solutions: {names}",
                names=", ".join(solved),
            )
        )
    return kept


def _has_solutions(path: Path) -> bool:
    with contextlib.suppress(ValueError, OSError):
        return any(tagged(cell, "solution") for cell in read_notebook(path).cells)
    return False


def _with_earlier_versions(
    path: Path, handout: NotebookNode, tell: Callable[[str], None]
) -> Iterator[tuple[str, bytes | None]]:
    earlier = versions_of(path)
    for version in earlier:
        yield version.name, None
    if not earlier or fingerprint(read_notebook(earlier[-1])) != fingerprint(handout):
        if earlier:
            tell(
                tr(
                    "{name} was revised. The new version is {new}.",
                    name=path.name,
                    new=next_version(path).name,
                )
            )
        yield next_version(path).name, as_bytes(handout)
