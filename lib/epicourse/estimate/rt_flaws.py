"""When a window's Rt cannot be relied on."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from epicourse.estimate import artefacts
from epicourse.estimate.rt_input import Cases, Table
from epicourse.language import phrase

FEWEST_CASES = 12  # gives a posterior whose sd is within 30% of its mean, whatever the prior
PRIOR_SHIFT = 0.1  # how far the prior may move an estimate that is called reliable
INTERVAL_COVERED = 0.99


class Flaw(StrEnum):
    """The values of `estimate_rt`'s column `reason`. A window gets the first that applies."""

    MISSING_DAYS = phrase("missing days: fill them with epicourse.estimate.spread")
    NO_CASES = phrase("no cases in the window")
    ONE_WEEKDAY = phrase("cases come on one weekday only: give them as weekly totals")
    TOO_EARLY = phrase("too near the start of the series")
    TOO_FEW = phrase("too few cases")
    PRIOR_LED = phrase("the prior outweighs the cases")
    BACKLOG = phrase("a backlog: one day holds the reports of many")
    SILENCE = phrase("the reports stop for days")
    UNFINISHED = phrase("the last days look incomplete")


@dataclass(frozen=True, eq=False)
class Flaws:
    """Each table has a row for each window and a column for each region."""

    first: NDArray[np.int_]  # the place of a window's first `Flaw`, counting from 1, or else 0
    no_estimate: NDArray[np.bool_]


def reach_of(weights: Table) -> int:
    """The days for which a case goes on infecting others."""
    return int(np.searchsorted(weights.cumsum(), INTERVAL_COVERED))


def find_flaws(cases: Cases, weights: Table, in_window: Table, fitted: Table) -> Flaws:
    """`fitted` is the cases that each window's estimate implies, and `in_window` those it had."""
    window, reach, day = cases.window, reach_of(weights), np.arange(len(cases.days))

    def touched(days: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The windows that hold one of these days, or whose cases that day's could have infected."""
        span = window + reach + 1
        return maximum_filter1d(days, span, axis=0, mode="constant", origin=(span - 1) // 2)[
            window:
        ]

    last_day = day[window:, None]
    first_day, opening = last_day - window + 1, (~cases.missing).argmax(axis=0)
    first_case = (cases.local_and_imported > 0).argmax(axis=0)
    gap = touched(cases.missing & (day[:, None] >= opening))
    # EpiEstim gives nothing until a mean serial interval has passed.
    too_soon = (first_day <= opening) | (last_day - opening + 1 <= weights @ day)
    holds_most = artefacts.holds_most(cases.local, window)[window:]
    unfinished = artefacts.unfinished_tail(cases.local) | cases.still_coming[:, None]
    found = {
        Flaw.MISSING_DAYS: gap,
        Flaw.NO_CASES: (in_window == 0) & ~too_soon,
        Flaw.ONE_WEEKDAY: artefacts.on_one_weekday(cases.local),
        Flaw.TOO_EARLY: too_soon | (first_day - first_case < reach),
        Flaw.TOO_FEW: in_window < FEWEST_CASES,
        Flaw.PRIOR_LED: np.abs(fitted - in_window) > PRIOR_SHIFT * in_window,
        Flaw.BACKLOG: touched(artefacts.dumps(cases.local)) | holds_most,
        Flaw.SILENCE: touched(artefacts.silences(cases.local)),
        Flaw.UNFINISHED: unfinished[window:],
    }
    flags = [np.broadcast_to(found[flaw], in_window.shape) for flaw in Flaw]
    return Flaws(np.select(flags, range(1, len(Flaw) + 1), 0), gap | too_soon)
