"""Patients in bed, by the simple rule that a planner should try first.

With x = ln(census + OFFSET), today's x moves on at the mean of two growth rates, the census's and
the inflow's, each over the last week. That growth fades by DAMPING a day:

    x(t + h) = x(t) + g·(d + d² + ... + dʰ)

The band is Student's t, scaled by the rule's own recent misses at the same horizon.
"""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit  # Student's t quantiles; scipy.stats is slow to import

from epicourse.counts.checks import require_whole
from epicourse.counts.falls import TO_CONFIRM
from epicourse.counts.series import daily
from epicourse.language import tr
from epicourse.outlook.scoring import LEVELS

Table = NDArray[np.float64]  # a row for each day, a column for each region

OFFSET = 5  # patients; keeps a small unit's ups and downs from looking like fast growth
DAMPING = 0.9
FASTEST = 0.05  # growth a day
MEMORY = 120  # past forecasts whose misses set the band
FREEDOM = 4  # of Student's t; with 4, the mean miss is the scale
FEWEST_DAYS, FARTHEST = 14, 90


def forecast_beds(
    census: pd.Series | pd.DataFrame, inflow: pd.Series | pd.DataFrame, *, days: int = 28
) -> pd.DataFrame:
    """Quantiles of the patients in bed, by (region, date), with a column for each of `LEVELS`.

    Both arguments are daily: two series, or two tables with a column for each region. `inflow` is
    whatever leads the census, such as admissions or new cases. The forecast starts from the
    census's last day, and uses nothing later. A missing day of either is bridged. So is a census
    that halves or doubles overnight, such as a 0 for "not reported", until later days confirm it.
    """
    require_whole(1, FARTHEST, days=days)
    beds, arrivals = _aligned(census, inflow)
    x = np.log(beds.to_numpy() + OFFSET)
    growth = _growth(x, arrivals)
    steps = np.cumsum(DAMPING ** np.arange(1, days + 1))

    centre = x[-1][:, None] + growth[-1][:, None] * steps  # regions × days ahead
    logs = centre[..., None] + _scales(x, growth, steps)[..., None] * stdtrit(FREEDOM, LEVELS)
    quantiles = (np.exp(logs) - OFFSET).clip(min=0)
    future = pd.date_range(beds.index[-1], periods=int(days) + 1)[1:]
    index = pd.MultiIndex.from_product([beds.columns, future], names=["region", "date"])
    return pd.DataFrame(quantiles.reshape(len(index), -1), index, list(LEVELS))


def _growth(x: Table, arrivals: pd.DataFrame) -> Table:
    """For each day, the growth that a forecast made then would have used."""
    week = np.log(7 * arrivals.rolling(7, min_periods=4).mean() + OFFSET)
    rates = np.stack([pd.DataFrame(x).diff(7) / 7, week.diff(7) / 7]).clip(-FASTEST, FASTEST)
    return np.nansum(rates, axis=0) / np.isfinite(rates).sum(axis=0).clip(min=1)


def _scales(x: Table, growth: Table, steps: NDArray[np.float64]) -> Table:
    """The mean size of past misses, by region and days ahead.

    Two weeks of imagined misses are added, for a history that is short or has been calm: growth
    that is wrong by half of FASTEST, and the chance in a count of today's size.
    """
    scales = []
    for ahead, step in enumerate(steps, start=1):
        origins = slice(max(7, len(x) - ahead - MEMORY), max(7, len(x) - ahead))
        misses = np.abs(x[ahead:][origins] - x[origins] - growth[origins] * step)
        imagined = np.hypot(FASTEST / 2 * step, np.sqrt(min(ahead, 7) / 7 / np.exp(x[-1])))
        total = np.nansum(misses, axis=0) + FEWEST_DAYS * imagined
        scales.append(total / (np.isfinite(misses).sum(axis=0) + FEWEST_DAYS))
    return np.maximum.accumulate(scales, axis=0).T


def _without_slips(census: pd.Series) -> pd.Series:
    """The census with NaN for sudden jumps that do not last. Zeros confirm nothing."""
    reports = census.dropna()
    counts, days = reports.to_numpy(), np.flatnonzero(census.notna())
    if not _is_jump(counts[:-1], counts[1:], np.diff(days)).any():
        return census
    is_slip, sound = np.zeros(len(counts), bool), 0
    for day in range(1, len(counts)):
        after_a_gap = days[day] - days[day - 1] > TO_CONFIRM  # too long to call anything sudden
        if after_a_gap or not _is_jump(counts[sound], counts[day], days[day] - days[sound]):
            sound = day
        elif day - sound >= TO_CONFIRM and counts[day - TO_CONFIRM + 1 : day + 1].all():
            is_slip[day - TO_CONFIRM + 1 : day], sound = False, day
        else:
            is_slip[day] = True
    if is_slip[-1]:
        warnings.warn(
            tr(
                "The census of {name!r} jumps from {before:,.0f} to {after:,.0f} "
                "after {day:%Y-%m-%d}. That was taken for a slip of reporting, and "
                "the forecast starts from the earlier count. Check the last days.",
                name=census.name,
                before=counts[sound],
                after=counts[-1],
                day=reports.index[sound],
            ),
            stacklevel=4,
        )
    return census.mask(census.index.isin(reports.index[is_slip]))


def _is_jump(before: Table, after: Table, days: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Whether a census changed by far more than chance, and than any epidemic, would change it."""
    beyond_chance = np.abs(after - before) > 5 * np.sqrt(np.maximum(before, after))
    factor = np.abs(np.log((after + OFFSET) / (before + OFFSET)))
    return beyond_chance & (factor > np.log(2) + 2 * FASTEST * (days - 1))


def _aligned(
    census: pd.Series | pd.DataFrame, inflow: pd.Series | pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    beds, arrivals = pd.DataFrame(daily(census, "census")), pd.DataFrame(daily(inflow, "inflow"))
    if isinstance(inflow, pd.Series) and beds.shape[1] == 1:
        arrivals.columns = beds.columns
    if absent := [region for region in beds if region not in arrivals]:
        raise ValueError(
            tr("inflow has no column for {region!r}. Give one for each region.", region=absent[0])
        )
    beds = beds.loc[: beds.last_valid_index()]
    if not beds.index.isin(arrivals.index).any():
        raise ValueError(
            tr("census and inflow have no day in common. Give them for the same days.")
        )
    for region in beds.columns:
        beds[region] = reports = _without_slips(beds[region])
        if len(reports.loc[reports.first_valid_index() :]) < FEWEST_DAYS or reports.count() < 2:
            raise ValueError(
                tr(
                    "The forecast needs {fewest_days} days of the census of {region!r}.",
                    fewest_days=FEWEST_DAYS,
                    region=region,
                )
            )
        if reports.iloc[-7:].isna().all():
            raise ValueError(
                tr(
                    "{region!r} has no census in the last week, or only a sudden run of zeros. "
                    "Drop it, or fill it in.",
                    region=region,
                )
            )
    bridged = beds.interpolate(limit_area="inside").ffill()
    return bridged, arrivals[beds.columns].reindex(beds.index)
