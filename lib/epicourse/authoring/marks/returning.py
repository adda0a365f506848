"""Write what goes back to Moodle: the grading worksheet, and the zip of feedback."""

from collections.abc import Callable

from epicourse.authoring.marks.collect import Work
from epicourse.authoring.marks.course import Course
from epicourse.authoring.marks.moodle import Worksheet, feedback_zip
from epicourse.authoring.marks.table import Row
from epicourse.language import tr
from epicourse.publishing import publish


def write_for_moodle(
    course: Course,
    name: str,
    rows: list[Row],
    work: dict[str, Work],
    worksheet: Worksheet | None,
    tell: Callable[[str], None],
) -> list[str]:
    """Return what went wrong. Who handed nothing in gets no grade: a download may be partial."""
    pages, shares, missing = {}, {}, []
    listed = worksheet.participants() if worksheet else {}
    for row in rows:
        if not row.handed_in:
            continue
        participant = work[row.student].participant
        if participant:
            pages[participant] = [
                page
                for path in course.notebooks(name)
                if (page := course.feedback(row.student, name) / f"{path.stem}.html").exists()
            ]
        if not (participant and participant.number in listed):
            missing.append(row.name or row.student)
        elif row.share is not None:
            shares[participant.number] = row.share

    files = {}
    if pages:
        files["feedback.zip"] = feedback_zip(pages)
    if worksheet:
        files["grades.csv"] = worksheet.filled(shares)
    if files or course.for_moodle(name).exists():
        publish(course.for_moodle(name), files.items())
    for file in files:
        tell(tr("To upload to Moodle: {path}", path=course.for_moodle(name) / file))
    if worksheet and missing:
        return [
            tr(
                "The grading worksheet has no row for: {names}. "
                "Is it the worksheet of this assignment, and of the whole class?",
                names=", ".join(missing),
            )
        ]
    return []
