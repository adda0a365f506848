"""Check a student's answer without giving the right one away, and without stopping Run All."""

import copy
import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicourse.classroom.history import RAN_BEFORE, STATUS, cells_run_before
from epicourse.language import phrase, tr

Status = Literal["not attempted", "correct", "not yet"]
_COLOURS = {"not attempted": "#8C8C8C", "correct": "#009E73", "not yet": "#D55E00"}
HEADLINES = {
    "not attempted": phrase("Not attempted."),
    "correct": phrase("Correct."),
    "not yet": phrase("Not yet."),
}
THREE_DIGITS, TWO_DIGITS = 0.005, 0.05  # the most that rounding to so many can change a number
MORE_DIGITS = phrase("That is close. If you rounded it, give three digits or more.")
NO_COMMA = phrase(
    "Python reads a comma as the start of another number. "
    "Write decimals with a point, as in 0.25, and thousands with nothing, as in 25000."
)
NOT_TEXT = phrase(
    "That is text. Give a number, with a decimal point and with no quotation marks, "
    "unit or % sign. Write 25% as 0.25."
)


@dataclass(frozen=True, repr=False)
class Verdict:
    status: Status
    advice: str = ""

    def __repr__(self) -> str:
        return f"{tr(HEADLINES[self.status])} {self.advice}".strip()

    def _repr_html_(self) -> str:
        return (
            f'<div style="border-left: 5px solid {_COLOURS[self.status]}; padding: 0.3em 0.7em">'
            f"<b>{tr(HEADLINES[self.status])}</b> {html.escape(self.advice)}</div>"
        )

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, str]]:
        """A right answer is saved with a note of the code that gave it, for `epicourse progress`."""
        note = {RAN_BEFORE: " ".join(cells_run_before())} if self.status == "correct" else {}
        return {}, {STATUS: self.status, **note}


def check(
    answer: Any,
    expected: Any,
    *,
    hint: str,
    mistakes: Mapping[str, Any] | None = None,
    tolerance: float = 0.01,
    inputs: Sequence[tuple[Any, ...]] | None = None,
) -> Verdict:
    """Compare a number, array, word or function with what is `expected`.

    An answer of `...` is not attempted. `mistakes` maps a piece of advice to the answer that the
    mistake leads to; any other wrong answer gets `hint`. `tolerance` is relative. With `inputs`,
    the answer, `expected` and the mistakes are functions, called on each tuple of arguments.
    A rounded number is accepted within 0.5%, as three digits are; within 5%, more are asked for.
    """

    def results(given: Any) -> list[Any]:
        if inputs is None:
            return [given]
        return [given(*copy.deepcopy(arguments)) for arguments in inputs]  # it may alter them

    untouched = Verdict(
        "not attempted", tr("Replace the ... with your answer, and run both cells.")
    )
    if _is_blank(answer):
        return untouched
    if inputs is not None and not callable(answer):
        return Verdict(
            "not yet", tr("This exercise asks for a function, not for one of its values.")
        )
    try:
        given = results(answer)
    except Exception as error:
        raised = f"{type(error).__name__}: {error}"
        return Verdict("not yet", tr("Your function raised {error}", error=raised))
    if all(_is_blank(value) for value in given):
        return untouched
    if any(value is None for value in given):
        return Verdict("not yet", tr("The answer is None. Is a `return` missing?"))

    right = results(expected)
    if _all_close(given, right, tolerance):
        return Verdict("correct")
    if slip := _slip_of_notation(given[0], right[0]):
        return Verdict("not yet", slip)
    for advice, mistaken in (mistakes or {}).items():
        if _all_close(given, results(mistaken), tolerance):
            return Verdict("not yet", advice)
    if inputs is not None:
        return Verdict("not yet", hint)
    return _judge_as_typed(answer, expected, mistakes or {}, tolerance) or Verdict("not yet", hint)


def _judge_as_typed(
    answer: Any, expected: Any, mistakes: Mapping[str, Any], tolerance: float
) -> Verdict | None:
    """Allow for what people do to a number that they type: round it, or give it in per cent."""
    error = _rounding_error(answer, expected, tolerance)
    if error <= THREE_DIGITS:
        return Verdict("correct")
    if error <= TWO_DIGITS:
        return Verdict("not yet", tr(MORE_DIGITS))
    for advice, mistaken in mistakes.items():
        if _rounding_error(answer, mistaken, tolerance) <= TWO_DIGITS:
            return Verdict("not yet", advice)
    if _close(answer, expected, tolerance, scale=100):
        return Verdict("not yet", tr("That is 100 times too large. Write 25% as 0.25."))
    return None


def _slip_of_notation(given: Any, expected: Any) -> str:
    """Advice on how to write a number, if that is what went wrong."""
    right = _numbers(expected)
    if right is None or isinstance(expected, str):
        return ""
    items = given if isinstance(given, tuple | list) else [given]
    if any(isinstance(item, str) and _numbers(item) is None for item in items):
        return tr(NOT_TEXT)
    # 0,72 is the pair (0, 72), and [0,5, 1,5] has four items.
    is_split = len(items) > 1 if right.ndim == 0 else len(items) == 2 * right.size
    if right.ndim == 1 and (right % 1 == 0).all():
        return ""  # too many whole numbers, where whole numbers are wanted
    if is_split and all(type(item) is int for item in items[1::2]):
        return tr(NO_COMMA)
    return ""


def _is_blank(value: Any) -> bool:
    return value is ... or (isinstance(value, tuple | list) and any(v is ... for v in value))


def _last_digit(number: float) -> float:
    """The size of the last digit that is not a zero: 0.1 for 0.40, and 100 for 1,200."""
    return 10.0 ** int(Decimal(repr(float(number))).normalize().as_tuple().exponent)


def _numbers(value: Any) -> NDArray[np.float64] | None:
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError, KeyError):
        return None
    return numbers if 0 < numbers.size <= 50 and np.isfinite(numbers).all() else None


def _rounding_error(answer: Any, expected: Any, tolerance: float) -> float:
    """If the answer is the expected value rounded, its largest relative error; otherwise inf."""
    mine, right = _numbers(answer), _numbers(expected)
    if mine is None or right is None or mine.shape != right.shape:
        return np.inf
    errors = []
    for typed, exact in zip(mine.flat, right.flat):
        if not _close(typed, exact, tolerance):
            # Nobody rounds 101 beds to 100.
            is_a_count = exact % 1 == 0 and (abs(exact) < 1000 or tolerance == 0)
            if is_a_count or abs(typed - exact) > 0.5001 * _last_digit(typed):
                return np.inf
            errors.append(abs(typed - exact) / max(abs(typed), abs(exact)))
    return max(errors, default=0.0)


def _all_close(given: list[Any], expected: list[Any], tolerance: float) -> bool:
    return all(_close(mine, right, tolerance) for mine, right in zip(given, expected))


def _close(given: Any, expected: Any, tolerance: float, scale: float = 1) -> bool:
    if isinstance(expected, str):
        return isinstance(given, str) and given.strip().casefold() == expected.casefold()
    if isinstance(expected, pd.Series) and isinstance(given, pd.Series):
        given = given.reindex(expected.index) if given.index.is_unique else given
    try:
        mine, right = np.asarray(given, dtype=float), scale * np.asarray(expected, dtype=float)
    except (TypeError, ValueError, KeyError):
        return False
    return mine.shape == right.shape and bool(
        np.allclose(mine, right, rtol=tolerance, atol=1e-9, equal_nan=True)
    )
