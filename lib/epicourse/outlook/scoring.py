"""Score quantile forecasts of weekly deaths, and the baseline to score them against."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from epicourse.counts.checks import require_whole
from epicourse.counts.dates import as_day, in_date_order, last_days
from epicourse.counts.falls import without_unconfirmed
from epicourse.counts.repairs import daily_counts
from epicourse.counts.series import by_day, require_cumulative
from epicourse.language import formatted, tr

SATURDAY = 5  # pandas counts the days of the week from Monday
LEVELS = (0.01, 0.025, *(round(0.05 * step, 2) for step in range(1, 20)), 0.975, 0.99)
Array = NDArray[np.float64]
Forecaster = Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]


def pinball_loss(quantiles: ArrayLike, outcome: ArrayLike, levels: ArrayLike = LEVELS) -> Any:
    """τ(y − q) where the outcome y is above the quantile q of level τ, and (1 − τ)(q − y) below."""
    miss = np.asarray(outcome, dtype=float)[..., None] - np.asarray(quantiles, dtype=float)
    return np.maximum(np.multiply(levels, miss), np.subtract(levels, 1) * miss)


def score(forecast: pd.DataFrame, outcome: ArrayLike) -> pd.DataFrame:
    """The weighted interval score of each row (Bracher et al. 2021): twice the mean pinball loss.

    The columns of `forecast` are levels in symmetric pairs around 0.5. `wis` is the sum of `spread`,
    `too_high` and `too_low`. `in_50` and `in_95` say whether those intervals held the outcome.

    `outcome` has a value for each row: a series is matched by its labels, and a list by position.
    Where it is unknown the row's scores are missing, and a warning says so.
    """
    levels, q = _levels_and_quantiles(forecast)
    y = _outcome_of_each_row(forecast, outcome)
    is_median = np.isclose(levels, 0.5)
    is_lower = (levels < 0.5) & ~is_median
    share = is_lower + is_median / 2  # the median is its own pair
    weight = 2 / len(levels)
    parts = {
        "spread": weight * (q[:, ::-1] - q) @ (levels * is_lower),
        "too_high": weight * (q - y[:, None]).clip(min=0) @ share,
        "too_low": weight * (y[:, None] - q).clip(min=0) @ share[::-1],
    }
    table = pd.DataFrame(
        {"wis": 2 * pinball_loss(q, y, levels).mean(axis=1), **parts}, forecast.index
    )
    for name, low in (("in_50", 0.25), ("in_95", 0.025)):
        for lower in np.flatnonzero(np.isclose(levels, low)):  # the levels come in pairs
            table[name] = (q[:, lower] <= y) & (y <= q[:, -1 - lower])
    if np.isnan(y).any():
        flags = dict.fromkeys(table.select_dtypes(bool), "boolean")  # which can be missing
        return table.astype(flags).mask(pd.Series(np.isnan(y), table.index), axis="index")
    return table


def _levels_and_quantiles(forecast: pd.DataFrame) -> tuple[Array, Array]:
    try:
        levels, q = forecast.columns.to_numpy(float), forecast.to_numpy(float, na_value=np.nan)
    except (AttributeError, TypeError, ValueError):
        raise ValueError(
            tr(
                "A forecast must be a table of numbers, whose columns are levels such as 0.1, 0.5, 0.9."
            )
        ) from None
    is_rising = len(levels) and np.all(np.diff(levels, prepend=0) > 0)
    if not (is_rising and np.allclose(levels, 1 - levels[::-1])):
        raise ValueError(
            tr("A forecast's columns must be rising levels in pairs, such as 0.1, 0.5, 0.9.")
        )
    if not np.isfinite(q).all() or (np.diff(q, axis=1) < -1e-9).any():
        raise ValueError(
            tr("A forecast's quantiles must be numbers that never fall as the level rises.")
        )
    return levels, q


def _outcome_of_each_row(forecast: pd.DataFrame, outcome: ArrayLike) -> Array:
    if isinstance(outcome, pd.Series) and not outcome.index.equals(forecast.index):
        if outcome.index.has_duplicates:
            raise ValueError(tr("outcome has a label more than once. Give one value for each row."))
        by_label = outcome.set_axis(outcome.index.to_flat_index())
        outcome = by_label.reindex(forecast.index.to_flat_index())
    try:
        y = np.atleast_1d(np.asarray(outcome, float))
    except (TypeError, ValueError):
        raise ValueError(tr("outcome must hold numbers. Convert it with pd.to_numeric.")) from None
    if y.shape != (len(forecast),) or np.isinf(y).any():
        raise ValueError(
            tr(
                "The forecast has {rows:,} row(s). outcome must be a series or a list "
                "with one finite number for each.",
                rows=len(forecast),
            )
        )
    if unknown := int(np.isnan(y).sum()):
        if unknown == len(y):
            raise ValueError(
                tr(
                    "outcome has a value for none of the forecast's rows. A series is matched by its "
                    "labels: give it the forecast's index, or give a list in the order of the rows."
                )
            )
        warnings.warn(
            tr(
                "{unknown:,} of {total:,} outcomes are unknown, and those rows have no score. "
                "Compare forecasts on the same rows only.",
                unknown=unknown,
                total=len(y),
            ),
            stacklevel=3,
        )
    return y


def weekly_counts(totals: pd.DataFrame, name: str = "deaths") -> pd.DataFrame:
    """Repaired counts for each whole week from Sunday to Saturday, from cumulative totals.

    A missing day's counts are in the next report. A week that no report completes is NaN.
    """
    new = daily_counts(pd.DataFrame(by_day(totals, name)))
    # The first total may hold any amount of the past, so no week includes the first day.
    ends = [day for day in np.flatnonzero(new.index.day_of_week == SATURDAY) if day >= 7]
    counts = new.fillna(0).where(new.bfill().notna()).to_numpy()
    sums = np.reshape([counts[end - 6 : end + 1].sum(axis=0) for end in ends], (-1, new.shape[1]))
    return pd.DataFrame(sums, pd.DatetimeIndex(new.index[ends], freq="W-SAT"), new.columns)


def require_saturday(totals: pd.DataFrame, name: str) -> pd.DataFrame:
    """Cumulative counts, a column for each region, checked to be known on a final Saturday."""
    table = pd.DataFrame(by_day(totals, name))
    if table.index[-1].day_name() != "Saturday":
        day = formatted(table.index[-1], "%A")
        raise ValueError(tr("{name} ends on a {day}. Cut it at a Saturday.", name=name, day=day))
    silent = table.columns[table.iloc[-1].isna()]
    if len(silent):
        raise ValueError(
            tr(
                "{name} has no total for {region} on the last day. Drop it, or fill it in.",
                name=name,
                region=silent[0],
            )
        )
    require_cumulative(table, name)
    return table


def as_forecast(quantiles: ArrayLike, regions: Iterable[Any], origin: pd.Timestamp) -> pd.DataFrame:
    """Label an array of regions × weeks ahead × `LEVELS`."""
    array = np.asarray(quantiles, dtype=float)
    saturdays = pd.date_range(origin, periods=array.shape[1] + 1, freq="W-SAT")[1:]
    index = pd.MultiIndex.from_product([list(regions), saturdays], names=["region", "week"])
    return pd.DataFrame(array.reshape(len(index), -1), index, list(LEVELS))


def baseline_forecast(cases: pd.DataFrame, deaths: pd.DataFrame, *, weeks: int = 4) -> pd.DataFrame:
    """The Forecast Hub's baseline: a random walk from the last week, floored at zero.

    Its steps are all past weekly changes and their negatives. `cases` is not used. The sum of the
    steps is found by convolution, so nothing is random.
    """
    require_whole(1, 52, weeks=weeks)
    weekly = weekly_counts(require_saturday(deaths, "deaths"))
    if len(weekly) < 2:
        raise ValueError(
            tr("The baseline needs 2 whole weeks of deaths, and there are {has}.", has=len(weekly))
        )
    quantiles = np.zeros((weekly.shape[1], int(weeks), len(LEVELS)))
    for region, history in enumerate(weekly.to_numpy().T):
        sizes = np.abs(np.diff(history))
        unit = max(1, np.ceil(sizes.max() / 5000))  # whole deaths, unless the changes are huge
        sizes = np.round(sizes / unit).astype(int)
        step = np.bincount(sizes.max() + np.append(sizes, -sizes)) / (2 * len(sizes))
        # A sum's Fourier transform is the product of its steps'. The length leaves room for them all.
        length = 2 ** (int(weeks) * len(step)).bit_length()
        transform = np.fft.rfft(step, length)
        for week in range(int(weeks)):
            walk = np.fft.irfft(transform ** (week + 1))[: (week + 1) * (len(step) - 1) + 1].clip(
                min=0
            )
            change = np.searchsorted(walk.cumsum(), np.array(LEVELS) - 1e-9) - len(walk) // 2
            quantiles[region, week] = history[-1] + unit * (change - change[::-1]) / 2
    return as_forecast(quantiles.clip(min=0), weekly.columns, weekly.index[-1])


def evaluate(
    forecaster: Forecaster, cases: pd.DataFrame, deaths: pd.DataFrame, origins: Iterable[Any]
) -> pd.DataFrame:
    """Score `forecaster(cases, deaths)` from each origin, showing it nothing after that day.

    Rows are indexed by (origin, region, week). A week is left out if its deaths are unknown: that
    is, if the region has no total on its Saturday, or on the Saturday before.
    """
    outcomes = _known_weeks(deaths)
    by_day(cases, "cases")  # refuses what is not indexed by date
    scores = {}
    for origin in (as_day(day, tr("Each origin")) for day in origins):
        shown = _known_on(origin, cases, "cases"), _known_on(origin, deaths, "deaths")
        forecast = forecaster(*shown)
        _require_fair(forecast, origin, outcomes)
        forecast = forecast[forecast.index.isin(outcomes.index)]
        ahead = (pd.DatetimeIndex(forecast.index.get_level_values(1)) - origin).days // 7
        scores[origin] = score(forecast, outcomes).assign(horizon=ahead)
    if not any(len(table) for table in scores.values()):
        raise ValueError(
            tr(
                "No forecast is for a region and a week whose deaths are known. Choose earlier "
                "origins, and label each forecast with the columns of deaths and with Saturdays."
            )
        )
    return pd.concat(scores, names=["origin"])


def _known_weeks(deaths: pd.DataFrame) -> pd.Series:
    """Deaths by (region, week), for the weeks that have a total at both ends."""
    totals = pd.DataFrame(by_day(deaths, "deaths"))
    require_cumulative(totals, "deaths")
    totals = totals.apply(without_unconfirmed)
    weekly = weekly_counts(totals)
    is_known = totals.notna() & totals.shift(7).notna()
    return weekly.where(is_known.loc[weekly.index]).unstack().dropna()


def _known_on(origin: pd.Timestamp, totals: pd.DataFrame, name: str) -> pd.DataFrame:
    ordered = in_date_order(totals, name)
    return ordered.iloc[: (last_days(ordered) <= origin).sum()].copy()


def _require_fair(forecast: pd.DataFrame, origin: pd.Timestamp, outcomes: pd.Series) -> None:
    """A sum of scores would reward a forecast of the past, and one that leaves regions out."""
    is_table = isinstance(forecast, pd.DataFrame) and forecast.index.nlevels == 2
    if not is_table or forecast.index.levels[1].inferred_type not in ("datetime64", "date"):
        raise ValueError(
            tr("A forecaster must return a table by (region, week). as_forecast makes one.")
        )
    weeks = pd.DatetimeIndex(forecast.index.get_level_values(1))
    if (weeks <= origin).any() or forecast.index.has_duplicates:
        raise ValueError(
            tr(
                "The forecast from {origin:%Y-%m-%d} has a week that had already ended, or has a "
                "week twice. Give one row for each region and each later Saturday.",
                origin=origin,
            )
        )
    scorable = outcomes.index[outcomes.index.get_level_values(1).isin(weeks)]
    if len(absent := scorable.difference(forecast.index, sort=False)):
        warnings.warn(
            tr(
                "The forecaster leaves out {region!r}, in some weeks or in all. "
                "Compare forecasts on the same rows only.",
                region=absent[0][0],
            ),
            stacklevel=3,
        )
