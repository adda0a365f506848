"""Mistyped dates in a line list: those that lie far from where the rows begin or end."""

import numpy as np
import pandas as pd

from epicourse.language import tr

YEAR, STRAY_GAP = pd.Timedelta(days=365), pd.Timedelta(days=730)
LATE, EARLY, LATE_DEATH = (pd.Timedelta(days=days) for days in (28, 180, 180))
USUAL_DELAY = 60  # days: a report so soon after a date bears that date out
FEWEST_ROWS = 10


def last_busy_day(by_day: pd.Series) -> pd.Timestamp:
    """The day on which a list stops: it was busy for two weeks, and hardly a row comes later.

    The week after has at most 1 row for each 100 in those two. No epidemic falls that fast.
    """
    counts = by_day.sort_index().asfreq("D", fill_value=0)
    fortnight, month = (counts.rolling(days, min_periods=1).sum() for days in (14, 28))
    later = counts.sum() - counts.cumsum()
    next_week = later - later.shift(-7, fill_value=0)
    stops = (fortnight >= FEWEST_ROWS) & (next_week <= fortnight / 100)
    stops &= later <= np.maximum(2, month / 20)
    return stops.idxmax() if stops.any() else counts.index[-1]


def first_busy_day(by_day: pd.Series) -> pd.Timestamp:
    last = by_day.index.max()
    return last - (last_busy_day(by_day.set_axis(last + (last - by_day.index))) - last)


def are_strays(kinds: pd.DataFrame) -> pd.Series:
    """Dates that are years from the others, or months beyond a sudden end or start.

    `kinds` has the `rows` with each `date` and `delay`. A report soon after a date bears it out.
    Beyond all such dates, an absurd delay gives one away.
    """
    dates, delays, by_day = kinds["date"], kinds["delay"], kinds.groupby("date")["rows"].sum()
    run = (by_day.index.to_series().diff() > STRAY_GAP).cumsum()
    size, total = by_day.groupby(run).transform("sum"), by_day.sum()
    is_far = (size < total / 100) | ((size == 1) & (total > FEWEST_ROWS))
    near = by_day[~is_far & (by_day.index.year <= 2100)]
    if near.empty:
        raise ValueError(tr("The dates are scattered over centuries. Is this the column of dates?"))
    # Dates of birth, typed as onsets, leave no gap in a national file.
    low, high = near.index[(near.cumsum() / near.sum()).searchsorted([0.01, 0.99])]
    first = max(first_busy_day(near) - EARLY, low - YEAR)
    last = min(last_busy_day(near) + LATE, high + YEAR)
    is_borne_out = delays.between(0, USUAL_DELAY)
    is_stray = ((dates < first) | (dates > last)) & ~is_borne_out
    if kinds["rows"][is_borne_out].sum() > total / 2:
        is_stray |= (dates > dates[is_borne_out].max()) & (delays < -LATE.days)
        is_stray |= (dates < dates[is_borne_out].min()) & (delays > YEAR.days)
    return is_stray | dates.isin(by_day.index.difference(near.index))
