"""Weekly cases of a seasonal disease, a few weeks ahead, and how such forecasts have done."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epicourse.counts.checks import require_whole
from epicourse.counts.marks import INCOMPLETE_AFTER
from epicourse.counts.weekly import by_week, count_finished, finished_weeks
from epicourse.language import tr
from epicourse.outlook.scoring import LEVELS, Array

# The six settings, chosen on the states' dengue of 2015 to 2019.
OFFSET = 5  # cases a week; keeps a small town's ups and downs from looking like fast growth
SEASON_WIDTH = 5  # weeks of each past year that are averaged
FLAT_YEARS = 1  # imagined years with no season, so that one past year is not trusted in full
GROWTH_WEEKS = 2  # over which the latest growth is measured
CAUTION = 1.0  # pulls b towards zero until the series has shown some growth
MEMORY = 104  # past forecasts whose misses set the band

YEAR = 365.25 / 7  # weeks
FEWEST_WEEKS, LONGEST_REACH = 4, 26


def forecast_cases(weekly: pd.Series | pd.DataFrame, *, weeks: int = 4) -> pd.DataFrame:
    """Quantiles of weekly cases, by (region, date), with a column for each of `LEVELS`.

    `weekly` is a series, or has a column for each region, with a row for each week, dated by
    its last day. The forecast is for the `weeks` after its last row.

    With x = ln(cases + 5), the median h weeks ahead is

        x(t + h) = x(t) + u(t + 1) + ... + u(t + h) + b(h) g(t)

    u is the usual weekly step of x at that time of year, and g is the mean step of the last
    two weeks beyond the usual. b(h) is fitted by least squares to the region's own past: it is
    positive where growth has lasted, and negative where it was mostly chance. The band is a
    Laplace distribution, as wide as the misses of the last two years. Chapter 26 derives it.

    Four weeks of counts are enough; the season enters after a year. Missing weeks are skipped.
    If the last weeks are marked incomplete, or have collapsed, the forecast starts before them.

    >>> steady = pd.Series(100, pd.date_range("2024-01-06", periods=20, freq="7D"))
    >>> forecast_cases(steady, weeks=2)[0.5].tolist()
    [100.0, 100.0]
    """
    require_whole(1, LONGEST_REACH, weeks=weeks)
    table, weeks = pd.DataFrame(by_week(weekly)), int(weeks)
    quantiles = []
    for region, counts in table.items():
        finished = counts.iloc[: count_finished(counts, weekly.attrs.get(INCOMPLETE_AFTER))]
        reach = len(counts) - len(finished) + weeks
        _require_history(finished, reach, region if table.shape[1] > 1 else "weekly")
        quantiles.append(_replay(finished.to_numpy(), reach, origins=1)[0, -weeks:])
    dates = pd.date_range(table.index[-1], periods=weeks + 1, freq="7D")[1:]
    index = pd.MultiIndex.from_product([table.columns, dates], names=["region", "date"])
    return pd.DataFrame(np.concatenate(quantiles), index, list(LEVELS))


@dataclass(frozen=True)
class PastRecord:
    """How `forecast_cases` did on one series. Errors are the median's, in cases a week."""

    forecasts: int  # one for each origin and each week ahead
    in_95: float  # the share of them whose 95% band held the count
    error: float  # mean absolute error
    no_change_error: float  # the same, for repeating the count of the origin's week


def past_record(weekly: pd.Series, *, weeks: int = 4, origins: int = 52) -> PastRecord:
    """Forecast from each of the last `origins` finished weeks, and compare with what followed.

    Each forecast sees no later week. It does see the counts as they stand today, which are more
    complete than they were then, so the record is better than that of forecasts in real time.

    >>> steady = pd.Series(100, pd.date_range("2023-01-07", periods=80, freq="7D"))
    >>> past_record(steady)
    PastRecord(forecasts=202, in_95=1.0, error=0.0, no_change_error=0.0)
    """
    require_whole(1, LONGEST_REACH, weeks=weeks)
    require_whole(1, 10_000, origins=origins)
    if not isinstance(weekly, pd.Series):
        raise ValueError(tr("weekly must be one series. Choose one column of the table."))
    cases, weeks, origins = finished_weeks(weekly).to_numpy(), int(weeks), int(origins)
    _require_history(pd.Series(cases), weeks, "weekly")
    quantiles = _replay(cases[:-1], weeks, origins)
    low, median, high = (quantiles[..., LEVELS.index(level)] for level in (0.025, 0.5, 0.975))
    outcomes = np.column_stack([_lag(cases, -h)[:-1][-origins:] for h in range(1, weeks + 1)])
    scored = ~np.isnan(median + outcomes)
    if not scored.any():
        raise ValueError(
            tr(
                "A past record needs more than {fewest_weeks} finished weeks. Give a longer series.",
                fewest_weeks=FEWEST_WEEKS,
            )
        )
    return PastRecord(
        forecasts=int(scored.sum()),
        in_95=float(((low <= outcomes) & (outcomes <= high))[scored].mean()),
        error=float(np.abs(median - outcomes)[scored].mean()),
        no_change_error=float(np.abs(cases[:-1][-origins:, None] - outcomes)[scored].mean()),
    )


