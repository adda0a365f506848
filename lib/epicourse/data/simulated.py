"""A simulated epidemic whose truth is known, seen through a flawed reporting system.

Infections follow a renewal equation: on day t there are Poisson(Rt · Σ w_k · infections(t − k)),
with Rt = R0 · circulation(t) · S(t)/N. None of it describes a real place.
"""

from dataclasses import dataclass
from datetime import date
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from epicourse.counts.checks import require_share, require_whole
from epicourse.counts.outbreak import Outbreak, build_outbreak
from epicourse.language import tr
from epicourse.models.delays import lognormal_delay, serial_interval
from epicourse.models.disease import COVID_19

People = NDArray[np.int64]

DAYS = pd.date_range("2020-02-20", "2021-09-30", name="date")
R0 = 2.3
IFR = cast(float, COVID_19.ifr)
GENERATION = serial_interval(COVID_19.si_mean, COVID_19.si_sd, 25)
INFECTION_TO_REPORT = lognormal_delay(7, 3, 60)
REPORT_TO_DEATH = lognormal_delay(*cast(tuple[float, float], COVID_19.death_delay), 200)
# The share of the reports waiting in an office that it clears on Monday, ..., Sunday.
CLEARED = (0.45, 0.9, 0.9, 0.9, 0.9, 0.75, 0.35)
CIRCULATION = {
    "2020-02-20": 1, "2020-03-12": 1, "2020-04-02": 0.54, "2020-05-10": 0.485, "2020-06-20": 0.48,
    "2020-08-20": 0.5, "2020-10-10": 0.54, "2020-11-25": 0.59, "2021-01-20": 0.59,
    "2021-03-01": 0.7, "2021-04-05": 0.62, "2021-06-01": 0.68, "2021-09-30": 0.68,
}  # fmt: skip
ADMITTED_SHARE, ICU_SHARE, WARD_STAY, ICU_STAY = 0.03, 0.25, 7.0, 12.0
SURVEY_DAYS, SURVEY_SIZE = ("2020-05-17", "2020-06-05", "2020-06-22"), 25_000
SENSITIVITY, SPECIFICITY, DAYS_TO_ANTIBODIES = 0.85, 0.99, 14


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedEpidemic:
    """`truth` is what happened each day. The rest is what an observer would be told."""

    truth: pd.DataFrame  # circulation, rt, infections, cases, deaths
    outbreak: Outbreak
    hospital: pd.DataFrame  # admissions, ward, icu
    circulation: pd.Series  # measured, with weekends and noise
    survey: pd.DataFrame  # tested, positive, true_prevalence
    reported_share: float
    ifr: float = IFR


def simulate_epidemic(
    *,
    seed: int = 0,
    population: int = 12_000_000,
    reported_share: float = 0.1,
    until: str | date | None = None,
    mishaps: bool = False,
) -> SimulatedEpidemic:
    """Simulate 2020-02-20 to 2021-09-30. Each seed gives another course of circulation.

    With `mishaps`, the published totals also have a four-day outage from 2020-07-24, a batch of
    cases counted twice on 2020-06-10 and withdrawn two days later, and no report on 2020-05-01.
    """
    require_whole(1000, 10**10, population=population)
    require_share(reported_share=reported_share)
    rng = np.random.default_rng(seed)
    circulation = _circulation(rng)
    infections, rt = _transmit(circulation, int(population), rng)
    noticed = _delay(infections, INFECTION_TO_REPORT, rng)
    cases = rng.binomial(noticed, reported_share)
    deaths = _delay(rng.binomial(noticed, IFR), REPORT_TO_DEATH, rng)
    columns = {"circulation": circulation, "rt": rt, "infections": infections}
    truth = pd.DataFrame({**columns, "cases": cases, "deaths": deaths}, DAYS)

    totals = pd.DataFrame({"cases": _report(cases, rng), "deaths": _report(deaths, rng)}, DAYS)
    if mishaps:
        totals.loc["2020-07-24":"2020-07-27"] = totals.loc["2020-07-23"].to_numpy()
        totals.loc["2020-06-10":"2020-06-11", "cases"] += 3 * truth.loc["2020-06-10", "cases"]
        totals.loc["2020-05-01"] = np.nan
    note = tr("These counts are simulated. They describe no real place.")
    outbreak = build_outbreak(
        tr("Simulated city"), int(population), totals, until=until, notes=(note,), simulated=True
    )
    hospital = _hospital(rng.binomial(noticed, ADMITTED_SHARE), rng)
    measured = circulation * np.where(DAYS.day_of_week >= 5, 0.9, 1.04)
    measured = pd.Series(measured + rng.normal(0, 0.01, len(DAYS)), DAYS).clip(0, 1)
    survey = _survey(truth["infections"].cumsum() / population, rng)
    last = outbreak.cases.index[-1]
    return SimulatedEpidemic(
        truth[:last], outbreak, hospital[:last], measured[:last], survey[:last], reported_share
    )


