"""Run a submission so that a bad cell costs only itself, and no test passes by not running."""

import copy
import warnings
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_output
from nbgrader.preprocessors import Execute

from epicourse.authoring.languages import language_of
from epicourse.authoring.lessons import tagged
from epicourse.authoring.marks.answer_cells import cells_that_answer, is_added
from epicourse.authoring.marks.in_kernel import EARNED, TOO_SLOW
from epicourse.authoring.marks.restore import Resources, being_marked, is_test
from epicourse.authoring.marks.source import number_of
from epicourse.authoring.refresh import KERNEL_OPTIONS, used_stand_in
from epicourse.language import phrase, speaking, tr
from epicourse_jupyter import keep_still_pictures

LESSON_TIMEOUT = 600  # seconds for the lesson's own code, however short the student's limit
MOST_RESTARTS = 3
MOST_OUTPUT = 5_000_000  # characters from one cell
KERNEL_DIED = phrase("This cell ended the kernel, perhaps by using up the memory. It was left out.")
NOT_REACHED = phrase("This test did not run to its end.")
TROUBLE = {
    "CellTimeoutError": phrase("a cell took too long"),
    "DeadKernelError": phrase("a cell ended the kernel"),
    "CheckFailed": phrase("the check gave no verdict"),
    "NotReached": phrase("the test did not run"),
}
SECOND_TRY = "again-"  # before the id of a test that is repeated below a later answer
FOUND_BELOW = phrase("the answer was taken from a cell below its test")


class ExecuteSubmission(Execute):
    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        _, source = being_marked(self, resources)
        self.extra_arguments = [*KERNEL_OPTIONS, "--HistoryManager.enabled=False"]
        self.shutdown_kernel, self.store_widget_state, self.record_timing = (
            "immediate",
            False,
            False,
        )
        self._language = language_of(source)
        self.error_on_timeout = self._error("CellTimeoutError", TOO_SLOW)
        self.timeout_func = self._limit_for
        self._lesson_code = {c.source for c in source.cells if "nbgrader" not in c.metadata}

        nb.cells = _with_lesson(_with_second_tries(nb.cells, source.cells), source)
        with warnings.catch_warnings():  # on Windows, pyzmq warns of a limit that it gets round
            warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)
            ran = self._run_past_fatal_cells(nb, resources)
        ran.cells = [cell for cell in ran.cells if not _is_lesson_run(cell)]
        for cell in filter(is_test, ran.cells):
            _settle(cell, self._error("NotReached", NOT_REACHED))
        found_below = _take_second_tries(ran)
        keep_still_pictures({"type": "notebook", "content": ran})
        ran.metadata.epicourse.notes = _notes(ran.cells) + found_below
        return ran, resources

    def _run_past_fatal_cells(self, nb: NotebookNode, resources: Resources) -> NotebookNode:
        """When a cell kills or blocks the kernel, begin again without that cell."""
        self._left_out: dict[int, NotebookNode] = {}
        for _ in range(MOST_RESTARTS + 1):
            attempt = copy.deepcopy(nb)
            try:
                super().preprocess(attempt, resources)
                break
            except CellTimeoutError:
                error = self._error("CellTimeoutError", TOO_SLOW)
            except DeadKernelError:
                error = self._error("DeadKernelError", KERNEL_DIED)
            if self._place < 0 or _is_lesson_run(nb.cells[self._place]):
                raise ValueError(tr("the kernel stopped outside the student's cells"))
            self._left_out[self._place] = error
            if not any(map(is_test, nb.cells[self._place + 1 :])):
                break
        for place, error in self._left_out.items():
            attempt.cells[place].outputs = [error]
        return attempt

    def reset_execution_trackers(self) -> None:
        super().reset_execution_trackers()
        self._place = -1

    def preprocess_cell(
        self, cell: NotebookNode, resources: Resources, index: int
    ) -> tuple[NotebookNode, Resources]:
        if index in self._left_out or cell.cell_type != "code":
            return cell, resources
        self._place, self._printed = index, 0
        cell, resources = super().preprocess_cell(cell, resources, index)
        if _is_lesson_run(cell):
            _require_sound(cell)
        return cell, resources

    def output(self, outs: list[NotebookNode], msg: Any, display_id: str, cell_index: int) -> Any:
        """Drop what an endless loop prints, before it fills the memory."""
        if self._printed > MOST_OUTPUT and msg["msg_type"] != "error":
            return None
        self._printed += len(str(msg["content"]))
        return super().output(outs, msg, display_id, cell_index)

    def _error(self, name: str, sentence: str) -> NotebookNode:
        """For the student to read, in the assignment's language."""
        with speaking(self._language):
            return _error(name, tr(sentence))

    def _limit_for(self, cell: NotebookNode) -> int | None:
        is_ours = _is_lesson_run(cell) or cell.source in self._lesson_code
        return max(self.timeout, LESSON_TIMEOUT) if is_ours and self.timeout else self.timeout


