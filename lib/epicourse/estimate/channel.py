"""The endemic channel (diagrama de controle): what is usual for each week of the year."""

from typing import Any

import pandas as pd

from epicourse.counts.checks import require_whole
from epicourse.counts.dates import days_since
from epicourse.counts.weekly import by_week, finished_weeks, week_numbers
from epicourse.language import formatted, tr

FEWEST_YEARS = 3


def endemic_channel(weekly: pd.Series, dates: Any = None, *, years: int = 5) -> pd.DataFrame:
    """The quartiles of the cases in the same epidemiological week of the `years` before.

    `weekly` has the cases of each week. `dates` are the last days of the weeks wanted, past or
    future; by default they are its last 52. The columns are `q25`, `median`, `q75`, and the
    number of `years` that had a count. A week with fewer than three is NaN. Week 53 is compared
    with week 52.

    Cases above `q75` are in the "epidemic zone". If all years were alike, with five of them,
    about one week in three would be there by chance.

    This is the "median" rule of Epiverse-TRACE's R package epiCo, with epidemic years kept in.
    Health services differ: to leave a year out, set its counts to NaN.

    >>> saturdays = pd.date_range("2021-01-09", periods=3 * 52, freq="7D")
    >>> weekly = pd.Series([10] * 52 + [40] * 52 + [20] * 52, saturdays)
    >>> endemic_channel(weekly, ["2024-01-06"]).iloc[0].to_dict()
    {'q25': 15.0, 'median': 20.0, 'q75': 30.0, 'years': 3.0}
    """
    require_whole(FEWEST_YEARS, 100, years=years)
    wanted = _weeks_wanted(weekly, dates)
    history = finished_weeks(weekly)
    cases = dict(zip(week_numbers(pd.DatetimeIndex(history.index)), history))
    same_weeks = [
        [cases.get((year - back, min(week, 52))) for back in range(1, int(years) + 1)]
        for year, week in week_numbers(wanted)
    ]
    past = pd.DataFrame(same_weeks, wanted, dtype=float)
    channel = past.quantile([0.25, 0.5, 0.75], axis=1).T.set_axis(["q25", "median", "q75"], axis=1)
    counted = past.count(axis=1)
    _require_years(int(counted.max()))
    return channel.where(counted >= FEWEST_YEARS, axis=0).assign(years=counted)


def _weeks_wanted(weekly: pd.Series, dates: Any) -> pd.DatetimeIndex:
    weeks = by_week(weekly)
    if not isinstance(weeks, pd.Series):
        raise ValueError(tr("weekly must be one series. Choose one column of the table."))
    wanted, days = days_since(weeks.index[0], weeks.index[-52:] if dates is None else dates)
    if wanted.empty or (days % 7).any():
        weekday = formatted(weeks.index[0], "%A")
        raise ValueError(
            tr("dates must be the last days of weeks, which here end on a {day}.", day=weekday)
        )
    return wanted.rename("date")


def _require_years(years: int) -> None:
    if years < FEWEST_YEARS:
        raise ValueError(
            tr(
                "An endemic channel needs the same week in {fewest_years} earlier years, and these "
                "counts have it in {years}. Give a series that starts earlier.",
                fewest_years=FEWEST_YEARS,
                years=years,
            )
        )
