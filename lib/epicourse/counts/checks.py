"""Checks on arguments, worded for the person who typed them."""

import numbers
from typing import Any

import numpy as np

from epicourse.language import phrase, tr


def _require(values: dict[str, Any], low: float, high: float, one: str, many: str) -> None:
    """`one` is the refusal of a single value, and `many` that of an array."""
    for name, value in values.items():
        array = np.asarray(value)
        numeric = array.dtype.kind in "iuf"
        if not (numeric and np.all(np.isfinite(array) & (array >= low) & (array <= high))):
            raise ValueError(tr(one if array.ndim == 0 else many, name=name, value=value))


def require_positive(**values: Any) -> None:
    _require(
        values,
        float(np.finfo(float).tiny),
        np.inf,
        phrase("{name} must be a number above zero, not {value!r}."),
        phrase("{name} must be a number above zero throughout."),
    )


def require_not_negative(**values: Any) -> None:
    _require(
        values,
        0,
        np.inf,
        phrase("{name} must be a number that is zero or more, not {value!r}."),
        phrase("{name} must be a number that is zero or more throughout."),
    )


def require_share(**values: Any) -> None:
    _require(
        values,
        0,
        1,
        phrase("{name} must be a number between 0 and 1 (write 5% as 0.05), not {value!r}."),
        phrase("{name} must be a number between 0 and 1 (write 5% as 0.05) throughout."),
    )


def require_room(susceptible: Any) -> None:
    if np.any(susceptible < 0):
        raise ValueError(
            tr("More people are infected at the start than there are in the population.")
        )


def require_whole(low: int, high: int, **values: Any) -> None:
    for name, value in values.items():
        if not (isinstance(value, numbers.Real) and low <= float(value) <= high and value % 1 == 0):
            raise ValueError(
                tr(
                    "{name} must be a whole number from {low} to {high:,}, not {value!r}.",
                    name=name,
                    low=low,
                    high=high,
                    value=value,
                )
            )