def _replay(cases: Array, reach: int, origins: int) -> Array:
    """Quantiles by origin, week ahead and level, from each of the last `origins` weeks."""
    x = np.log(cases + OFFSET)
    steps = x - _lag(x, 1)
    usual = _usual_steps(np.append(steps, np.full(reach, np.nan)))
    beyond_usual = steps - usual[: len(x)]
    growth = _recent_sum(beyond_usual, GROWTH_WEEKS) / GROWTH_WEEKS
    by_chance = np.sqrt(cases) / (cases + OFFSET)  # Poisson's sd of x, for a past that was calm

    path, medians, misses = x, [], []
    for h in range(1, reach + 1):
        path = path + usual[h : h + len(x)]
        earlier_growth, left_over = _lag(growth, h), x - _lag(path, h)
        squares = np.nancumsum(np.where(np.isnan(left_over), 0, earlier_growth**2))
        b = np.nancumsum(earlier_growth * left_over) / (squares + CAUTION)
        medians.append(path + b * growth)
        misses.append(np.abs(x - _lag(medians[-1], h)))
    is_too_early = np.cumsum(np.isfinite(x)) < FEWEST_WEEKS
    centre = np.where(is_too_early, np.nan, medians).T[-origins:, :, None]
    log_quantiles = centre + _band(misses, by_chance, origins)
    return np.asarray((np.exp(log_quantiles.clip(max=25)) - OFFSET).clip(min=0).round())


def _usual_steps(steps: Array) -> Array:
    """For each week, the mean of the steps around the same date in the years before."""
    total, number = np.zeros(len(steps)), np.zeros(len(steps))
    sums = _recent_sum(steps, SEASON_WIDTH)
    counts = _recent_sum(np.isfinite(steps).astype(float), SEASON_WIDTH)
    for years in range(1, int(len(steps) / YEAR) + 2):
        back = round(years * YEAR) - SEASON_WIDTH // 2
        total[back:] += sums[:-back]
        number[back:] += counts[:-back]
    return total / (number + FLAT_YEARS * SEASON_WIDTH)


def _band(misses: list[Array], by_chance: Array, origins: int) -> Array:
    """How far each quantile of x is from the median, by origin, week ahead and level.

    A Laplace distribution puts level τ > 1/2 at s·z, where z = −ln(2 − 2τ) and s is the mean
    miss. If s is measured from only n misses, that becomes s·n·(exp(z/n) − 1).
    """
    levels = np.array(LEVELS)
    z = -np.log(2 * np.minimum(levels, 1 - levels))
    widths: list[Array] = []
    for h, miss in enumerate(misses, start=1):
        n = _recent_sum(np.isfinite(miss).astype(float), MEMORY)[-origins:, None]
        mean_miss = _recent_sum(miss, MEMORY)[-origins:, None] / n.clip(min=1)
        scale = np.maximum(mean_miss, by_chance[-origins:, None])
        n = n.clip(min=1)
        width = scale * n * np.expm1(z / n)
        if widths:  # with too few misses at this range, go on as a random walk would
            walk = widths[-1] * np.sqrt(h / (h - 1))
            width = np.where(n < FEWEST_WEEKS, walk, np.maximum(width, widths[-1]))
        widths.append(width)
    return np.asarray(np.sign(levels - 0.5) * np.stack(widths, axis=1))


def _lag(values: Array, weeks: int) -> Array:
    """The values of `weeks` earlier, or later if it is negative, with NaN beyond the ends."""
    gap = np.full(abs(weeks), np.nan)
    return np.concatenate([gap, values, gap])[abs(weeks) - weeks :][: len(values)]


def _recent_sum(values: Array, weeks: int) -> Array:
    """The sum of the known values in the `weeks` up to each one."""
    return np.convolve(np.where(np.isnan(values), 0, values), np.ones(weeks))[: len(values)]


def _require_history(finished: pd.Series, reach: int, name: object) -> None:
    steps = np.isfinite(np.diff(finished.to_numpy()))[-MEMORY:].sum()
    if steps < FEWEST_WEEKS - 1:
        raise ValueError(
            tr(
                "A forecast needs {fewest_weeks} finished weeks, one after another, and {name} does "
                "not have them. Give a longer series.",
                fewest_weeks=FEWEST_WEEKS,
                name=name,
            )
        )
    if reach > LONGEST_REACH:
        raise ValueError(
            tr(
                "The forecast would reach {reach} weeks beyond the last finished week of {name}, and "
                "the limit is {longest_reach}. Give later counts, or ask for fewer weeks.",
                reach=reach,
                name=name,
                longest_reach=LONGEST_REACH,
            )
        )