def _with_second_tries(
    theirs: list[NotebookNode], source: list[NotebookNode]
) -> list[NotebookNode]:
    """Repeat a test below the last cell that answers it, if that comes after the test."""
    cells = list(theirs)
    for test in filter(is_test, theirs):
        ids = [cell.id for cell in cells]
        answers = cells_that_answer(test, theirs, source)
        place = max((ids.index(cell.id) for cell in answers), default=0)
        if place > ids.index(test.id):
            while place + 1 < len(cells) and is_added(cells[place + 1]):
                place += 1  # the working may go on, as in filling a list
            cells.insert(place + 1, from_dict({**test, "id": SECOND_TRY + test.id}))
    return cells


def _take_second_tries(ran: NotebookNode) -> list[str]:
    """A later cell can supply or mend an answer, but a right answer is not spoilt by one."""
    repeats = {cell.id: cell for cell in ran.cells if cell.id.startswith(SECOND_TRY)}
    ran.cells = [cell for cell in ran.cells if cell.id not in repeats]
    notes = []
    for test in filter(is_test, ran.cells):
        repeat, errors = repeats.get(SECOND_TRY + test.id), _errors(test)
        if repeat and errors and (errors[0].ename == "NotAttempted" or not _errors(repeat)):
            test.outputs = repeat.outputs
            notes.append(f"{number_of(test.id)}: {FOUND_BELOW}")
    return notes


def _with_lesson(theirs: list[NotebookNode], source: NotebookNode) -> list[NotebookNode]:
    """Add cells that run the lesson as far as each test; the first comes before all of theirs."""
    steps: list[tuple[str, bool]] = []
    needed, language = {}, language_of(source)
    for cell in source.cells:
        if is_test(cell):
            needed[cell.id] = len(steps)
        elif tagged(cell, "exercise"):
            steps.append((cell.metadata.epicourse.given, True))
        elif cell.cell_type == "code":
            steps.append((cell.source, False))

    done = min(needed.values())
    cells = [_lesson_run(steps[:done], language)]
    for cell in theirs:
        if needed.get(cell.id, 0) > done:
            cells.append(_lesson_run(steps[done : needed[cell.id]], language))
            done = needed[cell.id]
        cells.append(cell)
    return cells


def _lesson_run(steps: list[tuple[str, bool]], language: str) -> NotebookNode:
    call = f"run_lesson({steps!r}, {language!r})"
    code = f"from epicourse.authoring.marks.in_kernel import run_lesson\n{call}"
    return new_code_cell(code, metadata={"tags": ["lesson-run"]})


def _is_lesson_run(cell: NotebookNode) -> bool:
    return tagged(cell, "lesson-run")


def _require_sound(lesson_run: NotebookNode) -> None:
    """Without the lesson's own results there is nothing to mark against, and zero would be unjust."""
    if used_stand_in(NotebookNode(cells=[lesson_run])):
        raise ValueError(tr("the real data is missing. Get it with `epicourse data`"))
    for error in _errors(lesson_run):
        raise ValueError(
            tr(
                "the lesson itself stopped with {kind}: {error}",
                kind=error.ename,
                error=error.evalue,
            )
        )


def _settle(test: NotebookNode, not_reached: NotebookNode) -> None:
    """Leave one verdict. nbgrader gives full marks for no output, and none for a stray warning."""
    earned = [output for output in test.outputs if output.get("metadata", {}).get(EARNED)]
    errors = _errors(test) or [not_reached]
    test.outputs = earned[:1] or [_error(errors[-1].ename, errors[-1].evalue)]


def _notes(cells: list[NotebookNode]) -> list[str]:
    """What an instructor should look at, each under the number of the next test."""
    notes, waiting = [], []
    for cell in cells:
        waiting += [TROUBLE[error.ename] for error in _errors(cell) if error.ename in TROUBLE]
        if is_test(cell):
            notes += [f"{number_of(cell.id)}: {trouble}" for trouble in dict.fromkeys(waiting)]
            waiting = []
    return notes


def shown_note(stored: str) -> str:
    """A note is stored as an exercise's number and an English phrase, and shown in any language."""
    number, colon, trouble = stored.partition(": ")
    return number + colon + tr(trouble)


def _errors(cell: NotebookNode) -> list[NotebookNode]:
    return [output for output in cell.get("outputs", []) if output.output_type == "error"]


def _error(name: str, sentence: str) -> NotebookNode:
    return new_output("error", ename=name, evalue=sentence, traceback=[sentence])
