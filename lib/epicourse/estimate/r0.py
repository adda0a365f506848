"""Saa's (2020) estimates of r0 = β/γ from cumulative cases C, under SIR with R = αC.

Each applies its own filter to the raw counts. Where an estimate does not exist it is NaN, and
`.attrs["notes"]` says on which days and why.
"""

from typing import NamedTuple, cast

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from epicourse.counts.checks import require_positive, require_whole
from epicourse.counts.dates import day_ranges
from epicourse.counts.series import running_total
from epicourse.estimate.filters import filtered, moving_average
from epicourse.language import phrase, tr
from epicourse.models.disease import COVID_19

Values = NDArray[np.float64]

GAMMA_RANGE = cast(tuple[float, float], COVID_19.gamma_range)  # per day
ALPHA = cast(float, COVID_19.infections_per_case)
NO_NEW_CASES = phrase("there are no new cases")
NOBODY_LEFT = phrase("μ has reached 1, so by this α nobody is left to infect (try a smaller α)")
TINY = 1e-6  # cases a day; less than this is rounding error in the filter


class _Slopes(NamedTuple):
    """For each day that is the centre of a whole week."""

    r0: Values
    nobody_left: NDArray[np.bool_]
    no_new_cases: NDArray[np.bool_]


def _require_a_week(days: int) -> None:
    if days < 7:
        raise ValueError(tr("r0 needs at least 7 days of cases, and there are {days}.", days=days))


def _smoothed(
    cases: pd.Series, passes: int, population: float, gamma: float, alpha: float
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """The filtered C, its backward difference, and μ = α(γC + C')/(γN), the share not susceptible."""
    require_positive(population=population, gamma=gamma, alpha=alpha)
    totals = running_total(cases, "cases")
    _require_a_week(totals.count())
    C = moving_average(totals, passes=passes).dropna()
    new = C.diff().fillna(0)
    return C, new, alpha * (gamma * C + new) / (gamma * population)


def _explained(r0: pd.Series, C: pd.Series, undefined: dict[str, pd.Series]) -> pd.Series:
    notes = list(C.attrs["notes"])
    already = pd.Series(False, r0.index)
    for reason, days in undefined.items():
        if (days & ~already).any():
            listed = day_ranges(r0.index[days & ~already])
            notes.append(tr("No estimate on {days}: {reason}.", days=listed, reason=tr(reason)))
        already |= days
    result = r0.mask(already).rename("r0")
    result.attrs["notes"] = tuple(notes)
    return result


def depletion(
    cases: pd.Series, *, population: float, gamma: float, alpha: float = ALPHA
) -> pd.Series:
    """μ(t) = 1 − S/N, after four passes of the filter (eq. 13)."""
    return _smoothed(cases, 4, population, gamma, alpha)[2].rename("mu")


def r0_differential(
    cases: pd.Series, *, population: float, gamma: float, alpha: float = ALPHA
) -> pd.Series:
    """r0 = (1 + C''/(γC')) / (1 − μ), after four passes of the filter (eq. 12)."""
    C, new, mu = _smoothed(cases, 4, population, gamma, alpha)
    r0 = (1 + new.diff() / (gamma * new)) / (1 - mu)
    start = pd.Series(np.arange(len(C)) < 2, C.index)
    reasons = {phrase("a second difference needs two earlier days"): start}
    return _explained(r0, C, {**reasons, NOBODY_LEFT: mu >= 1, NO_NEW_CASES: new < TINY})


def r0_integral(
    cases: pd.Series, *, population: float, gamma: float, alpha: float = ALPHA
) -> pd.Series:
    """Minus the slope of ln S on R/N over a centred week, after two passes (eq. 17)."""
    C = _smoothed(cases, 2, population, gamma, alpha)[0]
    slopes, centres = _slopes(C.to_numpy(), population, gamma, alpha), C.index[3:-3]
    reasons = {
        phrase("the centred week is incomplete"): ~C.index.isin(centres),
        NOBODY_LEFT: np.pad(slopes.nobody_left, 3),
        NO_NEW_CASES: np.pad(slopes.no_new_cases, 3),
    }
    undefined = {reason: pd.Series(days, C.index) for reason, days in reasons.items()}
    return _explained(pd.Series(slopes.r0, centres).reindex(C.index), C, undefined)


def _slopes(C: Values, population: float, gamma: float, alpha: float) -> _Slopes:
    new = np.diff(C, prepend=C[0])
    mu = alpha * (gamma * C + new) / (gamma * population)
    x = sliding_window_view(alpha * C / population, 7)  # R/N, with a row for each week
    y = sliding_window_view(np.log1p(-np.where(mu < 1, mu, np.nan)), 7)  # ln(S/N)
    x = x - x.mean(axis=1, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = (x * y).sum(axis=1) / (x * x).sum(axis=1)
    return _Slopes(-slope, np.isnan(y).any(axis=1), (C[6:] - C[:-6] < TINY) | (new[3:-3] < TINY))


def two_week_r0(cases: pd.Series, *, population: float, alpha: float = ALPHA) -> float:
    """The integral estimate's mean over its last 14 days and both ends of the range of γ."""
    require_positive(population=population, alpha=alpha)
    totals = running_total(cases, "cases")
    _require_a_week(totals.count())
    filled = totals.interpolate(limit_area="inside").dropna()
    return two_week_mean(filled.to_numpy(), population, alpha)


def two_week_mean(
    totals: Values, population: float, alpha: float, gammas: tuple[float, float] = GAMMA_RANGE
) -> float:
    """`two_week_r0` for totals that have been checked, and have no gaps."""
    _require_a_week(len(totals))
    if len(totals) < 20:
        raise ValueError(
            tr("The two-week r0 needs 20 days of cases, and there are {has}.", has=len(totals))
        )
    C = filtered(totals, n=3, passes=2)
    ends = [_slopes(C, population, gamma, alpha) for gamma in gammas]
    recent = np.array([np.where(end.no_new_cases, np.nan, end.r0)[-14:] for end in ends])
    if np.isnan(recent).any():
        why = NOBODY_LEFT if ends[0].nobody_left.any() else NO_NEW_CASES
        raise ValueError(
            tr("There is no two-week r0: on some of those days {reason}.", reason=tr(why))
        )
    return float(recent.mean())


def linear_forecast(cases: pd.Series, *, days: int = 5) -> pd.Series:
    """The last count, carried forward at the slope of a line through the last ten days."""
    require_whole(1, 3650, days=days)
    totals = running_total(cases, "cases")
    recent = totals[: totals.last_valid_index()].tail(10)
    slope = recent_slope(recent.to_numpy())
    ahead = pd.date_range(recent.index[-1], periods=int(days) + 1, name="date")[1:]
    return pd.Series(recent.iloc[-1] + slope * np.arange(1, days + 1), ahead, name="cases")


def recent_slope(totals: Values) -> float:
    """The slope of a line through the last ten totals, in cases a day. It is never negative."""
    recent = totals[-10:]
    known = ~np.isnan(recent)
    if len(recent) < 10 or known.sum() < 2:
        raise ValueError(
            tr("The linear forecast needs ten days of cases, with two reports or more.")
        )
    return max(0.0, float(np.polyfit(np.flatnonzero(known), recent[known], 1)[0]))
