"""The daily chain-binomial SEIR model of the Coletivo Covid-19BR (2020), section II."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from epicourse.counts.checks import (
    require_not_negative,
    require_positive,
    require_room,
    require_whole,
)
from epicourse.language import tr

MOST_CELLS = 5_000_000  # days × runs, which takes about 400 MB


def lognormal_between(
    low: float, high: float, size: int, seed: int | np.random.Generator
) -> NDArray[np.float64]:
    """Draws from the lognormal distribution whose middle 95% runs from `low` to `high`."""
    require_positive(low=low, high=high)
    if low > high:
        raise ValueError(
            tr(
                "An interval must be given as (low, high), not ({low!s}, {high!s}).",
                low=low,
                high=high,
            )
        )
    centre, spread = np.log(low * high) / 2, np.log(high / low) / (2 * 1.959964)
    return np.random.default_rng(seed).lognormal(centre, spread, size)


def stochastic_seir(
    r0: ArrayLike,
    incubation: ArrayLike,
    infectious_period: ArrayLike,
    *,
    population: int,
    exposed: ArrayLike,
    infectious: ArrayLike,
    removed: ArrayLike = 0,
    days: int,
    runs: int,
    seed: int | np.random.Generator,
) -> pd.DataFrame:
    """Many runs at once. `result["I"]` has a row per day and a column per run.

    Each day a person leaves S with probability 1 − exp(−r0·γ·I/N), E with 1 − exp(−σ) and I with
    1 − exp(−γ), where σ and γ are one over the two periods. Beside S, E, I and R there are
    `onsets`, the day's moves from E to I. Each parameter may have one value for each run.
    """
    require_not_negative(r0=r0, exposed=exposed, infectious=infectious, removed=removed)
    require_positive(incubation=incubation, infectious_period=infectious_period)
    require_whole(1, 10**15, population=population, days=days, runs=runs)
    days, runs = int(days), int(runs)
    if days * runs > MOST_CELLS or days > 100_000:
        raise ValueError(
            tr(
                "{runs:,} runs of {days:,} days is too many. Keep their product under {most_cells:,}.",
                runs=runs,
                days=days,
                most_cells=MOST_CELLS,
            )
        )

    def each_run(value: ArrayLike) -> Any:
        if np.shape(value) not in ((), (runs,)):
            raise ValueError(
                tr("Give each parameter one value, or one for each of the {runs} runs.", runs=runs)
            )
        return np.broadcast_to(np.asarray(value, dtype=float), runs)

    E, I, R = (each_run(people).round() for people in (exposed, infectious, removed))
    require_room(population - E - I - R)
    sigma, gamma = 1 / each_run(incubation), 1 / each_run(infectious_period)
    contact = each_run(r0) * gamma / population
    falls_ill, recovers = -np.expm1(-sigma), -np.expm1(-gamma)

    rng = np.random.default_rng(seed)
    path = np.zeros((days + 1, 5, runs), dtype=np.int64)
    path[0, :4] = population - E - I - R, E, I, R
    for day in range(days):
        S, E, I, R, _ = path[day]
        infections = rng.binomial(S, -np.expm1(-contact * I))
        onsets, exits = rng.binomial(E, falls_ill), rng.binomial(I, recovers)
        path[day + 1, :4] = S - infections, E + infections - onsets, I + onsets - exits, R + exits
        path[day + 1, 4] = onsets
    columns = pd.MultiIndex.from_product(
        [["S", "E", "I", "R", "onsets"], range(runs)], names=[None, "run"]
    )
    return pd.DataFrame(path.reshape(days + 1, -1), columns=columns, copy=False).rename_axis("day")
