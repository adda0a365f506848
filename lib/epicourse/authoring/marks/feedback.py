"""One short page for a marked notebook: each exercise, its answer, the verdict and the advice."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from jinja2 import Environment
from nbformat import NotebookNode
from traitlets.config import Config

from epicourse.authoring.exercises import chapter_number, exercises_of
from epicourse.authoring.languages import language_of
from epicourse.authoring.lessons import read_notebook
from epicourse.authoring.marks.answer_cells import cells_that_answer
from epicourse.authoring.marks.course import Course
from epicourse.authoring.marks.restore import is_test, source_for
from epicourse.authoring.marks.settings import gradebook_of
from epicourse.authoring.marks.source import number_of
from epicourse.authoring.marks.students import enrolled
from epicourse.authoring.plain_text import plain
from epicourse.files import replacing
from epicourse.language import speaking, tr

MOST_CHARACTERS = 3000  # of an answer, or of an error
PAGE = Environment(autoescape=True, trim_blocks=True).from_string(
    resources.files(__package__).joinpath("feedback.html").read_text(encoding="utf-8")
)


@dataclass(frozen=True)
class Item:
    number: str
    title: str
    answer: str
    errors: list[str]
    is_right: bool
    verdict: str
    score: float
    out_of: float
    comment: str


def write_feedback(
    course: Course, settings: Config, name: str, student: str, file_name: str, full_name: str
) -> None:
    """In the assignment's language, whichever the instructor marks in."""
    source = source_for(course, name, file_name, student)
    with speaking(language_of(source)):
        page = _page(course, settings, name, student, file_name, full_name, source)
    course.feedback(student, name).mkdir(parents=True, exist_ok=True)
    with replacing(course.feedback(student, name) / f"{Path(file_name).stem}.html") as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def _page(
    course: Course,
    settings: Config,
    name: str,
    student: str,
    file_name: str,
    full_name: str,
    source: NotebookNode,
) -> str:
    chapter = Path(file_name).stem
    marked = read_notebook(course.autograded(student, name) / file_name).cells
    titles = {each.number: each.title for each in exercises_of(source, chapter_number(file_name))}
    with gradebook_of(settings) as gradebook:
        work = gradebook.find_submission_notebook(chapter, name, student)
        grades = {grade.name: grade for grade in work.grades}
        comments = {number_of(c.name.replace("answer", "check")): c for c in work.comments}
        items = []
        for test in filter(is_test, source.cells):
            number, grade = number_of(test.id), grades[test.id]
            answers = cells_that_answer(test, marked, source.cells)
            [result] = next(cell for cell in marked if cell.id == test.id).outputs
            is_right = result.output_type != "error"
            items.append(
                Item(
                    number=number,
                    title=plain(titles.get(number, "")),
                    answer="\n\n".join(_cut(cell.source.strip()) for cell in answers),
                    errors=[error for cell in answers for error in _errors(cell)],
                    is_right=is_right,
                    verdict=tr("Correct.") if is_right else _cut(result.evalue),
                    score=grade.score,
                    out_of=grade.max_score,
                    comment=comments[number].manual_comment or "",
                )
            )
        penalty = work.late_submission_penalty

    return PAGE.render(
        tr=tr,
        language=language_of(source),
        chapter=chapter,
        student=full_name or student,
        town=enrolled(course)[student] if source.metadata.epicourse.own_towns else "",
        score=sum(item.score for item in items),
        out_of=sum(item.out_of for item in items),
        penalty=penalty,
        items=items,
    )


def _errors(cell: NotebookNode) -> list[str]:
    errors = (output for output in cell.get("outputs", []) if output.output_type == "error")
    return [_cut(f"{error.ename}: {error.evalue}") for error in errors]


def _cut(text: str) -> str:
    return text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]} […]"
