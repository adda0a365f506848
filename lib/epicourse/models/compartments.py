"""The deterministic compartment models of chapters 1 to 6. Time is in days, rates are per day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import odeint
from scipy.special import expit, lambertw

from epicourse.counts.checks import (
    require_not_negative,
    require_positive,
    require_room,
    require_share,
    require_whole,
)
from epicourse.language import tr

Rate = float | Callable[[float], float]
Slopes = Callable[..., Sequence[float]]
LONGEST_RUN = 200_000  # days


def solve(slopes: Slopes, start: dict[str, float], days: int, max_step: float = 0) -> pd.DataFrame:
    """Integrate `slopes(t, *state)` from `start`, giving a row for each of the days 0 to `days`.

    A `max_step` above zero keeps the solver from stepping over a short change in a rate.
    """
    require_whole(1, LONGEST_RUN, days=days)
    require_room(start["S"])
    t = np.arange(int(days) + 1)
    # The tiny atol matters: the infected can dwindle to almost nothing and then come back.
    path, report = odeint(
        lambda state, t: slopes(t, *state.tolist()),
        list(start.values()),
        t,
        rtol=1e-8,
        atol=1e-20 * sum(start.values()),
        hmax=max_step,
        mxstep=5000,
        full_output=True,
    )
    is_solved = report["message"] == "Integration successful."  # stays English: it is SciPy's
    if not is_solved or not np.isfinite(path).all():
        raise ValueError(tr("The equations could not be solved. Check that the rates are per day."))
    return pd.DataFrame(path.clip(min=0), pd.Index(t, name="day"), list(start))


def _over_time(beta: Rate) -> tuple[Callable[[float], float], float]:
    """β as a function of time, and the longest step that a solver may take with it."""
    if callable(beta):
        require_not_negative(beta=beta(0.0))
        return beta, 1.0
    require_not_negative(beta=beta)
    return (lambda t: beta), 0.0


def sir(
    beta: Rate,
    gamma: float,
    *,
    population: float,
    days: int,
    infectious: float = 1,
    omega: float = 0,
) -> pd.DataFrame:
    """SIR (Kermack and McKendrick 1927), or SIRS when immunity wanes at the rate `omega`.

    S' = −βSI/N + ωR,   I' = βSI/N − γI,   R' = γI − ωR.   `beta` may be a function of time.
    """
    require_positive(gamma=gamma, population=population)
    require_not_negative(infectious=infectious, omega=omega)
    beta_at, max_step = _over_time(beta)

    def slopes(t: float, S: float, I: float, R: float) -> Sequence[float]:
        infections = beta_at(t) * S * I / population
        return -infections + omega * R, infections - gamma * I, gamma * I - omega * R

    return solve(slopes, {"S": population - infectious, "I": infectious, "R": 0}, days, max_step)


def seir(
    beta: Rate,
    sigma: float,
    gamma: float,
    *,
    population: float,
    days: int,
    exposed: float = 1,
    infectious: float = 0,
    mu: float = 0,
) -> pd.DataFrame:
    """SEIR with births and deaths at the rate `mu` (Passarella 2020, eqs. 4-7).

    S' = μ(N − S) − βSI/N,   E' = βSI/N − (σ + μ)E,   I' = σE − (γ + μ)I,   R' = γI − μR.
    """
    require_positive(sigma=sigma, gamma=gamma, population=population)
    require_not_negative(exposed=exposed, infectious=infectious, mu=mu)
    beta_at, max_step = _over_time(beta)

    def slopes(t: float, S: float, E: float, I: float, R: float) -> Sequence[float]:
        infections = beta_at(t) * S * I / population
        return (
            mu * (population - S) - infections,
            infections - (sigma + mu) * E,
            sigma * E - (gamma + mu) * I,
            gamma * I - mu * R,
        )

    start = {"S": population - exposed - infectious, "E": exposed, "I": infectious, "R": 0}
    return solve(slopes, start, days, max_step)


@dataclass(frozen=True)
class SeirdRates:
    """The SEIRD model's constants. The defaults are Table 1 of Passarella (2020)."""

    sigma: float = 0.192  # 1 / latent period
    gamma: float = 0.313  # 1 / infectious period
    alpha: float = 0.2  # weight of the hospital branch
    lam: float = 0.143  # 1 / hospital stay
    xi: float = 0.3  # share of hospital patients who die

    def __post_init__(self) -> None:
        require_positive(sigma=self.sigma, gamma=self.gamma, lam=self.lam)
        require_share(alpha=self.alpha, xi=self.xi)

    @property
    def removal(self) -> float:
        """The rate of leaving I by any route, (1 − α)γ + αλ. R0 is β over this."""
        return (1 - self.alpha) * self.gamma + self.alpha * self.lam

    @property
    def fatality(self) -> float:
        """The share of infections that end in death, αξλ / removal."""
        return self.alpha * self.xi * self.lam / self.removal


TABLE_1 = SeirdRates()


def seird(
    beta: Rate,
    rates: SeirdRates = TABLE_1,
    *,
    population: float,
    days: int,
    exposed: float = 1,
    infectious: float = 0,
) -> pd.DataFrame:
    """SEIRD (Passarella 2020, eqs. 10-14). `beta` may be a function of time.

    S' = −βSI/N,   E' = βSI/N − σE,   I' = σE − (1 − α)γI − αλI,
    R' = (1 − α)γI + α(1 − ξ)λI,   D' = αξλI.
    """
    require_positive(population=population)
    require_not_negative(exposed=exposed, infectious=infectious)
    beta_at, max_step = _over_time(beta)
    sigma, removal, fatality = rates.sigma, rates.removal, rates.fatality

    def slopes(t: float, S: float, E: float, I: float, R: float, D: float) -> Sequence[float]:
        infections, onsets, exits = beta_at(t) * S * I / population, sigma * E, removal * I
        deaths = fatality * exits
        return -infections, infections - onsets, onsets - exits, exits - deaths, deaths

    start = {"S": population - exposed - infectious, "E": exposed, "I": infectious, "R": 0, "D": 0}
    return solve(slopes, start, days, max_step)


def logistic_r0(t: Any, r0_start: float, steepness: float, midpoint: float, r0_end: float) -> Any:
    """R0(t) = r0_end + (r0_start − r0_end) / (1 + exp(steepness · (t − midpoint))).

    Passarella (2020), eq. 19. `t` and `midpoint` are in days, `steepness` is per day.
    """
    return r0_end + (r0_start - r0_end) * expit(steepness * (midpoint - t))


def final_size(r0: ArrayLike) -> Any:
    """The share z ever infected after a tiny introduction: the root of z = 1 − exp(−R0·z)."""
    require_not_negative(r0=r0)
    r = np.asarray(r0, dtype=float)
    spreads = r > 1 + 1e-7  # closer to 1, rounding puts the argument past W's branch point
    r = np.where(spreads, r, 2.0)
    return np.where(spreads, 1 + lambertw(-r * np.exp(-r)).real / r, 0.0)[()]
