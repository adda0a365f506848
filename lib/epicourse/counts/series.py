"""Checks that a series of counts is what an estimator takes it for."""

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from epicourse.counts.dates import Counts
from epicourse.counts.falls import without_slips
from epicourse.counts.marks import CUMULATIVE, has_first_days
from epicourse.language import tr


def by_day(counts: Counts, name: str) -> Counts:
    """The counts as floats in date order, with a row for every day and NaN on those missing.

    A week that is dated by its first day moves to its last, when its count is complete.
    """
    if not isinstance(counts, pd.Series | pd.DataFrame):
        raise ValueError(
            tr(
                "{name} must be a pandas Series indexed by date, not a {kind}.",
                name=name,
                kind=type(counts).__name__,
            )
        )
    if counts.empty:
        raise ValueError(tr("{name} is empty. Give a series with a count for each day.", name=name))
    if counts.index.inferred_type not in ("datetime64", "datetime", "date") or counts.index.hasnans:
        raise ValueError(
            tr("{name} must be indexed by date. Convert its index with pd.to_datetime.", name=name)
        )
    if isinstance(counts, pd.DataFrame) and counts.columns.has_duplicates:
        raise ValueError(
            tr("Two columns of {name} have the same name. Give each region its own.", name=name)
        )
    days = pd.DatetimeIndex(counts.index).tz_localize(None).normalize()
    if days.has_duplicates:
        day = days[days.duplicated()][0]
        raise ValueError(
            tr(
                "{name} has the date {day:%Y-%m-%d} more than once. Keep one row a day.",
                name=name,
                day=day,
            )
        )
    try:
        numbers = counts.astype(float).set_axis(days)
    except (TypeError, ValueError):
        raise ValueError(
            tr("{name} holds text. Convert it with pd.to_numeric.", name=name)
        ) from None
    if np.isinf(numbers.to_numpy()).any():
        raise ValueError(
            tr("{name} holds an infinite value. Replace it with a count, or with NaN.", name=name)
        )
    numbers.attrs = {}  # copying them would slow every later step
    if has_first_days(counts):
        numbers.index = days = days + pd.Timedelta(days=6)
    return numbers.reindex(pd.date_range(days.min(), days.max(), name="date"))


def running_total(counts: pd.Series, name: str) -> pd.Series:
    """Like `by_day`, for a cumulative series. It may dip, but its slips are set aside."""
    totals = by_day(counts, name)
    if not isinstance(totals, pd.Series):
        raise ValueError(
            tr("{name} must be one series. Choose one column of the table.", name=name)
        )
    if (totals < 0).any():
        raise ValueError(
            tr(
                "{name} is negative on {day:%Y-%m-%d}, which a total cannot be.",
                name=name,
                day=totals.idxmin(),
            )
        )
    require_cumulative(totals, name)
    return without_slips(totals)


def require_cumulative(totals: Counts, name: str) -> None:
    """Totals seldom fall, and daily counts fall about as often and as far as they rise."""
    steps = (totals - totals.ffill().shift(1)).to_numpy()
    falls, rises = steps[steps < 0], steps[steps > 0]
    if len(falls) > max(3, len(rises) / 3) and -falls.sum() > rises.sum() / 3:
        raise ValueError(
            tr(
                "{name} falls on {count} days, so it looks like daily counts. Give the cumulative "
                "series: .cumsum() makes it.",
                name=name,
                count=len(falls),
            )
        )


def require_new_counts(counts: Counts, name: str) -> None:
    """Refuse what is surely a running total: whole numbers that never fall, and grow ever slower."""
    reports = pd.DataFrame(by_day(counts, name)).dropna(how="all").ffill().sum(axis=1)
    values = reports[reports.cumsum() > 0].to_numpy()
    steps = np.diff(values)
    falls, rises = (steps < 0).sum(), (steps > 0).sum()
    if rises < 2 or falls > rises / 20:
        return
    title = str(getattr(counts, "name", "") if isinstance(counts, pd.Series) else "").lower()
    is_marked = counts.attrs.get(CUMULATIVE) or "cumul" in title
    is_long = rises >= max(14, len(steps) / 2)
    if not is_marked and not (is_long and _grows_like_a_total(values)):
        return
    raise ValueError(
        tr(
            "{name} hardly ever falls, so it looks like a cumulative total. Give an outbreak's "
            ".new_cases, or epicourse.data.daily_counts(totals). If these really are the new cases "
            "of each day, say cumulative=False.",
            name=name,
        )
    )


def _grows_like_a_total(values: np.ndarray) -> bool:
    """Large daily counts may rise every day too, but as a smooth curve or with Poisson noise."""
    third = len(values) // 3
    early, late = values[third] / values[0], values[-1] / max(values[-1 - third], 1)
    if (values % 1).any() or late**3 > early:  # the total of steady growth has the same Rt
        return False
    later = values[third:]
    bends, roughness = np.abs(np.diff(later, 2)), np.abs(np.diff(later, 3))
    if np.median(bends) == 0:
        return True  # the total of a constant
    if np.median(roughness) <= 2 + np.median(bends) / 2:
        return False
    in_poisson_units = np.median(roughness / np.sqrt(20 * later[3:].clip(min=1))) / 0.674
    never_falls = len(values) >= 45 and (np.diff(values) >= 0).all()  # chance would make one fall
    return bool(never_falls or not 0.4 < in_poisson_units < 2)


def daily(counts: Counts, name: str) -> Counts:
    """Like `by_day`, for counts per period, which cannot be negative."""
    numbers = by_day(counts, name)
    negative = (numbers.to_numpy() < 0).reshape(len(numbers), -1).any(axis=1)
    if negative.any():
        raise ValueError(
            tr(
                "{name} is negative on {day:%Y-%m-%d}. Cancel such corrections against earlier "
                "days with epicourse.data.daily_counts(cumulative).",
                name=name,
                day=numbers.index[negative][0],
            )
        )
    return numbers


def is_weekly(counts: Counts) -> bool:
    """Whether there are three reports or more, all a whole number of weeks apart."""
    days = counts.dropna(how="all").index
    return len(days) >= 3 and days.day_of_week.nunique() == 1


def spread(new_counts: pd.Series) -> pd.Series:
    """Share each report among the days since the one before, keeping every reported total.

    The days follow a smooth, never falling curve (PCHIP) through the cumulative totals. The first
    report of a weekly series covers the seven days that end on its date.
    """
    reports = daily(new_counts, "new_counts").dropna()
    if reports.empty:
        raise ValueError(
            tr("There are no reports to spread. Give a series with at least one count.")
        )
    start = reports.index[0] - pd.Timedelta(days=7 if is_weekly(reports) else 1)
    days = pd.date_range(start, reports.index[-1], name="date")
    totals = PchipInterpolator([0, *days.get_indexer(reports.index)], [0, *reports.cumsum()])
    return pd.Series(np.diff(totals(np.arange(len(days)))).clip(min=0), days[1:], name=reports.name)
