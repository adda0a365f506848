"""From cases to beds, in the six links of the Coletivo Covid-19BR (2020):

cases → Rt → share reported → future infections → admissions → beds

It gives scenarios: what follows if transmission stays as measured, or changes as planned. They are
not forecasts. For those, see `forecast_beds` and `forecast_no_change`.
"""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from epicourse.counts.checks import (
    require_not_negative,
    require_positive,
    require_share,
    require_whole,
)
from epicourse.counts.series import spread
from epicourse.estimate.underreporting import DELAY_MEAN, DELAY_SD, IFR, known_outcomes
from epicourse.language import tr
from epicourse.models.disease import COVID_19
from epicourse.outlook.projection import growth_rate
from epicourse.outlook.renewal import carry_on, rt_paths
from epicourse.outlook.unit import Unit, draw_luck, run_unit

SHARE_DAYS = 56
MOST_INFECTED = 0.8  # of the population; a share reported that implies more is raised
NO_LIMIT = 10**9
SCALE_SD = 0.1  # sd of ln(admissions for each infection), where it is set by today's patients


@dataclass(frozen=True)
class Assumptions:
    """Times are in days. The first five are a planner's choices, and the rest are the model's.

    By default Rt is held, apart from new immunity, and the disease is COVID-19.
    """

    transmission: float = 1.0  # multiplies Rt, from `change_after` days on
    ward_beds: int = NO_LIMIT
    icu_beds: int = NO_LIMIT
    more_icu_beds: int = 0
    more_beds_after: int = 14

    # With other values of these three, the result no longer follows its own Rt.
    trust: float = 1.0  # the share of a change in reported cases that is taken to be real
    half_life: float = math.inf  # of Rt's distance from 1
    drift: float = 0.0  # daily sd of ln Rt

    admitted: float = cast(float, COVID_19.admitted)  # share of infections
    direct_icu: float = cast(float, COVID_19.direct_icu)  # share of admissions
    ward_stay: float = cast(float, COVID_19.ward_stay)
    icu_stay: float = cast(float, COVID_19.icu_stay)
    si_mean: float = COVID_19.si_mean
    si_sd: float = COVID_19.si_sd
    doubt: float = 0.5  # sd of ln(share admitted), where today's patients are not known
    change_after: int = 0  # until a change in transmission shows in the counts

    def __post_init__(self) -> None:
        require_positive(half_life=1 if self.half_life == math.inf else self.half_life)
        require_positive(admitted=self.admitted, ward_stay=self.ward_stay, icu_stay=self.icu_stay)
        require_not_negative(transmission=self.transmission, drift=self.drift, doubt=self.doubt)
        require_share(trust=self.trust, admitted=self.admitted, direct_icu=self.direct_icu)
        require_whole(0, NO_LIMIT, ward_beds=self.ward_beds, icu_beds=self.icu_beds)
        require_whole(0, NO_LIMIT, more_icu_beds=self.more_icu_beds)
        require_whole(0, 365, more_beds_after=self.more_beds_after, change_after=self.change_after)

    def beds(self, unit: str, days: int) -> np.ndarray:
        """The beds of "ward" or "icu" on each of the coming days."""
        if unit == "ward":
            return np.full(days, float(self.ward_beds))
        return self.icu_beds + 1.0 * self.more_icu_beds * (np.arange(days) >= self.more_beds_after)

    def share_and_stay(self, unit: str) -> tuple[float, float]:
        """The share of infections that enter a unit, and their mean stay in it."""
        if unit == "icu":
            return self.admitted * self.direct_icu, self.icu_stay
        return self.admitted * (1 - self.direct_icu), self.ward_stay


