"""The share of infections that is reported, from a delay-adjusted case fatality ratio.

Nishiura et al. (2009) and Russell et al. (2020), as used by the Coletivo Covid-19BR (2020).
"""

from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from epicourse.counts.checks import require_positive, require_share
from epicourse.counts.series import daily, spread
from epicourse.language import tr
from epicourse.models.delays import lognormal_delay
from epicourse.models.disease import COVID_19

IFR = cast(float, COVID_19.ifr)
IFR_INTERVAL = cast(tuple[float, float], COVID_19.ifr_interval)
DELAY_MEAN, DELAY_SD = cast(tuple[float, float], COVID_19.death_delay)
FEWEST_DEATHS = 5  # below this the Coletivo fell back on a larger region


@dataclass(frozen=True)
class ReportedFraction:
    """`fraction` of infections reported, with a 95% interval from `low` to `high`."""

    fraction: float
    low: float
    high: float
    adjusted_cfr: float
    naive_cfr: float
    deaths: float
    notes: tuple[str, ...]


def known_outcomes(
    new_cases: pd.Series, *, delay_mean: float = DELAY_MEAN, delay_sd: float = DELAY_SD
) -> pd.Series:
    """Σ f(j)·cases(t − j): the deaths that day t would have if every case were fatal.

    Where most days have no report, as in weekly counts, each report is first shared
    among its days. In daily counts, a missing day's cases stay in the next report.
    """
    cases = _each_day(daily(new_cases, "new_cases"))
    weights = lognormal_delay(delay_mean, delay_sd, len(cases))
    return pd.Series(np.convolve(cases, weights)[: len(cases)], cases.index, name="known_outcomes")


def reported_fraction(
    new_cases: pd.Series,
    new_deaths: pd.Series,
    *,
    ifr: float = IFR,
    ifr_interval: tuple[float, float] | None = None,
    delay_mean: float = DELAY_MEAN,
    delay_sd: float = DELAY_SD,
    last_days: int | None = None,
) -> ReportedFraction:
    """IFR / adjusted CFR, where adjusted CFR = deaths / cases with a known outcome.

    The interval joins the Poisson error of the deaths and `ifr_interval`, which by default is as
    wide, relative to `ifr`, as Verity's. `last_days` counts only the latest deaths and outcomes.
    """
    ifr_low, ifr_high = ifr_interval or (ifr * end / IFR for end in IFR_INTERVAL)
    require_share(ifr=ifr)
    require_positive(ifr=ifr, ifr_interval=(ifr_low, ifr_high), last_days=last_days or 1)
    if not ifr_low <= ifr <= ifr_high:
        raise ValueError(tr("ifr_interval must be (low, high), with ifr between them."))
    cases, deaths = daily(new_cases, "new_cases"), daily(new_deaths, "new_deaths")
    if cases.ndim > 1 or deaths.ndim > 1 or not cases.index.equals(deaths.index):
        raise ValueError(
            tr("new_cases and new_deaths must be two series that cover the same days.")
        )
    has_gaps = cases.hasnans or deaths.hasnans
    cases, deaths = _while_both_are_known(cases, deaths)
    period = slice(-last_days if last_days else None, None)
    known = known_outcomes(cases, delay_mean=delay_mean, delay_sd=delay_sd).iloc[period].sum()
    dead, confirmed = (round(counts.iloc[period].sum(), 6) for counts in (deaths, cases))
    return fraction_from_sums(dead, known, confirmed, ifr, (ifr_low, ifr_high), has_gaps=has_gaps)


def _each_day(counts: pd.Series) -> pd.Series:
    is_daily = counts.notna().mean() > 0.5
    if is_daily or counts.isna().all():
        return counts.fillna(0)
    shared = spread(counts)
    return shared.reindex(counts.index.union(shared.index), fill_value=0)


def _while_both_are_known(cases: pd.Series, deaths: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Both by day, up to the earlier of their last reports: a later day's deaths are not zero."""
    last = min(counts.last_valid_index() or counts.index[-1] for counts in (cases, deaths))
    cases, deaths = _each_day(cases).align(_each_day(deaths), fill_value=0)
    return cases[:last], deaths[:last]


def fraction_from_sums(
    dead: float,
    known: float,
    confirmed: float,
    ifr: float = IFR,
    ifr_interval: tuple[float, float] = IFR_INTERVAL,
    *,
    has_gaps: bool = False,
) -> ReportedFraction:
    """`reported_fraction` from the numbers of deaths, known outcomes and confirmed cases."""
    ifr_low, ifr_high = ifr_interval
    if dead == 0:
        raise ValueError(tr("There are no deaths yet, so no fatality ratio. Use a larger region."))
    if dead > known:
        raise ValueError(
            tr(
                "There are more deaths ({dead:,.0f}) than cases with a known outcome ({known:,.1f}). "
                "Cases are being confirmed at or after death. Use a larger region or a later cut-off.",
                dead=dead,
                known=known,
            )
        )

    fraction = ifr * known / dead
    fewest, most = gammaincinv(dead, 0.025), gammaincinv(dead + 1, 0.975)
    # Independent relative errors add in squares, on each side separately.
    low = fraction * np.exp(-np.hypot(np.log(ifr / ifr_low), np.log(most / dead)))
    high = fraction * np.exp(np.hypot(np.log(ifr_high / ifr), np.log(dead / fewest)))
    rough = tr("With under {needs} deaths this is very rough.", needs=FEWEST_DEATHS)
    remarks = {
        rough: dead < FEWEST_DEATHS,
        tr("The adjusted CFR is below the IFR, so the share is capped at 1."): fraction > 1,
        tr("Counts of missing days were taken to be in the next report."): has_gaps,
    }
    return ReportedFraction(
        fraction=float(min(1, fraction)),
        low=float(min(1, low)),
        high=float(min(1, high)),
        adjusted_cfr=float(dead / known),
        naive_cfr=float(dead / confirmed) if confirmed else np.nan,
        deaths=float(dead),
        notes=tuple(remark for remark, applies in remarks.items() if applies),
    )