def _circulation(rng: np.random.Generator) -> NDArray[np.float64]:
    levels = np.array(list(CIRCULATION.values()), dtype=float)
    levels[2:] += rng.normal(0, 0.008, len(levels) - 2)
    knots = DAYS.get_indexer(pd.to_datetime(list(CIRCULATION)))
    return PchipInterpolator(knots, levels)(np.arange(len(DAYS)))


def _transmit(
    circulation: NDArray[np.float64], population: int, rng: np.random.Generator
) -> tuple[People, NDArray[np.float64]]:
    infections, rt = np.zeros(len(DAYS), dtype=np.int64), np.zeros(len(DAYS))
    susceptible = population
    for t in range(len(DAYS)):
        rt[t] = R0 * circulation[t] * susceptible / population
        recent = infections[t::-1][: len(GENERATION)]
        imported = max(1, population / 400_000) if t < 5 else 0
        expected = rt[t] * (recent @ GENERATION[: len(recent)]) + imported
        infections[t] = min(rng.poisson(expected), susceptible)
        susceptible -= int(infections[t])
    return infections, rt


def _delay(people: People, weights: NDArray[np.float64], rng: np.random.Generator) -> People:
    """Move each person to a later day, drawn from `weights`."""
    later = np.zeros(len(people) + len(weights), dtype=np.int64)
    for lag, moved in enumerate(rng.multinomial(people, weights / weights.sum()).T):
        later[lag : lag + len(people)] += moved
    return later[: len(people)]


def _report(events: People, rng: np.random.Generator) -> NDArray[np.float64]:
    """Cumulative totals from an office that falls behind at weekends and loses nothing."""
    published, waiting = np.zeros(len(events)), 0
    for t, weekday in enumerate(DAYS.day_of_week):
        waiting += events[t]
        cleared = rng.binomial(
            waiting, rng.beta(30 * CLEARED[weekday], 30 * (1 - CLEARED[weekday]))
        )
        published[t], waiting = cleared, waiting - cleared
    return published.cumsum()


def _hospital(admissions: People, rng: np.random.Generator) -> pd.DataFrame:
    to_icu = rng.binomial(admissions, ICU_SHARE)
    census = {"admissions": admissions}
    for unit, arrivals, stay in (
        ("ward", admissions - to_icu, WARD_STAY),
        ("icu", to_icu, ICU_STAY),
    ):
        nights = np.arange(200)
        weights = np.where(nights > 0, (1 - 1 / stay) ** nights, 0)  # geometric, with mean `stay`
        census[unit] = (arrivals - _delay(arrivals, weights, rng)).cumsum()
    return pd.DataFrame(census, DAYS)


def _survey(ever_infected: pd.Series, rng: np.random.Generator) -> pd.DataFrame:
    prevalence = ever_infected.shift(DAYS_TO_ANTIBODIES)[pd.to_datetime(SURVEY_DAYS)]
    chance = SENSITIVITY * prevalence + (1 - SPECIFICITY) * (1 - prevalence)
    positive = rng.binomial(SURVEY_SIZE, chance)
    return pd.DataFrame(
        {"tested": SURVEY_SIZE, "positive": positive, "true_prevalence": prevalence}
    )
