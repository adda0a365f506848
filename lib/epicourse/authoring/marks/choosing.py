"""Choose the file to mark among those that a student handed in, and lay it out for nbgrader."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from epicourse.authoring.languages import declared_language, language_of
from epicourse.authoring.lessons import fingerprint
from epicourse.authoring.marks.chapters import Chapters
from epicourse.authoring.marks.collect import Work
from epicourse.authoring.marks.names import printable
from epicourse.authoring.marks.uploads import Upload
from epicourse.language import tr

TIMESTAMP = "timestamp.txt"  # nbgrader takes it for the time of submission
# Windows takes aux.py and its like for devices.
PLAIN_FILE = re.compile(r"(?i)(?!(aux|con|nul|prn|com\d|lpt\d) *\.)\w[\w -]{0,80}\.\w{1,10}")


@dataclass(frozen=True)
class Choice:
    notebook: Upload
    beside: dict[str, bytes]  # the files that it may read, by their paths
    notes: list[str]


def choose(work: Work, chapter: str, chapters: Chapters) -> Choice | None:
    """None if nothing was handed in. Raises ValueError where a person has to look."""
    placed = [upload for upload in work.placed if chapters.chapter_of(upload) == chapter]
    sent = {
        upload: hand_in.recency
        for hand_in in work.hand_ins
        for upload in hand_in.uploads
        if chapters.chapter_of(upload) == chapter
    }
    everything = [*work.placed, *(upload for each in work.hand_ins for upload in each.uploads)]
    if not (placed or sent):
        unknown = [u for u in everything if not chapters.chapter_of(u) and u.name != TIMESTAMP]
        if unknown:
            raise ValueError(
                tr(
                    "found {files}, and nothing that reads as {chapter}",
                    files=_listed(unknown),
                    chapter=chapter,
                )
            )
        return None

    candidates = placed or [upload for upload in sent if sent[upload] == max(sent.values())]
    candidates = [u for u in candidates if not chapters.is_untouched(u, chapter)] or candidates[:1]
    # The instructor chooses among versions by giving one the original name.
    preferred = [upload for upload in candidates if placed and upload.path == chapter] or candidates
    if len(set(map(_version, preferred))) > 1:
        raise ValueError(tr("there are several versions: {files}", files=_listed(preferred)))
    chosen = preferred[0]
    if not chosen.notebook:
        raise ValueError(tr("{file} is not a readable notebook", file=_listed([chosen])))

    notes = []
    passed_over = [*candidates, *(sent if placed else [])]
    if others := [upload for upload in passed_over if _version(upload) != _version(chosen)]:
        notes.append(
            tr("the file in submitted/ was marked, and not {files}", files=_listed(others))
        )
    if declared_language(chosen.notebook) not in (None, language_of(chapters.sources[chapter])):
        notes.append(tr("the notebook is in another language than the assignment"))
    return Choice(chosen, _beside(work, is_placed=bool(placed)), notes)


def _version(upload: Upload) -> str:
    return fingerprint(upload.notebook) if upload.notebook else ""


def _listed(uploads: list[Upload]) -> str:
    return ", ".join(printable(upload.name)[-80:] for upload in uploads[:4])


def _beside(work: Work, is_placed: bool) -> dict[str, bytes]:
    """Only a path that was on our disk is kept. Of a path in a zip, only a plain name is."""
    files = {}
    uploads = work.placed if is_placed else [u for each in work.hand_ins for u in each.uploads]
    for upload in uploads:
        if upload.content is None or upload.notebook or upload.name.endswith(".ipynb"):
            continue
        if is_placed and ".zip/" not in upload.path.lower():
            files[upload.path] = upload.content
            continue
        name = re.sub(r".*_assignsubmission_[a-z]+_", "", upload.name)
        if PLAIN_FILE.fullmatch(name) and name.lower() != TIMESTAMP:
            files[name] = upload.content
    return files


def lay_out(choice: Choice, target: Path) -> None:
    notebook = (choice.notebook.content or b"").removeprefix(codecs.BOM_UTF8)
    for path, content in {**choice.beside, target.name: notebook}.items():
        (target.parent / path).parent.mkdir(parents=True, exist_ok=True)
        (target.parent / path).write_bytes(content)
