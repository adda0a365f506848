"""MdSIR: SIR steered by the share p of people who circulate (Gomes, Monteiro and Rocha 2020).

S' = −β(p)SI/N,   I' = β(p)SI/N − (γ + k)I,   R' = (γ + k)I,   where k is the quarantine rate.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from epicourse.counts.checks import (
    require_not_negative,
    require_positive,
    require_room,
    require_share,
    require_whole,
)
from epicourse.language import tr
from epicourse.models.compartments import final_size

Circulation = float | Callable[[Any], Any]

HUBEI_R0, HUBEI_GAMMA = 2.25, 1 / 5.5
ADHERENCE_ZONE = 0.08
# Section 3's capture: few new cases over the window, a reproduction number near 1, few infectious.
WINDOW, CASES_A_DAY, REPRODUCTION, INFECTIOUS, CAPTURED_CIRCULATION = 35, 1, 1.035, 5, 0.02
STEPS_A_DAY = 2
_Z = float(final_size(HUBEI_R0))


def circulation_beta(p: ArrayLike, *, r0: float = HUBEI_R0, gamma: float = HUBEI_GAMMA) -> Any:
    """The transmission rate per day when a share `p` of the population circulates.

    For Hubei's R0, β(p) = −γ ln(1 − pz)/(pz), with z the final size: the closed form of the
    article's polynomial. Below p = 0.08 a quadratic with the same value and slope takes it to zero.
    For another `r0` or `gamma` the whole curve is rescaled (eq. 5).
    """
    require_share(p=p)
    require_positive(r0=r0, gamma=gamma)
    share = np.asarray(p, dtype=float)
    infected = np.maximum(share, ADHERENCE_ZONE) * _Z
    reproduction = -np.log1p(-infected) / infected
    # In the zone these are the value, and 0.08 times the slope, at its edge.
    edge, rise = reproduction, 1 / (1 - infected) - reproduction
    u = share / ADHERENCE_ZONE
    curve = np.where(u < 1, (rise - edge) * u**2 + (2 * edge - rise) * u, reproduction)
    beta = (curve / HUBEI_R0 * r0 * gamma)[()]
    return pd.Series(beta, p.index) if isinstance(p, pd.Series) else beta


def smooth_step(u: Any) -> Any:
    """The cubic 3u² − 2u³, which rises from 0 to 1 and is level at both ends."""
    u = np.clip(u, 0, 1)
    return u * u * (3 - 2 * u)


def circulation_steps(
    initial: float, changes: Mapping[float, float], duration: float = 5
) -> Callable[[Any], Any]:
    """p(t) that begins a smooth move to a new level on each day in `changes`, {day: level}."""
    require_share(p=[initial, *changes.values()])
    require_positive(duration=duration)
    days = sorted(changes)
    jumps = np.diff([initial, *(changes[day] for day in days)])
    return lambda t: np.clip(
        initial + smooth_step(np.subtract.outer(t, days) / duration) @ jumps, 0, 1
    )


def integrate(
    beta: NDArray[np.float64], removal: float, S: Any, I: Any, population: float, h: float
) -> NDArray[np.float64]:
    """S and I after each Runge-Kutta step of `h` days, given β at every half step.

    Further axes of `beta`, `S` and `I` are separate epidemics, which lets a fit try many at once.
    """
    path = [(S, I)]
    pressure = beta / population
    for begin, middle, end in zip(pressure[:-2:2], pressure[1::2], pressure[2::2]):
        new_1, out_1 = begin * S * I, removal * I
        I_2 = I + h / 2 * (new_1 - out_1)
        new_2, out_2 = middle * (S - h / 2 * new_1) * I_2, removal * I_2
        I_3 = I + h / 2 * (new_2 - out_2)
        new_3, out_3 = middle * (S - h / 2 * new_2) * I_3, removal * I_3
        I_4 = I + h * (new_3 - out_3)
        new = h / 6 * (new_1 + 2 * (new_2 + new_3) + end * (S - h * new_3) * I_4)
        S, I = S - new, I + new - h / 6 * (out_1 + 2 * (out_2 + out_3) + removal * I_4)
        path.append((S, I))
    return np.array(path)


def mdsir(
    circulation: Circulation,
    *,
    population: float,
    days: int,
    k: float = 0,
    r0: float = HUBEI_R0,
    gamma: float = HUBEI_GAMMA,
    infectious: float = 1,
    capture: bool = False,
) -> pd.DataFrame:
    """Daily S, I, R, cumulative `cases` (I + R), `circulation` and `captured`.

    `circulation` is a share, or a function of an array of times. With `capture`, circulation moves
    to 0.02 from the first day on which the article's three conditions for adherence hold.
    """
    require_positive(population=population, r0=r0, gamma=gamma)
    require_not_negative(k=k, infectious=infectious)
    require_whole(1, 20_000, days=days)
    require_room(population - infectious)
    if max(r0 * gamma, gamma + k) > 5:
        raise ValueError(tr("β or γ + k is above 5 per day. Check that the rates are per day."))
    steps = STEPS_A_DAY * int(np.ceil(max(r0 * gamma, gamma + k) / 0.6))
    t = np.linspace(0, days, 2 * steps * int(days) + 1)

    def run(p: NDArray[np.float64]) -> pd.DataFrame:
        beta = circulation_beta(p, r0=r0, gamma=gamma)
        path = integrate(
            beta, gamma + k, population - infectious, infectious, population, 1 / steps
        )
        S, I = path[::steps].T
        columns = {"S": S, "I": I, "R": population - S - I, "cases": population - S}
        table = pd.DataFrame({**columns, "circulation": p[:: 2 * steps], "captured": False})
        return table.rename_axis("day")

    p = np.broadcast_to(circulation(t) if callable(circulation) else circulation, t.shape)
    require_share(circulation=p)
    result = run(p)
    stuck = (
        (result["cases"].diff(WINDOW) / WINDOW < CASES_A_DAY)
        & (circulation_beta(result["circulation"], r0=r0, gamma=gamma) / (gamma + k) < REPRODUCTION)
        & (result["I"] < INFECTIOUS)
    )
    if capture and stuck.any():  # nothing changes before that day, so running again is exact
        day = stuck.idxmax()
        result = run(p - (p - CAPTURED_CIRCULATION).clip(min=0) * smooth_step((t - day) / 5))
        result["captured"] = result.index >= day
    return result
