"""A student's own copy of the chapters, which follows the lessons without ever losing work.

Each notebook records in its metadata the lesson that it was made from. It is untouched while its
cells still read as they did then, however often it has been run and saved. Even then it is backed up
before it is replaced, unless git has the very same notebook.
"""

import hashlib
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from epicourse.authoring.answers import has_answers, without_answers
from epicourse.authoring.backups import BACKUPS, back_up
from epicourse.authoring.handout import for_students, manual_pages, next_version, versions_of
from epicourse.authoring.lessons import (
    as_bytes,
    earlier_versions,
    fingerprint,
    fingerprint_of_extras,
    git,
    read_notebook,
    uncommitted,
)
from epicourse.authoring.one_language import require_same_language
from epicourse.authoring.sealing import seal_checks
from epicourse.files import locked, remove_scratch_files, replacing
from epicourse.language import LANGUAGES
from epicourse.publishing import publish

ORIGIN = "epicourse"  # the key in a notebook's metadata
STYLE_FILE = "ruff.toml"  # ours, which git cannot tell in a wheel or a downloaded archive


@dataclass
class Changes:
    """What happened to the copy, as lists of file names."""

    updated: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)  # worked in, and the lesson has changed
    brought_over: list[str] = field(default_factory=list)  # work found among the lessons
    problems: list[str] = field(default_factory=list)
    backed_up: list[str] = field(default_factory=list)  # chapters, before they were replaced
    uncommitted: list[str] = field(default_factory=list)  # among the lessons, and newly backed up


def update_copy(lessons: list[Path], folder: Path) -> Changes:
    require_same_language(folder, lessons)
    changes, is_new = Changes(), not any(folder.glob("*.ipynb"))
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder / ".copy.lock"):
        remove_scratch_files(folder)
        source = lessons[0].parent
        edited = uncommitted(source)
        for path in edited:
            inside = path.relative_to(source)
            if back_up(path, folder / BACKUPS / "notebooks" / inside.parent):
                changes.uncommitted.append(inside.as_posix())
        if is_new or changes.uncommitted:
            changes.brought_over += _bring_other_files(lessons, folder)
        for lesson in lessons:
            try:
                _update_chapter(lesson, folder / lesson.name, lesson in edited, changes)
            except (ValueError, OSError) as error:  # which must not keep a student from the rest
                changes.problems.append(str(error))
        publish(folder / "about", manual_pages(), keep_changed=True)
    return changes


def add_newest(lesson: Path, folder: Path) -> Path:
    """Put a fresh chapter beside whatever versions are there, and return its path."""
    require_same_language(folder, [lesson])
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder / ".copy.lock"):
        return _write(next_version(folder / lesson.name), _fresh(lesson))


def _update_chapter(lesson: Path, path: Path, is_edited: bool, changes: Changes) -> None:
    if work := _work_to_bring(lesson, path, is_edited):
        place = path if _is_untouched(path, lesson) else next_version(path)
        changes.brought_over.append(_replace(place, work, lesson, changes).name)
    if is_edited and versions_of(path):
        return  # the copy follows the lesson again once that is committed or reset
    try:
        fresh = _fresh(lesson)
    except ValueError:
        if any("work" in _origin(version) for version in versions_of(path)):
            return  # the lesson holds the student's answers, and git has no other version
        raise
    if not versions_of(path):
        _write(path, fresh)
        return

    newest, wanted = versions_of(path)[-1], fresh.metadata[ORIGIN]
    if _origin(newest).get("whole") == wanted["whole"]:
        return
    if _is_untouched(newest, lesson):
        changes.updated.append(_replace(newest, fresh, lesson, changes).name)
    elif not any(wanted["text"] in _origin(version).values() for version in versions_of(path)):
        changes.outdated.append(lesson.name)


def _fresh(lesson: Path) -> NotebookNode:
    notebook = for_students(without_answers(lesson).notebook, solutions=True)
    notebook.metadata[ORIGIN] = {
        "text": fingerprint(notebook),
        "extras": fingerprint_of_extras(notebook),
        "whole": hashlib.sha256(as_bytes(notebook)).hexdigest(),
    }
    return notebook


