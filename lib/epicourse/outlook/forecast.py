"""Weekly deaths for many regions, from the average of three simple forecasts on a log scale.

One moves last week's deaths as the cases have moved. The others start from counts cleaned of weekdays,
holidays and backlogs: a damped trend, and a regression shared by all regions. The average's past errors
set the intervals. Chapter 16 builds a simpler rule of the same kind, and scores both.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit  # Student's t quantiles; scipy.stats is slow to import

from epicourse.counts.checks import require_whole
from epicourse.counts.repairs import daily_counts
from epicourse.language import tr
from epicourse.outlook.scoring import LEVELS, as_forecast, require_saturday

Array = NDArray[np.float64]

OFFSET = 5  # added to a week's count, so that zero has a logarithm
BAND = 1.5  # a day counts for at most this many times more, or less, than was expected
BACKLOG = 3  # the looser limit, with no floor, for the forecast from cases
HALF_LIVES = (4, 8, 16, 64)  # days, of the averages whose differences are the regression's signals
DAMPING = 0.8  # share of the growth that is kept from week to week
MEMORY, PENALTY = 120, 0.003  # the regression's half-life in days, and its ridge penalty
ERROR_MEMORY = 60  # days
NOISE_DEATHS = 200  # the weekly count at which counting noise doubles the variance
SCALES = (0.04, 0.5)  # limits of the error's scale: above them the top quantiles grow absurd
FEWEST_WEEKS = 6


class _Cleaned(NamedTuple):
    levels: Array  # see log_levels
    without_backlogs: pd.DataFrame


def forecast_deaths(cases: pd.DataFrame, deaths: pd.DataFrame, *, weeks: int = 4) -> pd.DataFrame:
    """Quantiles of each coming week's deaths, indexed by (region, the week's Saturday).

    `cases` and `deaths` are running totals with a column for each region. They cover
    six weeks or more, and end on a Saturday. The result is in deaths a week, with a
    column for each of `LEVELS`.

    Write x = ln(deaths in a week + 5). Three rules guess x, h weeks ahead:

        by cases        x + half of the rise in ln(cases) over a fortnight
        by trend        x + g·(0.8 + 0.8² + ... + 0.8ʰ), with g the growth a week
        by regression   x + b·(recent growth of cases and deaths), one b for all regions

    With x̂ their mean, m the mean size of its past misses h weeks ahead, and z the
    quantile of Student's t with 5 degrees of freedom, a quantile is exp(x̂ + m·z) − 5.

    The method is this course's own (chapter 16). Its settings were tuned on Brazil's
    states up to May 2021, by the weighted interval score of Bracher et al. (2021).

    >>> days = pd.date_range(end="2020-08-01", periods=140)
    >>> deaths = pd.DataFrame({"A": 10}, days).cumsum()  # 70 a week
    >>> forecast_deaths(50 * deaths, deaths, weeks=2)[0.5].round().tolist()
    [70.0, 70.0]
    """
    require_whole(1, 8, weeks=weeks)
    new_cases, new_deaths = _new_counts(cases, deaths, int(weeks))
    c, d = _cleaned(new_cases), _cleaned(new_deaths)  # of weekdays and backlogs
    x = log_recent(new_deaths, 7).to_numpy()  # a row for each day
    size, z = _importance(d.levels[0]), stdtrit(5, LEVELS)
    from_cases = by_cases(c.without_backlogs, d.without_backlogs)

    quantiles = []
    for h in range(1, int(weeks) + 1):
        from_trend = by_trend(d.levels, size, h)
        from_regression = by_regression(c.levels, d.levels, size, h, x)
        x_hat = (from_cases + from_trend + from_regression) / 3  # from every day
        m = _usual_miss(x, x_hat, d.levels[0], h)
        logs = x_hat[-1, :, None] + np.outer(m, z)  # regions × levels
        quantiles.append((np.exp(logs) - OFFSET).clip(min=0))
    origin = new_deaths.index[-1]
    return as_forecast(np.stack(quantiles, axis=1), new_deaths.columns, origin)


def _cleaned(new: pd.DataFrame) -> _Cleaned:
    weekday, expected = expectation(new)
    trimmed = np.minimum(new, BACKLOG * expected + OFFSET)
    return _Cleaned(log_levels(new, weekday, expected), trimmed)


def expectation(new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each day's weekday factor, and the count to expect of it, from that day and earlier ones."""
    # Half a count for each of the eight weeks keeps every factor above zero.
    usual = np.sum([new.shift(7 * week, fill_value=0) + 0.5 for week in range(1, 9)], axis=0)
    weekday = pd.DataFrame(usual, new.index, new.columns)
    for _ in range(2):  # the first pass takes out the region's size, and the second a steady growth
        weekday /= weekday.rolling(7, min_periods=1).mean()
    return weekday, weekday * new.rolling(21, min_periods=1).mean()


