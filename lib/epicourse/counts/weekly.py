"""Counts by week: making them, checking them, numbering them, and finding the unfinished ones."""

import numpy as np
import pandas as pd

from epicourse.counts.dates import Counts
from epicourse.counts.marks import CUMULATIVE, FIRST_DAYS, INCOMPLETE_AFTER
from epicourse.counts.series import daily
from epicourse.language import tr

LONGEST_COLLAPSE = 3  # weeks


def in_weeks(new_cases: pd.Series) -> pd.Series:
    """Daily or weekly counts as weekly counts, each dated by the last day of its week.

    Days are added up from Sunday to Saturday, and a part of a week at either end is left out.
    A mark that the last counts are incomplete is kept.

    >>> in_weeks(pd.Series(2, pd.date_range("2024-01-05", "2024-01-22"))).tolist()
    [14.0, 14.0]
    """
    days = daily(new_cases, "new_cases")
    if days.dropna().index.day_of_week.nunique() == 1:
        weeks = by_week(new_cases, "new_cases")
    else:
        grouped = days.resample("W-SAT")
        weeks = grouped.sum(min_count=1)[grouped.size() == 7]
    if weeks.dropna().empty:
        raise ValueError(tr("There is no whole week of cases. Give a longer series."))
    weeks.attrs = {mark: value for mark, value in new_cases.attrs.items() if mark != FIRST_DAYS}
    return weeks


def by_week(weekly: Counts, name: str = "weekly") -> Counts:
    """The counts as floats, with a row for every week's last day and NaN on those missing."""
    days = daily(weekly, name)
    reported = days.dropna(how="all").index
    if reported.empty:
        raise ValueError(
            tr("{name} has no counts. Give the number of cases in each week.", name=name)
        )
    if reported.day_of_week.nunique() > 1:
        raise ValueError(
            tr(
                "{name} must have one row for each week, and its dates are not whole weeks apart. "
                "epicourse.data.in_weeks(new_cases) adds days up into weeks.",
                name=name,
            )
        )
    weeks = days.loc[reported[0] :].iloc[::7]
    steps = np.diff(weeks.to_numpy(), axis=0)
    has_risen_for_a_year = (steps > 0).sum(axis=0).max() > 52
    if (weekly.attrs.get(CUMULATIVE) or has_risen_for_a_year) and not (steps < 0).any():
        raise ValueError(
            tr(
                "{name} never falls, so it looks like a running total. Give each week's new cases.",
                name=name,
            )
        )
    return weeks


def week_numbers(last_days: pd.DatetimeIndex) -> pd.MultiIndex:
    """Each week's epidemiological (year, week). A week belongs to the year of its fourth day.

    >>> week_numbers(pd.DatetimeIndex(["2021-01-02", "2021-01-09"])).tolist()
    [(2020, 53), (2021, 1)]
    """
    middle = last_days - pd.Timedelta(days=3)
    numbers = (middle.day_of_year - 1) // 7 + 1
    return pd.MultiIndex.from_arrays([middle.year, numbers], names=["year", "week"])


def finished_weeks(weekly: pd.Series) -> pd.Series:
    """The weeks up to the last whose count can be taken as final.

    Left out are the weeks that the file marks as incomplete, and up to three last weeks if each
    has under half of the cases of the one before it, and chance cannot explain the fall.

    >>> saturdays = pd.date_range("2024-01-06", periods=4, freq="7D")
    >>> finished_weeks(pd.Series([300, 320, 350, 90], saturdays)).tolist()
    [300.0, 320.0, 350.0]
    """
    weeks = by_week(weekly)
    return weeks.iloc[: count_finished(weeks, weekly.attrs.get(INCOMPLETE_AFTER))]


def count_finished(weeks: pd.Series, complete_until: str | None) -> int:
    """How many of the rows from `by_week` are kept by `finished_weeks`."""
    counts = (weeks if complete_until is None else weeks.loc[:complete_until]).to_numpy()
    known = np.flatnonzero(~np.isnan(counts))
    counts = counts[known]
    for length in range(min(LONGEST_COLLAPSE, len(counts) - 2), 0, -1):
        tail = counts[-length:]
        before = counts[-length - 2 : -length].min()  # of two weeks, since one may be a backlog
        is_beyond_chance = before - tail[0] > 3 * np.sqrt(before + tail[0])
        if is_beyond_chance and tail[0] < before / 2 and (tail[1:] <= tail[:-1] / 2).all():
            return int(known[-length - 1]) + 1
    return int(known[-1]) + 1 if len(known) else 0