def _work_to_bring(lesson: Path, path: Path, is_edited: bool) -> NotebookNode | None:
    """The lesson itself, if someone has worked in it and the copy does not have that work yet.

    Once a copy exists, a change that is committed and is no answer is taken for an author's.
    """
    notebook, versions = for_students(read_notebook(lesson), solutions=True), versions_of(path)
    if not has_answers(notebook):
        committed = next(_committed(lesson), None) if is_edited or not versions else None
        if committed is None or _typed(committed) == _typed(notebook):
            return None
    text, extras = _typed(notebook)
    for origin in map(_origin, versions):
        if origin.get("work") == text and origin.get("extras", extras) == extras:
            return None
    notebook.metadata[ORIGIN] = {
        "text": _started_from(notebook, lesson),
        "work": text,
        "extras": extras,
    }
    return notebook


def _started_from(work: NotebookNode, lesson: Path) -> str | None:
    """The fingerprint of the version that the work is most like, which may not be the newest."""
    sources = {cell.source for cell in work.cells}
    blank = (old for old in _committed(lesson) if not has_answers(old))
    nearest = min(blank, key=lambda old: len(sources ^ {c.source for c in old.cells}), default=None)
    return fingerprint(nearest) if nearest else None


def _committed(lesson: Path) -> Iterator[NotebookNode]:
    return (for_students(old, solutions=True) for old in earlier_versions(lesson))


def _typed(notebook: NotebookNode) -> tuple[str, str]:
    return fingerprint(notebook), fingerprint_of_extras(notebook)


def _bring_other_files(lessons: list[Path], folder: Path) -> Iterator[str]:
    """A student's own notebooks and data among the lessons, which their cells may refer to."""
    source = lessons[0].parent
    tracked = {os.fsdecode(name) for name in git(source, "ls-files", "-z").split(b"\0")}
    tracked.add(STYLE_FILE)
    for path in sorted(source.rglob("*")):
        inside = path.relative_to(source)
        hidden = any(part.startswith((".", "__pycache__")) for part in inside.parts)
        if hidden or path in lessons or inside.as_posix() in tracked or not path.is_file():
            continue
        is_other_language = inside.parts[0] in LANGUAGES  # whose work belongs in its own copy
        if not (is_other_language or (folder / inside).exists()):
            (folder / inside).parent.mkdir(parents=True, exist_ok=True)
            with replacing(folder / inside) as scratch:
                shutil.copyfile(path, scratch)
            yield inside.as_posix()


def _origin(path: Path) -> dict[str, str]:
    try:
        return dict(read_notebook(path).metadata.get(ORIGIN, {}))
    except (ValueError, TypeError):
        return {}


def _is_untouched(path: Path, lesson: Path) -> bool:
    """Whether the file may be replaced. One that is unreadable or not ours may not."""
    if not path.exists():
        return True
    origin = _origin(path)
    if "whole" not in origin:
        return False
    text, extras = _typed(read_notebook(path))
    if origin.get("text") != text:
        return False
    if "extras" in origin:
        return origin["extras"] == extras
    # An older copy has no record of its extras, and may have been made from a lesson with notes.
    has_history = bool(git(lesson.parent, "log", "-1", "--", lesson.name))
    return not has_history or (text, extras) in map(_typed, _committed(lesson))


def _replace(path: Path, notebook: NotebookNode, lesson: Path, changes: Changes) -> Path:
    if path.exists() and not _is_in_git(path, lesson):
        back_up(path, path.parent / BACKUPS)
        changes.backed_up.append(path.name)
    return _write(path, notebook)


def _is_in_git(path: Path, lesson: Path) -> bool:
    """Whether the chapter is a committed lesson, down to its outputs and metadata."""
    notebook = read_notebook(path)
    del notebook.metadata[ORIGIN]
    seal_checks(notebook)  # which a released copy has open
    return notebook in _committed(lesson)


def _write(path: Path, notebook: NotebookNode) -> Path:
    with replacing(path) as scratch:
        scratch.write_bytes(as_bytes(notebook))
    return path
