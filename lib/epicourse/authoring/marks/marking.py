"""Have nbgrader mark each student's notebook on its own."""

import shutil
from collections.abc import Callable
from pathlib import Path

from nbgrader.converters import Autograde
from traitlets.config import Config

from epicourse.authoring.lessons import read_notebook
from epicourse.authoring.marks.chapters import Chapters
from epicourse.authoring.marks.choosing import Choice, choose, lay_out
from epicourse.authoring.marks.collect import Collected, collect
from epicourse.authoring.marks.course import Course
from epicourse.authoring.marks.downloads import keep_download, keep_worksheet, kept_worksheet
from epicourse.authoring.marks.execute import shown_note
from epicourse.authoring.marks.feedback import write_feedback
from epicourse.authoring.marks.names import printable
from epicourse.authoring.marks.restore import digest, source_for
from epicourse.authoring.marks.returning import write_for_moodle
from epicourse.authoring.marks.settings import run_step, settings_of
from epicourse.authoring.marks.table import Outcome, Row, publish_tables, rows_of
from epicourse.files import locked
from epicourse.language import phrase, tr

STAGE = ".being-marked"  # in the place of nbgrader's `submitted`, which is only read
PERHAPS_THEIRS = phrase(
    "not marked: nothing was found, but some work has no student and may be theirs"
)
NO_STUDENT = phrase("not marked: this work matches no student of students.csv, or more than one")


def mark_assignment(
    course: Course,
    name: str,
    *,
    download: Path | None = None,
    worksheet: Path | None = None,
    timeout: int | None = None,
    again: bool = False,
    tell: Callable[[str], None] = print,
    warn: Callable[[str], None] = print,
) -> Path:
    """Return the table of marks. A notebook that has not changed runs only with `again`."""
    settings = settings_of(course)
    settings.CourseDirectory.submitted_directory = STAGE
    if timeout:
        settings.Execute.timeout = timeout
    with locked(course.lock):
        if worksheet:
            keep_worksheet(course, name, worksheet)
        if download:
            keep_download(course, name, download)
        grading_sheet, chapters = kept_worksheet(course, name), Chapters(course, name)
        collected = collect(course, name, grading_sheet)

        outcomes: dict[str, dict[str, Outcome]] = {}
        for number, student in enumerate(collected.work, start=1):
            outcomes[student] = {}
            for file, stem in zip(chapters.sources, chapters.stems):
                outcome = _mark(course, settings, name, student, file, chapters, collected, again)
                outcomes[student][stem] = outcome
                said = printable("; ".join(outcome.notes) or tr("marked"))
                tell(f"[{number}/{len(collected.work)}] {student}, {stem}: {said}")

        rows = rows_of(course, settings, name, outcomes)
        for row in rows:
            row.name = collected.work[row.student].name
            row.notes += collected.work[row.student].notes
        rows += [Row(each.label, notes=[tr(NO_STUDENT)]) for each in collected.unmatched]
        table = publish_tables(course, name, rows)
        problems = write_for_moodle(course, name, rows, collected.work, grading_sheet, tell)
        _report(name, rows, problems, warn)
        return table


def _mark(
    course: Course,
    settings: Config,
    name: str,
    student: str,
    file_name: str,
    chapters: Chapters,
    collected: Collected,
    again: bool,
) -> Outcome:
    feedback = (course.feedback(student, name) / file_name).with_suffix(".html")
    feedback.unlink(missing_ok=True)  # it may be about an earlier submission
    try:
        choice = choose(collected.work[student], file_name, chapters)
        if choice is None and (collected.unmatched or collected.unlisted):
            return Outcome("not marked", [tr(PERHAPS_THEIRS)])
        if choice is None:
            return Outcome("not handed in", [tr("not handed in")])
        notes = choice.notes + _autograde(course, settings, name, student, file_name, choice, again)
    except (ValueError, OSError) as error:
        return Outcome("not marked", [tr("not marked: {error}", error=error)])
    if student in collected.unlisted:
        notes.append(tr("this student is not in students.csv"))
    try:
        write_feedback(course, settings, name, student, file_name, collected.work[student].name)
    except (ValueError, OSError) as error:
        notes.append(tr("no feedback: {error}", error=error))
    return Outcome("marked", notes)


def _autograde(
    course: Course,
    settings: Config,
    name: str,
    student: str,
    file_name: str,
    choice: Choice,
    again: bool,
) -> list[str]:
    """Return the notes of the run."""
    staged = course.root / STAGE / student / name / file_name
    graded = course.autograded(student, name) / file_name
    shutil.rmtree(course.root / STAGE, ignore_errors=True)  # of a run that was killed
    try:
        lay_out(choice, staged)
        expected = digest(staged, source_for(course, name, file_name, student))
        if again or _record(graded).get("digest") != expected:
            which = {"assignment_id": name, "student_id": student, "notebook_id": staged.stem}
            run_step(Autograde, settings, **which)
    finally:
        shutil.rmtree(course.root / STAGE, ignore_errors=True)
    return [shown_note(note) for note in _record(graded).get("notes", [])]


def _record(graded: Path) -> dict[str, str]:
    """What marking left in a notebook. One whose run was cut short has no notes, and runs again."""
    try:
        record = dict(read_notebook(graded).metadata.get("epicourse", {}))
    except (ValueError, OSError):
        return {}
    return record if "notes" in record else {}


def _report(name: str, rows: list[Row], problems: list[str], warn: Callable[[str], None]) -> None:
    """What needs a person comes last, where it is seen."""

    def lines(chosen: list[Row]) -> list[str]:
        return [printable(f"  {row.name or row.student}: {'; '.join(row.notes)}") for row in chosen]

    if doubtful := [row for row in rows if row.total is not None and row.handed_in and row.notes]:
        warn("\n".join([tr("Read these notes before you publish the marks:"), *lines(doubtful)]))
    if rows and not any(row.handed_in for row in rows):
        warn(tr("ATTENTION: no work was marked for {name}. Did you give the download?", name=name))
    for problem in problems:
        warn(tr("ATTENTION: {problem}", problem=problem))
    if empty := [row for row in rows if row.total is None]:
        heading = tr(
            "ATTENTION: {empty} of the {total} rows of {name} have NO MARK.",
            empty=len(empty),
            total=len(rows),
            name=name,
        )
        remedy = tr(
            "Correct the name in students.csv, or put the right notebook in "
            "submitted/STUDENT/{name}, and mark again.",
            name=name,
        )
        warn("\n".join([heading, *lines(empty), remedy]))
