"""Gather an assignment's work, from the downloads and from `submitted/`, student by student."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from epicourse.authoring.lessons import fingerprint
from epicourse.authoring.marks.chapters import Chapters
from epicourse.authoring.marks.course import NAME, Course
from epicourse.authoring.marks.downloads import kept_downloads
from epicourse.authoring.marks.matching import HandIn, called, matches, names_in_path
from epicourse.authoring.marks.moodle import Participant, Worksheet, participant_in
from epicourse.authoring.marks.names import folder_name
from epicourse.authoring.marks.one_handout import typed_in
from epicourse.authoring.marks.students import (
    IDENTIFIERS,
    Names,
    enrolled,
    full_names,
    name_in,
    values_of,
)
from epicourse.authoring.marks.uploads import Upload, files_in, read_download, read_files
from epicourse.language import tr


@dataclass
class Work:
    name: str  # the student's full name, if it is known
    placed: list[Upload] = field(default_factory=list)  # in submitted/STUDENT/ASSIGNMENT
    hand_ins: list[HandIn] = field(default_factory=list)
    participant: Participant | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Collected:
    work: dict[str, Work]  # for every student, also those who handed nothing in
    unmatched: list[HandIn]
    unlisted: list[str]  # students with work in submitted/ who are not in the class list


def collect(course: Course, name: str, worksheet: Worksheet | None) -> Collected:
    chapters, listed, names = Chapters(course, name), enrolled(course), full_names(course)
    work = {
        student: Work(names.get(student, ""), _placed(course, name, student))
        for student in [*listed, *_folders_of_students(course)]
    }
    unlisted = [student for student in work if listed and student not in listed]
    hand_ins = _hand_ins(course, name, chapters)
    rows = worksheet.participants() if worksheet else {}
    for hand_in in hand_ins:
        if hand_in.participant:
            hand_in.identifiers = values_of(rows.get(hand_in.participant.number, {}), IDENTIFIERS)

    roster = {student: theirs.name for student, theirs in work.items()}
    found, unmatched = matches(hand_ins, roster), []
    for hand_in in hand_ins:
        match = found.get(hand_in)
        student = _holder_of(hand_in, work) if not (match and match.is_sure) else None
        if match and not student:
            student = match.student
            if not match.is_sure:
                note = tr(
                    "{label} was taken as this student's work. See that it is", label=hand_in.label
                )
                work[student].notes.append(note)
        if not (student or listed):
            student = _enrol(hand_in, work)
        if student:
            _give(hand_in, student, work[student], roster)
        else:
            unmatched.append(hand_in)
    _find_in_worksheet(rows, work, roster)
    return Collected(dict(sorted(work.items())), unmatched, [s for s in unlisted if work[s].placed])


def _folders_of_students(course: Course) -> list[str]:
    """Other folders in submitted/ are downloads that were unzipped there."""
    assignments = course.assignments()
    return [
        path.name
        for path in sorted(course.root.glob("submitted/*/"))
        if NAME.fullmatch(path.name)
        and not participant_in(path.name)
        and (any((path / name).is_dir() for name in assignments) or not files_in(path))
    ]


def _placed(course: Course, name: str, student: str) -> list[Upload]:
    folder = course.submission(student, name)
    try:
        return read_files(files_in(folder), folder)
    except ValueError:
        return [Upload(tr("a folder that is too large"), None)]


def _hand_ins(course: Course, name: str, chapters: Chapters) -> list[HandIn]:
    """A sender's files in a later download take the place of those in an earlier one."""
    latest = _loose_in_submitted(course, name, chapters)
    for recency, download in enumerate(kept_downloads(course, name), start=1):
        latest |= _grouped(read_download(download), chapters, recency)
    return list(latest.values())


def _loose_in_submitted(course: Course, name: str, chapters: Chapters) -> dict[str, HandIn]:
    folder, assignments = course.root / "submitted", course.assignments()
    students = _folders_of_students(course)

    def is_placed(path: Path) -> bool:
        student, *inside = path.relative_to(folder).parts
        return student in students and len(inside) > 1 and inside[0] in assignments

    def holds(hand_in: HandIn, wanted: Chapters) -> bool:
        return any(map(wanted.chapter_of, hand_in.uploads))

    uploads = read_files([path for path in files_in(folder) if not is_placed(path)], folder)
    others = [Chapters(course, other) for other in assignments if uploads and other != name]
    return {
        sender: hand_in
        for sender, hand_in in _grouped(uploads, chapters, recency=0).items()
        if holds(hand_in, chapters) or not any(holds(hand_in, other) for other in others)
    }


def _grouped(uploads: list[Upload], chapters: Chapters, recency: int) -> dict[str, HandIn]:
    hand_ins: dict[str, HandIn] = {}
    for upload in uploads:
        if participant := participant_in(upload.path):
            sender = participant.number
            new = HandIn(participant.name, [participant.name], participant=participant)
        else:
            sender = re.sub(r"(?i)(.*\.zip)/.*", r"\1", upload.path)
            new = HandIn(sender, [])
        hand_in = hand_ins.setdefault(sender, new)
        hand_in.recency = recency
        hand_in.uploads.append(upload)
        if not participant:
            hand_in.names += names_in_path(upload.path, chapters.stems)
        if upload.notebook:
            hand_in.typed = [hand_in.typed, *typed_in(upload.notebook)][-1]
    return hand_ins


def _holder_of(hand_in: HandIn, work: dict[str, Work]) -> str | None:
    """The instructor says whose work it is by copying it to that student's folder."""

    def identities(uploads: list[Upload]) -> set[object]:
        notebooks = {fingerprint(upload.notebook) for upload in uploads if upload.notebook}
        return {*notebooks} or {upload.content for upload in uploads if upload.content}

    sent = identities(hand_in.uploads)
    holders = [student for student, theirs in work.items() if sent & identities(theirs.placed)]
    return holders[0] if len(holders) == 1 else None


def _enrol(hand_in: HandIn, work: dict[str, Work]) -> str | None:
    """A course with no class list takes each sender for a student."""
    names = list(dict.fromkeys(hand_in.names))
    student = folder_name(names[0])[:80] if len(names) == 1 else ""
    if not student:
        return None
    if hand_in.participant and student in work:
        student = f"{student}-{hand_in.participant.number}"
    work.setdefault(student, Work(names[0]))
    return student


def _give(hand_in: HandIn, student: str, work: Work, roster: Names) -> None:
    work.hand_ins.append(hand_in)
    if hand_in.participant:
        work.participant = hand_in.participant
        work.name = work.name or hand_in.participant.name
    typed = called([hand_in.typed], roster)
    if typed and student not in typed:
        work.notes.append(tr("the notebook has the registration of {student}", student=min(typed)))


def _find_in_worksheet(
    rows: dict[str, dict[str, str]], work: dict[str, Work], roster: Names
) -> None:
    """Work that did not come through Moodle can still have a row there."""
    taken = {theirs.participant.number for theirs in work.values() if theirs.participant}
    senders = [
        HandIn(number, [name], [], Participant(name, number), values_of(row, IDENTIFIERS))
        for number, row in rows.items()
        for name in [name_in(row)]
    ]
    for sender, match in matches(senders, roster).items():
        theirs = work[match.student]
        if match.is_sure and not theirs.participant and sender.label not in taken:
            theirs.participant = sender.participant
