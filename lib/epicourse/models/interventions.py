"""Policies as switchable multipliers of the transmission rate (Passarella 2020, eq. 18)."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from epicourse.counts.checks import require_not_negative
from epicourse.language import tr


@dataclass(frozen=True)
class Policy:
    """Multiplies β from day `start` up to, but not including, day `end`."""

    multiplier: float
    start: float
    end: float = math.inf

    def __post_init__(self) -> None:
        require_not_negative(multiplier=self.multiplier)
        if not self.start <= self.end:
            raise ValueError(
                tr(
                    "A policy cannot end on day {end!s} and start on day {start!s}.",
                    end=self.end,
                    start=self.start,
                )
            )


def beta_under(beta_0: float, policies: Iterable[Policy]) -> Callable[[float], float]:
    """β(t) = β0 × the multipliers of the policies in force at time t."""
    require_not_negative(beta_0=beta_0)
    listed = tuple(policies)
    return lambda t: beta_0 * math.prod(p.multiplier for p in listed if p.start <= t < p.end)