@dataclass(frozen=True, eq=False, repr=False)
class Today:
    """The past that all scenarios share. `ward` and `icu` are the patients in bed, where known.

    With `from_level`, the future starts from the last value of `infections`, as if `rt` had held
    for a generation. Otherwise `rt` acts on the last days as they are, and the first may jump.
    """

    infections: pd.Series
    share: float  # of infections that are reported now
    rt: float
    rt_sd: float
    population: int
    ward: float | None = None
    icu: float | None = None
    from_level: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Each table has a row for each future day and a column for each run."""

    assumptions: Assumptions
    cases: pd.DataFrame
    ward: pd.DataFrame
    ward_queue: pd.DataFrame
    icu: pd.DataFrame
    icu_queue: pd.DataFrame

    def need(self, unit: str) -> pd.DataFrame:
        """The patients of "ward" or "icu", in bed or waiting."""
        return getattr(self, unit) + getattr(self, f"{unit}_queue")

    def beds_run_out(self, unit: str) -> pd.Series:
        """For each run, the first day on which a patient waits, or NaT."""
        waiting = getattr(self, f"{unit}_queue") > 0
        return waiting.idxmax().where(waiting.any())


def share_over_time(
    new_cases: pd.Series,
    new_deaths: pd.Series,
    *,
    ifr: float = IFR,
    delay: tuple[float, float] = (DELAY_MEAN, DELAY_SD),
) -> pd.Series:
    """The share reported on each day, from the deaths and known outcomes of the eight weeks around it."""
    cases = spread(new_cases)
    deaths = spread(new_deaths).reindex(cases.index, fill_value=0)
    window = {"window": SHARE_DAYS, "center": True, "min_periods": 1}
    outcomes = known_outcomes(cases, delay_mean=delay[0], delay_sd=delay[1])
    dead, known = (counts.rolling(**window).sum() for counts in (deaths, outcomes))
    share = (ifr * known / dead).where((dead >= 5) & (known >= dead))
    if share.isna().all():
        raise ValueError(
            tr("No eight weeks have five deaths, so the share reported cannot be estimated.")
        )
    return share.bfill().ffill().clip(upper=1).rename("share")


def past_infections(new_cases: pd.Series, share: pd.Series | float, population: int) -> pd.Series:
    """Cases, as the mean of the last seven days, over the share reported."""
    cases = spread(new_cases).rolling(7, min_periods=1).mean()
    if isinstance(share, pd.Series):
        share = share.reindex(cases.index).ffill().bfill()
    infections = cases / share
    return infections * min(1, MOST_INFECTED * population / max(infections.sum(), 1))


def patients_implied(infections: pd.Series, share: float, stay: float) -> float:
    """Today's patients in a unit with no lack of beds, if `share` of the infections went there."""
    still_there = (1 - min(1, 1 / stay)) ** np.arange(len(infections))
    return float(share * infections.to_numpy()[::-1] @ still_there)


def run_chain(
    today: Today, assumptions: Assumptions, *, days: int = 28, runs: int = 200, seed: int
) -> Scenario:
    """One scenario, in `runs` that each draw their own Rt, admissions and discharges.

    The infections follow the renewal equation (see `renewal.py`), a share of them is admitted, and
    each patient leaves with the chance 1/stay a day. Scenarios with one `seed` share every draw.
    A run's cases are those expected at its Rt, so reports will scatter more widely.
    """
    require_whole(1, 365, days=days)
    require_whole(1, 5000, runs=runs)
    a, days, rng = assumptions, int(days), np.random.default_rng(seed)
    level = max(today.infections.iloc[-14:].mean(), 1e-9)
    past = level * (today.infections / level) ** a.trust
    rt = rt_paths(
        today.rt**a.trust,
        today.rt_sd * a.trust,
        half_life=a.half_life,
        drift=a.drift,
        days=days,
        runs=runs,
        rng=rng,
    )
    change = np.where(np.arange(days) < a.change_after, 1, a.transmission)
    infections = carry_on(
        _steady_approach(past, today.rt**a.trust, a) if today.from_level else past,
        change[:, None] * rt,
        susceptible_today=max(today.population - today.infections.sum(), 1),
        si_mean=a.si_mean,
        si_sd=a.si_sd,
    )
    ward = _unit("ward", today.ward, past, infections.to_numpy(), a, rng)
    icu = _unit("icu", today.icu, past, infections.to_numpy(), a, rng)
    tables = (ward.in_bed, ward.waiting, icu.in_bed, icu.waiting)
    return Scenario(
        a, infections * today.share, *(pd.DataFrame(t, infections.index) for t in tables)
    )


def _steady_approach(past: pd.Series, rt: float, a: Assumptions) -> pd.Series:
    """Infections that reach today's level at the rate of growth that `rt` implies."""
    r = growth_rate(rt, si_mean=a.si_mean, si_sd=a.si_sd)
    days = int(a.si_mean + 8 * a.si_sd) + 2
    values = past.iloc[-1] * np.exp(-r * np.arange(days)[::-1])
    return pd.Series(values, pd.date_range(end=past.index[-1], periods=days))


def _unit(
    name: str,
    known: float | None,
    past: pd.Series,
    infections: np.ndarray,
    a: Assumptions,
    rng: np.random.Generator,
) -> Unit:
    """Known patients set both the start and the scale of admissions. Otherwise both are in doubt."""
    days, runs = infections.shape
    share, stay = a.share_and_stay(name)
    implied = patients_implied(past, share, stay)
    error, luck = rng.standard_normal(runs), draw_luck(days, runs, rng)
    if known is None:
        scale = np.exp(a.doubt * error)
        start = np.round(implied * scale)
    else:
        ward, icu = tr("The patients in the ward today"), tr("The patients in the icu today")
        require_whole(0, NO_LIMIT, **{ward if name == "ward" else icu: known})
        # One more on each side keeps an empty unit from scaling all admissions to nothing.
        scale = (
            (known + 1) / (implied + 1) * np.exp(np.hypot(SCALE_SD, (known + 1) ** -0.5) * error)
        )
        start = np.full(runs, float(known))
    return run_unit(
        scale * share * infections, beds=a.beds(name, days), start=start, stay=stay, luck=luck
    )