def log_levels(new: pd.DataFrame, weekday: pd.DataFrame, expected: pd.DataFrame) -> Array:
    """Log weekly counts by half-life, day and region, from cleaned days."""
    chance = np.sqrt(expected + 1)
    clean = np.minimum(np.maximum(new, expected / BAND - chance), expected * BAND + chance)
    daily = [clean.ewm(halflife=d).mean() / weekday.ewm(halflife=d).mean() for d in HALF_LIVES]
    return np.log(7 * np.array(daily) + OFFSET)


def pooled(values: Array, size: Array, share: float) -> Array:
    """Each region's value, moved a `share` of the way to the mean of all regions."""
    everywhere = (values * size).sum(axis=-1, keepdims=True) / size.sum(axis=-1, keepdims=True)
    return (1 - share) * values + share * everywhere


def fading(size: Array, half_life: float) -> Array:
    return size * 0.5 ** (np.arange(len(size))[::-1, None] / half_life)


def log_recent(new: pd.DataFrame, days: int) -> pd.DataFrame:
    """The log of the weekly count over the last `days`."""
    return np.log(7 * new.rolling(days, min_periods=1).mean() + OFFSET)


def by_cases(new_cases: pd.DataFrame, new_deaths: pd.DataFrame) -> Array:
    """Log deaths in any coming week: the last week's, moved by half of a fortnight's rise in cases."""
    rise = log_recent(new_cases, 14).diff(14).fillna(0).clip(-0.5, 0.5)
    return (log_recent(new_deaths, 7) + rise / 2).to_numpy()


def by_trend(d: Array, size: Array, weeks: int) -> Array:
    """Log deaths `weeks` after each day, if the recent growth fades by `DAMPING`."""
    growth = (pd.DataFrame(d[0]).diff(14) / 2).fillna(0).to_numpy().clip(-0.4, 0.4)
    return d[0] + pooled(growth, size, 0.5) * np.sum(DAMPING ** np.arange(1, weeks + 1))


def by_regression(c: Array, d: Array, size: Array, weeks: int, outcome: Array) -> Array:
    """The same, by ridge regression on the days whose `outcome` is known."""
    signals = np.concatenate([d[:-1] - d[1:], c[:-1] - c[1:]]).clip(-0.5, 0.5)
    X, h = np.stack(list(pooled(signals, size, 0.25)), axis=-1), 7 * weeks
    largest = 0.2 * (1 + weeks)  # an epidemic's take-off would teach a growth that never returns
    rows = X[:-h].reshape(-1, len(signals))
    y = (outcome[h:] - d[0, :-h]).clip(-largest, largest).ravel()
    w = weights = fading(size[:-h], MEMORY).ravel()
    for _ in range(3):  # reweighted, so that large misses count as absolute errors
        XtW = rows.T * w / w.sum()
        b = np.linalg.solve(XtW @ rows + PENALTY * np.eye(len(signals)), XtW @ y)
        w = weights / np.maximum(np.abs(y - rows @ b), 0.1)
    return d[0] + X @ b


def _importance(d: Array) -> Array:
    """Large counts are more informative, and weeks with no deaths teach nothing."""
    return np.exp(d / 2) * (np.exp(d) > OFFSET + 0.5) + 1e-9


def _usual_miss(x: Array, x_hat: Array, d: Array, weeks: int) -> Array:
    """Each region's mean miss `weeks` ahead, allowing for the greater noise of small counts."""
    noise, h = np.sqrt(1 + NOISE_DEATHS / np.exp(d)), 7 * weeks
    misses = abs(x[h:] - x_hat[:-h]) / noise[:-h]
    weights = fading(_importance(d)[:-h], ERROR_MEMORY)
    usual = pooled(np.average(misses, 0, weights), weights.sum(axis=0), 0.5)
    return (usual * noise[-1]).clip(*SCALES)


def _new_counts(
    cases: pd.DataFrame, deaths: pd.DataFrame, weeks: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    cases, deaths = require_saturday(cases, "cases"), require_saturday(deaths, "deaths")
    if deaths.shape[1] == cases.shape[1] == 1:  # two series are one region, whatever their names
        cases = cases.set_axis(deaths.columns, axis="columns")
    if set(cases.columns) != set(deaths.columns) or cases.index[-1] != deaths.index[-1]:
        raise ValueError(
            tr("cases and deaths must have the same regions, and end on the same day.")
        )
    days, needed = min(len(cases), len(deaths)), 7 * max(FEWEST_WEEKS, weeks + 2)
    if days < needed:
        raise ValueError(
            tr(
                "The history is too short: {days} days, and this forecast needs {needed}.",
                days=days,
                needed=needed,
            )
        )

    def new(totals: pd.DataFrame) -> pd.DataFrame:
        # Interpolating shares a report among the missing days before it, weekly totals included.
        filled = totals[deaths.columns].iloc[-days:].interpolate().bfill()
        return daily_counts(filled).iloc[1:]

    return new(cases), new(deaths)
