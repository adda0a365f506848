"""From recent cases to many possible futures: Rt's posterior feeds the stochastic SEIR."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from epicourse.counts.checks import (
    require_not_negative,
    require_positive,
    require_share,
    require_whole,
)
from epicourse.counts.series import spread
from epicourse.language import tr
from epicourse.models.delays import serial_interval
from epicourse.models.disease import COVID_19
from epicourse.models.stochastic import MOST_CELLS, lognormal_between, stochastic_seir

Vector = NDArray[np.float64]

INCUBATION, INFECTIOUS_PERIOD = (4.1, 7.0), (10.0, 14.0)  # 95% intervals, in days


@dataclass(frozen=True, eq=False, repr=False)
class Projection:
    """A row for each future day, a column for each run. `new_cases` are the `onsets` reported."""

    onsets: pd.DataFrame
    new_cases: pd.DataFrame


def growth_rate(
    rt: ArrayLike, *, si_mean: float = COVID_19.si_mean, si_sd: float = COVID_19.si_sd
) -> NDArray[np.float64]:
    """The r per day that solves 1/Rt = Σ w(s)·exp(−r·s), between −0.5 and 1."""
    weights = serial_interval(si_mean, si_sd, int(si_mean + 8 * si_sd) + 2)
    r = np.linspace(-0.5, 1, 1501)
    return np.interp(rt, 1 / (np.exp(-np.outer(r, np.arange(len(weights)))) @ weights), r)  # type: ignore[arg-type]


def project(
    new_cases: pd.Series,
    *,
    rt: float,
    rt_sd: float,
    population: int,
    reported_share: float,
    days: int,
    seed: int,
    runs: int = 1000,
    method: Literal["matched", "note"] = "matched",
    incubation: tuple[float, float] = INCUBATION,
    infectious_period: tuple[float, float] = INFECTIOUS_PERIOD,
    si_mean: float = COVID_19.si_mean,
    si_sd: float = COVID_19.si_sd,
    rt_so_far: float | None = None,
) -> Projection:
    """Carry the epidemic on from its last day. Each run draws its own Rt and its own two periods.

    The method "note" uses Rt as the model's r0, as the Coletivo did. "matched" picks the r0 with
    which the model grows at the rate that Rt implies for the serial interval. No r0 can make the
    infectious dwindle faster than they recover, about 8% a day. For a policy that changes Rt
    today, `rt_so_far` is the value that the people already infected arose under.
    """
    require_positive(rt=rt, population=population, reported_share=reported_share)
    require_not_negative(rt_sd=rt_sd)
    require_share(reported_share=reported_share)
    require_whole(1, MOST_CELLS, runs=runs)
    if method not in ("matched", "note"):
        raise ValueError(tr('method must be "matched" or "note", not {method!r}.', method=method))
    infections = spread(new_cases) / reported_share
    if len(infections) < 7:
        raise ValueError(
            tr("A projection needs 7 days of cases, and there are {has}.", has=len(infections))
        )
    so_far = infections.sum()
    if so_far >= population:
        raise ValueError(
            tr(
                "With {reported_share:.1%} reported, there would be more infections than people. "
                "Raise reported_share, or check the population.",
                reported_share=reported_share,
            )
        )

    rng = np.random.default_rng(seed)
    reproduction = rng.gamma((rt / rt_sd) ** 2, rt_sd**2 / rt, runs) if rt_sd else np.full(runs, rt)
    latent = lognormal_between(*incubation, runs, rng)
    period = lognormal_between(*infectious_period, runs, rng)
    if method == "note":
        start = _start_as_in_the_note(infections, reproduction, latent, period, population)
    else:
        interval = {"si_mean": si_mean, "si_sd": si_sd}
        until_today = np.exp(growth_rate(reproduction * ((rt_so_far or rt) / rt), **interval))
        from_today = np.exp(growth_rate(reproduction, **interval))
        start = _matched_start(infections, until_today, from_today, latent, period, population)

    paths = stochastic_seir(
        start.r0,
        latent,
        period,
        population=population,
        days=days,
        runs=runs,
        seed=rng,
        exposed=start.exposed,
        infectious=start.infectious,
        removed=np.floor(so_far - start.infectious),
    )
    future = pd.date_range(infections.index[-1], periods=days + 1, name="date")[1:]
    onsets = paths["onsets"].iloc[1:].set_axis(future)
    reported = pd.DataFrame(rng.binomial(onsets, reported_share), future, onsets.columns)
    return Projection(onsets, reported)


@dataclass(frozen=True)
class _Start:
    """Where each run begins."""

    r0: Vector
    exposed: Vector
    infectious: Vector


def _start_as_in_the_note(
    infections: pd.Series, rt: Vector, latent: Vector, period: Vector, population: int
) -> _Start:
    """I is the infections of one infectious period, and E one incubation's worth of recent ones."""
    so_far, recent = infections.sum(), infections.iloc[-7:].mean()
    in_last_days = np.append(0, infections.to_numpy()[::-1].cumsum())
    E = np.floor((recent * latent).clip(max=population - so_far))
    I = np.floor(np.interp(period, np.arange(len(in_last_days)), in_last_days).clip(max=so_far))
    return _Start(rt, E, I)


def _matched_start(
    infections: pd.Series,
    until_today: Vector,
    from_today: Vector,
    latent: Vector,
    period: Vector,
    population: int,
) -> _Start:
    """E and I as growth by the factor `until_today` a day leaves them; r0 to grow by `from_today`."""
    so_far, recent = infections.sum(), infections.iloc[-7:].mean()
    falls_ill, recovers = -np.expm1(-1 / latent), -np.expm1(-1 / period)

    def onsets_per_infectious(growth: Vector) -> Vector:
        """To grow by this factor, I must gain what it loses and the growth itself."""
        return (growth - 1 + recovers).clip(min=0.01)

    onsets_tomorrow = recent * until_today**4  # the last week's mean belongs to its middle day
    E = np.floor((onsets_tomorrow / falls_ill).clip(max=population - so_far))
    I = np.floor((onsets_tomorrow / onsets_per_infectious(until_today)).clip(max=so_far))

    infections_needed = E * (from_today - 1 + falls_ill).clip(min=0)  # to keep E on course
    # After a change of policy, I is not in the proportion to E that the new growth leads to.
    infections_needed *= onsets_per_infectious(from_today) / onsets_per_infectious(until_today)
    susceptible = (population - so_far - E).clip(min=1) / population
    return _Start(infections_needed * period / (I.clip(min=1) * susceptible), E, I)
