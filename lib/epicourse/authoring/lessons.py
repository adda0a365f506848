"""Find the lessons, and read or write one."""

import hashlib
import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from epicourse.authoring.languages import language_of, subfolder_of
from epicourse.authoring.sealing import unsealed
from epicourse.files import bundled
from epicourse.language import current_language, tr

CHAPTERS = "[0-9][0-9]-*.ipynb"
MOST_COMMITS = 50


def lessons() -> list[Path]:
    """The current language's lessons: this checkout's, or else those that came with the library."""
    folder = subfolder_of(current_language())
    here = sorted(Path("notebooks", folder).glob(CHAPTERS))
    return here or sorted((bundled("notebooks") / folder).glob(CHAPTERS))


def find_lesson(chapter: str) -> Path:
    if chapter.endswith(".ipynb") and Path(chapter).is_file():
        return Path(chapter)
    for path in lessons():
        if chapter in (path.name, path.stem) or path.name.startswith(f"{chapter:0>2}-"):
            return path
    raise ValueError(
        tr(
            "There is no chapter {chapter!r}. Give its number, or a notebook's path.",
            chapter=chapter,
        )
    )


def parse(content: bytes, name: str) -> NotebookNode:
    try:
        notebook = nbformat.reads(content.decode("utf-8"), as_version=4)
        fingerprint(notebook), fingerprint_of_extras(notebook)  # fail if the cells are not cells
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise ValueError(
            tr("{name} is not a readable notebook ({cause}).", name=name, cause=str(error)[:80])
        ) from None
    return notebook


def read_notebook(path: Path) -> NotebookNode:
    return parse(path.read_bytes(), path.name)


def as_bytes(notebook: NotebookNode) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()


def tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def fingerprint(notebook: NotebookNode) -> str:
    """A hash of what was typed. Opening, running and saving a notebook, or sealing, leave it alone."""
    typed = [(c.cell_type, unsealed(c.source)) for c in notebook.cells if c.source.strip()]
    return hashlib.sha256(json.dumps(typed).encode()).hexdigest()


def fingerprint_of_extras(notebook: NotebookNode) -> str:
    """The same for what else one can add to a cell: its tags and attachments."""
    extras = [
        (unsealed(cell.source), cell.metadata.get("tags") or [], cell.get("attachments") or {})
        for cell in notebook.cells
        if cell.metadata.get("tags") or cell.get("attachments")
    ]
    return hashlib.sha256(json.dumps(extras, sort_keys=True).encode()).hexdigest()


def git(folder: Path, *arguments: str) -> bytes:
    """What git prints, or nothing if there is no git or no repository."""
    try:
        run = subprocess.run(["git", "-C", str(folder), *arguments], capture_output=True)
    except OSError:
        return b""
    return run.stdout if run.returncode == 0 else b""


def uncommitted(folder: Path) -> list[Path]:
    """The files in a folder that git would change if it reset them."""
    names = git(folder, "diff", "HEAD", "--name-only", "--relative", "-z").split(b"\0")
    return [folder / os.fsdecode(name) for name in names if (folder / os.fsdecode(name)).is_file()]


def earlier_versions(path: Path) -> Iterator[NotebookNode]:
    """The lesson as committed, newest first, and then as it came with the library."""
    log = git(path.parent, "log", f"-{MOST_COMMITS}", "--format=%H", "--", path.name)
    for commit in log.decode().split():
        try:
            yield parse(git(path.parent, "show", f"{commit}:./{path.name}"), path.name)
        except ValueError:
            continue
    original = bundled("notebooks") / subfolder_of(language_of(read_notebook(path))) / path.name
    if original.exists() and not original.samefile(path):
        yield read_notebook(original)
