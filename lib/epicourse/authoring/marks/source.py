"""A lesson as the source notebook of an nbgrader assignment."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from epicourse.authoring.answers import without_answers
from epicourse.authoring.exercises import Exercise, chapter_number, exercises_of
from epicourse.authoring.lessons import tagged
from epicourse.authoring.marks.answer_names import parts_of
from epicourse.authoring.marks.towns import town_cells, town_in
from epicourse.language import ENGLISH, phrase, speaking, tr, trn

POINTS = {"quick": 1, "medium": 2, "hard": 3}
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
FIXED = {"editable": False, "deletable": False}
NO_TOWN = phrase("this copy has no town: ask for the one that was made for you")
INSTRUCTIONS = phrase(
    "**This notebook will be marked.** Replace each `...` in the exercises with your answer, and keep "
    "the names that are given. You may add cells. The cell below an exercise tells you only whether "
    "there is an answer; the verdict and the advice come with your marks. If you type a number, give "
    "at least four significant digits. Before you hand in, restart the kernel, run all cells and "
    "save. Do not rename the file."
)
TEST = """\
# {title}
from epicourse.authoring.marks.in_kernel import confirm_answered

confirm_answered({names!r}{language})
### BEGIN HIDDEN TESTS
from epicourse.authoring.marks.in_kernel import mark_answer

mark_answer({names!r}, {check})
### END HIDDEN TESTS"""  # stays English


def source_notebook(
    path: Path, own_towns: bool, optional: Collection[str] = (), language: str = ENGLISH
) -> NotebookNode:
    """The exercises whose numbers are `optional` get a verdict, and are worth no points."""
    lesson = without_answers(path).notebook
    exercises = exercises_of(lesson, chapter_number(path.name))
    numbers = [exercise.number for exercise in exercises]
    if not exercises:
        raise ValueError(
            tr("{name} has no cell tagged `exercise`. Leave that chapter out.", name=path.name)
        )
    if len(set(numbers)) < len(numbers):
        raise ValueError(
            tr("Two exercises of {name} have one number. Correct their headings.", name=path.name)
        )

    with speaking(language):
        instructions, no_town = f"> {tr(INSTRUCTIONS)}", f"town = ...  # {tr(NO_TOWN)}"
    cells = [new_markdown_cell(instructions, id="instructions", metadata=FIXED)]
    converted: dict[int, NotebookNode] = {}
    for exercise in exercises:
        try:
            points = 0 if exercise.number in optional else POINTS.get(exercise.level, 1)
            answer, test = _answer_and_test(exercise, points, language)
        except (ValueError, SyntaxError) as error:
            raise ValueError(
                tr(
                    "Exercise {number} of {name} cannot be marked: {error}. See docs/marking.md.",
                    number=exercise.number,
                    name=path.name,
                    error=error,
                )
            ) from None
        converted |= {id(exercise.answer): answer, id(exercise.check): test}
    for place, cell in enumerate(town_cells(lesson), start=1):
        town_in(cell, path.name)
        line, metadata = no_town if own_towns else cell.source, {**FIXED, "tags": ["town"]}
        converted[id(cell)] = new_code_cell(line, id=f"town-{place}", metadata=metadata)
    for place, cell in enumerate(lesson.cells):
        if id(cell) in converted:
            cells.append(converted[id(cell)])
        elif not (tagged(cell, "solution") or tagged(cell, "check")):
            cells.append(_lesson_cell(cell, f"lesson-{place}"))
    ours: dict[str, object] = {"own_towns": own_towns and bool(town_cells(lesson))}
    if language != ENGLISH:  # so an English source is what the releases wrote, and is not run again
        ours["language"] = language
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}, "epicourse": ours}
    return new_notebook(cells=cells, metadata=from_dict(metadata))


def grade_id(number: str) -> str:
    return f"check-{number.replace('.', '-')}"


def number_of(grade_id: str) -> str:
    return grade_id.removeprefix("check-").replace("-", ".")


def tests_of(notebook: NotebookNode) -> dict[str, int]:
    """The points of each test cell, by its nbgrader id."""
    entries = (cell.metadata.get("nbgrader", {}) for cell in notebook.cells)
    return {entry["grade_id"]: entry["points"] for entry in entries if entry.get("grade")}


def _answer_and_test(
    exercise: Exercise, points: int, language: str
) -> tuple[NotebookNode, NotebookNode]:
    if exercise.check is None:
        raise ValueError(tr("no cell tagged `check` follows it"))
    parts = parts_of(exercise.answer.source, exercise.check.source)
    name = grade_id(exercise.number)
    with speaking(language):
        title = trn(
            "Exercise {number} is worth {count} point. Run this cell to see whether it has an answer.",
            "Exercise {number} is worth {count} points. Run this cell to see whether it has an answer.",
            points,
            number=exercise.number,
        )
    test = TEST.format(
        title=title,
        language="" if language == ENGLISH else f", language={language!r}",
        names=parts.answers,
        check=_quoted(exercise.check.source),
    )
    answer = _graded(exercise.answer.source, name.replace("check", "answer"), solution=True)
    answer.metadata.update(tags=["exercise"], epicourse={"given": parts.given})
    return answer, _graded(test, name, grade=True, locked=True, points=points)


def _graded(source: str, name: str, **kind: Any) -> NotebookNode:
    usual = {"schema_version": 3, "grade": False, "solution": False, "locked": False, "task": False}
    metadata = from_dict({"nbgrader": {**usual, "grade_id": name, **kind}})
    return new_code_cell(source, id=name, metadata=metadata)


def _quoted(code: str) -> str:
    return repr(code) if "'''" in code else f"r'''\n{code}\n'''"


def _lesson_cell(cell: NotebookNode, spare_id: str) -> NotebookNode:
    kept = {"id": cell.get("id", spare_id), "metadata": {"tags": cell.metadata.get("tags", [])}}
    if cell.cell_type == "code":
        return new_code_cell(cell.source, **kept)
    # The other chapters and the manual do not travel with an assignment.
    text = re.sub(r"\[([^\]]*)\]\([\w./-]+\.(?:ipynb|md|csv)(?:#[\w-]+)?\)", r"\1", cell.source)
    return new_markdown_cell(text, **kept)
