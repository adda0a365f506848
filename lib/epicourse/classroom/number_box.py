"""A box for a number, which takes a decimal point or a decimal comma.

The browser's own number field drops what it does not expect, so that 6,5 would run as 65.
"""

import math
import re
from typing import Any

import ipywidgets as widgets
import traitlets

from epicourse.language import tr

NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)", re.ASCII)
LIKE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
LONGEST = 30  # characters


def as_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12f}".rstrip("0").removesuffix(".")


class NumberBox(widgets.HBox, widgets.ValueWidget):
    """`value` is the last number that made sense, and `checked()` what the box holds now.

    With `if_empty`, which says what that means, the box may be left empty and is then None.
    """

    value: Any = traitlets.Any()  # which ValueWidget lacks in ipywidgets 7

    def __init__(
        self,
        label: str,
        value: float | None,
        low: float = -math.inf,
        high: float = math.inf,
        *,
        whole: bool = False,
        if_empty: str = "",
    ) -> None:
        self.description, self.low, self.high = label, low, high
        self.whole, self.if_empty = whole, if_empty
        look = {"style": {"description_width": "290px"}, "layout": {"width": "410px"}}
        self.box = widgets.Text(as_text(value), description=label, placeholder=if_empty, **look)
        super().__init__([self.box], value=value)
        self.box.observe(self._typed, "value")
        self.observe(self._set, "value")

    def checked(self) -> float | None:
        typed = self.box.value.strip().replace("−", "-")
        if not typed and self.if_empty:
            return None
        name = f'"{self.description}"'
        if len(typed) > LONGEST or not NUMBER.fullmatch(typed):
            raise ValueError(
                tr(
                    "{name} needs a number, in digits, and it has {typed!r}.",
                    name=name,
                    typed=typed[:LONGEST],
                )
            )
        if LIKE_THOUSANDS.fullmatch(typed) and self.high >= 1000:
            raise ValueError(
                tr(
                    "{name} has {typed}, which can be read in two ways. Write thousands with no point "
                    "or comma, and a fraction with fewer decimals.",
                    name=name,
                    typed=typed,
                )
            )
        number = float(typed.replace(",", "."))
        if self.whole and number % 1:
            raise ValueError(
                tr("{name} must be a whole number, not {typed}.", name=name, typed=typed)
            )
        if not self.low <= number <= self.high:
            limits = {"low": as_text(self.low), "high": as_text(self.high)}
            raise ValueError(
                tr(
                    "{name} must be from {low} to {high}, not {typed}.",
                    name=name,
                    typed=typed,
                    **limits,
                )
            )
        return int(number) if self.whole else number

    def _typed(self, change: Any) -> None:
        try:
            self.value = self.checked()
        except ValueError:
            return  # the form says why, when it is run

    def _set(self, change: Any) -> None:
        try:
            is_shown = self.checked() == self.value
        except ValueError:
            is_shown = False
        if not is_shown:
            self.box.value = as_text(self.value)
