"""What the test cells of an assignment call, in the kernel that runs a student's notebook.

At marking, the lesson runs a second time, under names of its own. Each check runs among those
names and takes only the answer from the student, who may therefore reuse or alter anything.
"""

import ast
import contextlib
import inspect
import io
import os
import sys
import textwrap
from collections.abc import Iterator
from typing import Any
from unittest import mock

import matplotlib.pyplot as plt
from IPython import get_ipython
from IPython.display import display

from epicourse.authoring.exercises import gaps_in
from epicourse.authoring.marks.names import code_of
from epicourse.classroom.exercises import Verdict
from epicourse.language import (
    ENGLISH,
    NO_BREAK_SPACE,
    phrase,
    set_language,
    speaking,
    tr,
)

EARNED = "epicourse_earned"  # in the metadata of the output that a right answer gets
TOO_SLOW = phrase("Stopped, because it took too long. Look for a loop that never ends.")

_lesson: dict[str, Any] = {"__name__": "__main__"}
_lesson_at: dict[str, dict[str, Any]] = {}  # its names when each check first ran
_language = ENGLISH  # the assignment's, which the student's own cells may not have set


class NoMarks(Exception):
    """nbgrader withholds a test's points when it raises."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]  # a traceback would show the expected value


class CheckFailed(NoMarks):
    """The check gave no verdict, which may be no fault of the student's."""


class NotAttempted(NoMarks):
    """There is no answer to judge."""


class NoTown(NoMarks):
    """What the student typed is not in the class list."""


def town_of(registration: object, towns: dict[str, str]) -> str:
    """The town that the class list gives a student. `towns` is by the `code_of` each student."""
    if code_of(str(registration)) not in towns:
        raise NoTown(
            tr(
                "The class list gives no town for {registration!r}. Fill in `registration` at "
                "the top of the notebook, run that cell, and run this one again. If it is right, ask "
                "your instructor to add you.",
                registration=str(registration),
            )
        )
    town = towns[code_of(str(registration))]
    print(tr("You are marked on this town: {town}", town=town))
    return town


def confirm_answered(names: list[str], language: str = ENGLISH) -> None:
    """Say whether there is an answer. `nbgrader validate` fails a cell that writes to stderr."""
    if os.environ.get("NBGRADER_EXECUTION") == "autograde":
        return  # the check itself follows
    theirs = _students_names()
    blank = [name for name in names if _is_blank(theirs.get(name, ...))]
    with speaking(language):
        if blank:
            advice = tr(
                "Not attempted. Give {names}, and run both cells.", names=tr(" and ").join(blank)
            )
            print(advice, file=sys.stderr)
        else:
            print(tr("There is an answer. Whether it is right is decided at marking."))


@contextlib.contextmanager
def _in_the_assignments_language() -> Iterator[None]:
    with speaking(_language):
        set_language(_language, thousands=NO_BREAK_SPACE)  # as a chapter does
        yield


def run_lesson(cells: list[tuple[str, bool]], language: str = ENGLISH) -> None:
    """Run more of the lesson, drawing nothing. Each cell comes with whether it may fail."""
    global _language
    _language = language
    shell: Any = get_ipython()
    shell.ask_exit = lambda: None  # or a student's exit() would end the kernel one cell later
    with mock.patch.object(plt, "show", lambda *_, **__: None), _in_the_assignments_language():
        for source, may_fail in cells:
            with contextlib.suppress(Exception) if may_fail else contextlib.nullcontext():
                exec(shell.transform_cell(source), _lesson)
            plt.close("all")


@_in_the_assignments_language()
def mark_answer(names: list[str], check: str) -> None:
    theirs = _students_names()
    _lesson_at.setdefault(check, dict(_lesson))
    if missing := [name for name in names if name not in theirs]:
        wanted = tr(" and ").join(missing)
        raise NotAttempted(
            tr("Not yet. Your cell did not get as far as giving {names}.", names=wanted)
        )
    if all(theirs[name] is ... for name in names):
        raise NotAttempted(tr("Not attempted."))
    try:
        verdict = _verdict({name: theirs[name] for name in names}, check)
    except KeyboardInterrupt:
        raise NoMarks(tr(TOO_SLOW)) from None
    except BaseException as error:
        raise CheckFailed(
            tr("The check stopped with {kind}: {error}", kind=type(error).__name__, error=error)
        ) from None
    if verdict.status == "not attempted":
        raise NotAttempted(tr("Not attempted."))
    if verdict.status != "correct":
        raise NoMarks(repr(verdict))
    display(verdict, metadata={EARNED: True})


def _verdict(answers: dict[str, Any], check: str) -> Verdict:
    *helpers, call = ast.parse(check).body
    # An answer further down is judged when the lesson has gone on, and may have reused its names.
    later = dict(_lesson)
    _lesson.update(_lesson_at[check] | answers)
    try:
        # To nbgrader a warning is a failure, and what a function prints would show its inputs.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            exec(compile(ast.Module(helpers, []), "<check>", "exec"), _lesson)
            return eval(ast.unparse(call), _lesson)
    finally:
        for name in answers:
            _lesson.pop(name, None)
        _lesson.update(later)


def _students_names() -> dict[str, Any]:
    shell: Any = get_ipython()
    return shell.user_ns


def _is_blank(value: Any) -> bool:
    if isinstance(value, tuple | list):
        return any(item is ... for item in value)
    if inspect.isfunction(value):
        with contextlib.suppress(OSError, SyntaxError):
            return gaps_in(ast.parse(textwrap.dedent(inspect.getsource(value)))) > 0
    return value is ...
