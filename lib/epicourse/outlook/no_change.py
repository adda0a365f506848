"""The forecast that a city's cases stay as they are, which their trend does not beat."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from epicourse.counts.checks import require_whole
from epicourse.counts.series import spread
from epicourse.language import tr
from epicourse.outlook.scoring import LEVELS

OFFSET = 5  # cases a week; keeps a small town's ups and downs from looking like fast growth
MEMORY = 120  # past forecasts whose misses set the band
FEWEST_MISSES = 14
FREEDOM = 4  # of Student's t; with 4, the mean miss is the scale


def forecast_no_change(new_cases: pd.Series, *, days: int = 28) -> pd.DataFrame:
    """Quantiles of the seven-day mean of cases, by date, with a column for each of `LEVELS`.

    With x = ln(a week's cases + 5), the median of x(t + h) is x(t). The band is Student's
    t, scaled by the mean of |x(s + h) − x(s)| over the last 120 days s that are known.

    >>> steady = pd.Series(10, pd.date_range("2020-05-01", periods=60))
    >>> print(forecast_no_change(steady, days=14)[0.5].iloc[-1].round())
    10.0
    """
    require_whole(1, 90, days=days)
    weeks = spread(new_cases).rolling(7).sum().dropna()
    if len(weeks) < days + FEWEST_MISSES:
        raise ValueError(
            tr(
                "A forecast of {days} days needs {needs} days of cases, to measure "
                "its own misses. Give a longer series, or fewer days.",
                days=days,
                needs=days + FEWEST_MISSES + 6,
            )
        )
    x = np.log(weeks.to_numpy() + OFFSET)
    ahead = np.arange(1, int(days) + 1)
    misses = [np.abs(x[h:] - x[:-h])[-MEMORY:].mean() for h in ahead]
    by_chance = np.sqrt(np.minimum(ahead, 7) / 7 / np.exp(x[-1]))  # for a past that was calm
    scale = np.maximum.accumulate(np.maximum(misses, by_chance))
    quantiles = np.exp(x[-1] + np.outer(scale, stdtrit(FREEDOM, LEVELS))) - OFFSET
    future = pd.date_range(weeks.index[-1], periods=len(ahead) + 1, name="date")[1:]
    return pd.DataFrame(quantiles.clip(min=0) / 7, future, list(LEVELS))
