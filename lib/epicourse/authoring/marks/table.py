"""The marks of one assignment, with a row for each student: a CSV file, and a spreadsheet."""

import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from nbgrader.api import Gradebook
from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from traitlets.config import Config

from epicourse.authoring.lessons import read_notebook
from epicourse.authoring.marks.course import Course
from epicourse.authoring.marks.names import printable, words_in
from epicourse.authoring.marks.settings import gradebook_of
from epicourse.authoring.marks.sheets import as_csv, no_formula
from epicourse.authoring.marks.source import number_of, tests_of
from epicourse.authoring.marks.students import enrolled
from epicourse.language import phrase, tr
from epicourse.publishing import publish

Test = tuple[str, str]  # a notebook, and the id of a test in it

TOP_GRADE = 10
NO_MARK = PatternFill("solid", start_color="FFF2CC")
WIDTHS = {"A": 36, "B": 16, "C": 16, "D": 26}
# The spreadsheet is for people, and translates them. The CSV file does not.
LAST_TITLES = (phrase("late_penalty"), phrase("total"), phrase("out_of"), phrase("notes"))


@dataclass(frozen=True)
class Outcome:
    state: Literal["marked", "not handed in", "not marked"]
    notes: list[str]


@dataclass
class Row:
    """What could not be marked is None or missing, never zero."""

    student: str
    name: str = ""
    town: str = ""
    scores: dict[Test, float] = field(default_factory=dict)
    penalty: float = 0
    total: float | None = None
    share: float | None = None  # of all the points
    handed_in: bool = False  # and at least one notebook was marked
    notes: list[str] = field(default_factory=list)


def write_table(
    course: Course, settings: Config, name: str, outcomes: dict[str, dict[str, Outcome]]
) -> Path:
    """`outcomes` is by student and notebook."""
    return publish_tables(course, name, rows_of(course, settings, name, outcomes))


def rows_of(
    course: Course, settings: Config, name: str, outcomes: dict[str, dict[str, Outcome]]
) -> list[Row]:
    towns, tests = enrolled(course), _tests(course, name)
    rows = [Row(student, town=towns.get(student, "")) for student in outcomes]
    with gradebook_of(settings) as gradebook:
        for row in rows:
            _fill(row, gradebook, name, outcomes[row.student], tests)
    return rows


def _tests(course: Course, name: str) -> dict[str, dict[str, int]]:
    return {path.stem: tests_of(read_notebook(path)) for path in course.notebooks(name)}


def _fill(
    row: Row,
    gradebook: Gradebook,
    name: str,
    outcomes: dict[str, Outcome],
    tests: dict[str, dict[str, int]],
) -> None:
    for notebook, outcome in outcomes.items():
        row.notes += [f"{notebook}, {note}" for note in outcome.notes]
        if outcome.state == "marked":
            work = gradebook.find_submission_notebook(notebook, name, row.student)
            row.scores |= {(notebook, grade.name): grade.score for grade in work.grades}
            row.penalty += work.late_submission_penalty or 0
            row.handed_in = True
        elif outcome.state == "not handed in":
            row.scores |= {(notebook, test): 0 for test in tests[notebook]}
    if all(outcome.state != "not marked" for outcome in outcomes.values()):
        row.total = max(0, sum(row.scores.values()) - row.penalty)
        row.share = row.total / sum(sum(points.values()) for points in tests.values())


def publish_tables(course: Course, name: str, rows: list[Row]) -> Path:
    """Return the path of the CSV file."""
    points = {
        (notebook, test): n
        for notebook, tests in _tests(course, name).items()
        for test, n in tests.items()
    }
    files: dict[str, bytes | None] = {
        f"{other}.{kind}": None for other in course.assignments() for kind in ("csv", "xlsx")
    }
    files |= {f"{name}.csv": _csv(rows, points), f"{name}.xlsx": _spreadsheet(rows, points)}
    publish(course.root / "marks", files.items())
    return course.root / "marks" / f"{name}.csv"


def _titles(points: dict[Test, int]) -> list[str]:
    return [*(number_of(test) for _, test in points), *LAST_TITLES]


def _numbers(row: Row, points: dict[Test, int]) -> list[float | None]:
    return [*map(row.scores.get, points), row.penalty, row.total, sum(points.values())]


def _csv(rows: list[Row], points: dict[Test, int]) -> bytes:
    lines = [["student", "town", *_titles(points)]]
    for row in rows:
        shown = ["" if number is None else f"{number:g}" for number in _numbers(row, points)]
        student, notes = (no_formula(printable(x)) for x in (row.student, "; ".join(row.notes)))
        lines.append([student, row.town, *shown, notes])
    return as_csv(lines)


def _spreadsheet(rows: list[Row], points: dict[Test, int]) -> bytes:
    """Its numbers are numbers and its text is text, whatever the language of the reader's Excel."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = tr("marks"), "B2"
    titles = [tr("name"), tr("student"), tr("grade (0-{top})", top=TOP_GRADE), tr("town")]
    sheet.append([*titles, *map(tr, _titles(points))])
    for cell in sheet[1]:
        cell.font = Font(bold=True)
    for line, row in enumerate(sorted(rows, key=lambda r: words_in(r.name or r.student)), start=2):
        grade = None if row.share is None else round(TOP_GRADE * row.share, 2)
        values = [row.name, row.student, grade, row.town, *_numbers(row, points)]
        for column, value in enumerate([*values, "; ".join(row.notes)], start=1):
            cell = sheet.cell(line, column, printable(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type = "s"  # or "=1+1" would be a formula
            if grade is None:
                cell.fill = NO_MARK
        sheet.cell(line, 3).number_format = "0.00"
    for letter, width in WIDTHS.items():
        sheet.column_dimensions[letter].width = width
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
