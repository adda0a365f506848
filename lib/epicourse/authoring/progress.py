"""What a student's saved notebooks say about each exercise. Nothing is run, and nothing written."""

import ast
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from nbformat import NotebookNode

from epicourse.authoring.answers import has_answers
from epicourse.authoring.exercises import Exercise, chapter_number, exercises_of, gaps_in
from epicourse.authoring.languages import OWN_COPIES, language_of
from epicourse.authoring.lessons import CHAPTERS, lessons, read_notebook
from epicourse.authoring.statuses import status_of, text_of
from epicourse.classroom.history import RAN_BEFORE, code_hash
from epicourse.language import current_language, speaking, tr

State = Literal["solved", "tried", "not begun"]


@dataclass(frozen=True)
class Standing:
    exercise: Exercise
    state: State
    advice: str = ""


@dataclass(frozen=True)
class SavedChapter:
    path: Path
    standings: list[Standing] = field(default_factory=list)
    problem: str = ""  # why the file could not be read

    @property
    def number(self) -> int:
        return chapter_number(self.path.name)

    def having(self, state: State) -> list[Standing]:
        return [standing for standing in self.standings if standing.state == state]


def read_progress(folder: Path) -> list[SavedChapter]:
    """Every chapter in the folder, with each later version after its original."""
    paths = sorted(folder.glob(CHAPTERS), key=lambda p: (p.name[:2], len(p.name), p.name))
    if not paths:
        raise ValueError(
            tr(
                "There is no chapter in {folder}. Give the folder of your own copy, "
                "as in `epicourse progress {copy}`.",
                folder=folder.resolve(),
                copy=OWN_COPIES[current_language()],
            )
        )
    return [_read_chapter(path) for path in paths]


def _read_chapter(path: Path) -> SavedChapter:
    number = chapter_number(path.name)
    try:
        notebook = read_notebook(path)
        exercises = exercises_of(notebook, number)
    except (ValueError, OSError) as error:
        return SavedChapter(path, problem=str(error))
    with speaking(language_of(notebook)):
        blanks = _blank_answers(number)
    return SavedChapter(path, [_standing(e, blanks.get((e.number, e.title))) for e in exercises])


def _blank_answers(chapter: int) -> dict[tuple[str, str], str]:
    """The lesson's exercise cells, which tell an answer in part from no answer."""
    try:
        path = next(path for path in lessons() if chapter_number(path.name) == chapter)
        exercises = exercises_of(read_notebook(path), chapter)
    except (StopIteration, ValueError):
        return {}
    return {(exercise.number, exercise.title): exercise.answer.source for exercise in exercises}


def _standing(exercise: Exercise, blank: str | None) -> Standing:
    status, advice = _verdict(exercise)
    is_typed_in = _is_typed_in(exercise, blank)
    if status == "not yet":
        return Standing(exercise, "tried", advice)
    if status == "correct":
        if _ran_after_its_check(exercise):
            return Standing(
                exercise, "tried", tr("Your cell ran after its check. Run the check again.")
            )
        if _changed_since_its_check(exercise):
            return Standing(
                exercise,
                "tried",
                tr("You changed your answer. Run it and its check again, and save."),
            )
        return Standing(exercise, "solved")
    if not is_typed_in:
        return Standing(exercise, "not begun")
    if status == "error":
        return Standing(exercise, "tried", advice)
    return Standing(exercise, "tried", tr("Finish your answer, run it and its check, and save."))


def _verdict(exercise: Exercise) -> tuple[str, str]:
    """The status and the advice of the check's saved output."""
    for output in reversed(exercise.check.get("outputs", []) if exercise.check else []):
        if output.get("output_type") == "error":
            return "error", tr(
                "The check stopped with {kind}. Run the cells above it first.",
                kind=output.get("ename"),
            )
        if (status := status_of(output)) in ("correct", "not yet", "not attempted"):
            return status, text_of(output).partition(".")[2].strip()  # after the headline
    return "", ""


def _is_typed_in(exercise: Exercise, blank: str | None) -> bool:
    if has_answers(NotebookNode(cells=[exercise.answer])):
        return True
    try:
        return gaps_in(ast.parse(exercise.answer.source)) < gaps_in(ast.parse(blank or ""))
    except SyntaxError:
        return False


def _ran_after_its_check(exercise: Exercise) -> bool:
    answered = exercise.answer.get("execution_count")
    checked = exercise.check.get("execution_count") if exercise.check else None
    return bool(answered and checked and answered > checked)


def _changed_since_its_check(exercise: Exercise) -> bool:
    """Whether the cell holds other code than the check saw. A verdict without a note is trusted."""
    answered = exercise.answer.get("execution_count")
    for output in exercise.check.get("outputs", []) if exercise.check else []:
        ran_before = output.get("metadata", {}).get(RAN_BEFORE, "").split()
        checked = output.get("execution_count")
        if not (ran_before and checked):
            continue
        if not answered:  # the cell's output was cleared, and its number with it
            return code_hash(exercise.answer.source) not in ran_before
        if 0 < checked - answered <= len(ran_before):
            return code_hash(exercise.answer.source) != ran_before[checked - answered - 1]
    return False
