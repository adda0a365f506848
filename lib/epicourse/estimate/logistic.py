"""Fit the SEIRD model with a logistic R0(t) to deaths (Passarella 2020, section 6)."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.integrate import odeint
from scipy.optimize import least_squares
from scipy.special import kl_div

from epicourse.counts.checks import require_not_negative, require_positive, require_whole
from epicourse.counts.dates import as_day, days_since
from epicourse.counts.repairs import daily_counts
from epicourse.counts.series import running_total
from epicourse.language import tr
from epicourse.models.compartments import TABLE_1, SeirdRates, logistic_r0

Vector = NDArray[np.float64]

BOUNDS = {"r0_start": (1, 6), "steepness": (0.01, 5), "midpoint": (0, 120), "r0_end": (0.3, 3.5)}
FEWEST_DEATHS, FEWEST_DAYS, LONGEST_SPAN = 20, 14, 3650
# The solver's relative error. Near the best fit the loss is so flat that ROUGH can hide its slope.
ROUGH, FINE = 1e-7, 1e-9


class ConvergenceWarning(UserWarning):
    """A search stopped before it had settled."""


@dataclass(frozen=True)
class LogisticFit:
    """R0(t) = β(t)/γ moves from `r0_start` to `r0_end`, halfway at `midpoint` days after day zero.

    `rmse` is in cumulative deaths. `loss` is what was minimised: the sum of squares of a
    cumulative fit, or the Poisson deviance of a daily one.
    """

    r0_start: float
    steepness: float
    midpoint: float
    r0_end: float
    day_zero: pd.Timestamp
    rmse: float
    loss: float
    at_bounds: tuple[str, ...]
    converged: bool
    _model: Callable[[Vector, Vector], Vector] = field(repr=False, compare=False)

    @property
    def parameters(self) -> pd.Series:
        """The four fitted values, by name."""
        return pd.Series({name: getattr(self, name) for name in BOUNDS})

    def predict(self, dates: Any) -> pd.Series:
        """The model's cumulative deaths on `dates`, which may be past or future."""
        days, t = days_since(self.day_zero, dates)
        times, position = np.unique(t.clip(min=0), return_inverse=True)
        deaths = self._model(self.parameters.to_numpy(), times)
        return pd.Series(deaths[position], days, name="deaths")

    def r0(self, dates: Any) -> pd.Series:
        """The fitted curve R0(t) = β(t)/γ on `dates`."""
        days, t = days_since(self.day_zero, dates)
        return pd.Series(logistic_r0(t, *self.parameters), days, name="r0")


def fit_logistic_r0(
    deaths: pd.Series,
    *,
    population: float,
    day_zero: str | date | None = None,
    target: Literal["cumulative", "daily"] = "cumulative",
    bounds: Mapping[str, tuple[float, float]] | None = None,
    start: Sequence[float] | None = None,
    rates: SeirdRates = TABLE_1,
    exposed: float = 1,
    max_steps: int = 400,
) -> LogisticFit:
    """Fit SEIRD to cumulative `deaths`, with transmission that moves between two levels.

        β(t)/γ = r0_end + (r0_start − r0_end) / (1 + exp(steepness · (t − midpoint)))

    `t` and `midpoint` are days since `day_zero` (by default the first date), when `exposed`
    people are in E and all others in S. `steepness` is per day. The `target` says what to minimise:

        "cumulative"   Σ (model − reported)², over the totals (Passarella 2020, section 6)
        "daily"        2 Σ (y ln(y/m) − (y − m)), the Poisson deviance of each day's deaths y
                       from the model's m

    `bounds` replaces entries of `BOUNDS`, and equal ends fix a parameter. A `start` replaces the
    four first guesses: that is quicker, but more likely to end in a minimum that is not the lowest.

    >>> import pandas as pd
    >>> from epicourse import fit_logistic_r0, models
    >>> def beta(t):
    ...     return 0.313 * models.logistic_r0(t, 3.5, 0.15, 45, 0.8)
    >>> deaths = models.seird(beta, population=5e6, days=160).D
    >>> deaths.index = pd.date_range("2020-03-01", periods=161)
    >>> fit_logistic_r0(deaths, population=5e6).parameters.round(2).to_list()
    [3.5, 0.15, 45.0, 0.8]
    """
    _check_options(population, exposed, target, max_steps)
    totals, day_zero = _totals_from(day_zero, deaths, population, rates)
    limits = _limits(bounds or {})
    t = (totals.index - day_zero).days.to_numpy(float)
    reported, each_day = totals.to_numpy(), daily_counts(totals).to_numpy()[1:]
    model = partial(_model_deaths, population=population, rates=rates, exposed=exposed)

    def residuals(theta: Vector, rtol: float = ROUGH) -> Vector:
        modelled = model(theta, t, rtol=rtol)
        if target == "daily":
            return _deviance_residuals(each_day, np.diff(modelled))
        return modelled - reported

    def log_residuals(theta: Vector) -> Vector:
        return np.sqrt(reported) * (np.log1p(model(theta, t)) - np.log1p(reported))

    # 1. Deaths depend exponentially on the parameters, so approach the data on a log scale.
    guesses = _first_guesses(t, reported) if start is None else [_four_numbers(start)]
    near = [_downhill(log_residuals, guess, limits, 12, 1e-2).theta for guess in guesses]

    # 2. Take the best three a few steps down the real loss, to see whose minimum is the lowest.
    near.sort(key=lambda theta: float(np.sum(residuals(theta) ** 2)))
    trials = [_downhill(residuals, theta, limits, min(15, max_steps), 1e-4) for theta in near[:3]]
    lowest = min(trials, key=lambda trial: trial.loss)

    # 3. Follow that one to the bottom.
    best = _downhill(partial(residuals, rtol=FINE), lowest.theta, limits, max_steps, 1e-7)
    _warn_unless_converged(best, max_steps)
    return LogisticFit(
        **dict(zip(BOUNDS, best.theta.tolist())),
        day_zero=day_zero,
        rmse=float(np.sqrt(np.mean((model(best.theta, t) - reported) ** 2))),
        loss=best.loss,
        at_bounds=_on_a_bound(best.theta, limits),
        converged=best.converged,
        _model=model,
    )


def _model_deaths(
    theta: Vector,
    t: Vector,
    population: float,
    rates: SeirdRates,
    exposed: float,
    rtol: float = ROUGH,
) -> Vector:
    """D at the times `t`: `models.seird` cut down to floats, since a fit calls it so often."""
    r0_start, steepness, midpoint, r0_end = theta.tolist()
    sigma, removal, contact = rates.sigma, rates.removal, rates.gamma / population
    middle, swing = contact * (r0_start + r0_end) / 2, contact * (r0_start - r0_end) / 2
    tanh, pace = math.tanh, steepness / 2  # the logistic curve as a tanh, which cannot overflow

    def slopes(state: Vector, t: float) -> tuple[float, float, float, float]:
        S, E, I, _ = state.tolist()
        infections = (middle - swing * tanh(pace * (t - midpoint))) * S * I
        onsets, exits = sigma * E, removal * I
        return -infections, infections - onsets, onsets - exits, exits

    start = (population - exposed, exposed, 0, 0)
    path = odeint(slopes, start, np.append(0, t), rtol=rtol, atol=10 * rtol, mxstep=20_000)
    return rates.fatality * path[1:, 3].clip(min=0)


def _deviance_residuals(y: Vector, m: Vector) -> Vector:
    """Residuals whose squares add up to the Poisson deviance of counts `y` from means `m`."""
    m = m.clip(min=1e-6)
    return np.sign(m - y) * np.sqrt(2 * kl_div(y, m).clip(min=0))


def _first_guesses(t: Vector, reported: Vector) -> list[Vector]:
    """Sharp and gentle falls, timed by when the deaths took off."""
    takeoff = t[np.argmax(reported >= reported.max() / 10)]
    shapes = [(5.9, 4.9, 0.7), (5.5, 0.1, 0.6), (3.5, 0.3, 1.0), (2.5, 0.05, 1.2)]
    return [np.array([top, k, max(10, share * takeoff), 1.0]) for top, k, share in shapes]


class _Limits(NamedTuple):
    low: Vector
    high: Vector


class _Minimum(NamedTuple):
    theta: Vector
    loss: float
    converged: bool


def _downhill(
    residuals: Callable[[Vector], Vector],
    guess: Vector,
    limits: _Limits,
    steps: int,
    tolerance: float,
) -> _Minimum:
    """Least squares from `guess`, over the parameters that the limits leave free."""
    low, high = limits
    free = low < high
    # SciPy nudges each parameter by a share of its size, which would vanish at a midpoint of zero.
    shift = np.array([0, 0, 30 - low[2], 0])

    def all_four(x: Vector) -> Vector:
        theta = low.copy()
        theta[free] = x - shift[free]
        return theta

    result = least_squares(
        lambda x: residuals(all_four(x)),
        (guess.clip(low, high) + shift)[free],
        bounds=((low + shift)[free], (high + shift)[free]),
        x_scale="jac",
        diff_step=3e-5,
        ftol=tolerance,
        max_nfev=steps,
    )
    return _Minimum(all_four(result.x), 2 * float(result.cost), bool(result.success))


def _on_a_bound(theta: Vector, limits: _Limits) -> tuple[str, ...]:
    """The names of the free parameters that ended on one of their limits."""
    return tuple(
        name
        for name, value, low, high in zip(BOUNDS, theta, limits.low, limits.high)
        if low < high and min(value - low, high - value) < 2e-4 * (high - low)
    )


def _warn_unless_converged(best: _Minimum, max_steps: int) -> None:
    if not best.converged:
        message = tr(
            "The fit did not converge in {max_steps} steps. Raise max_steps, or give a start.",
            max_steps=max_steps,
        )
        warnings.warn(message, ConvergenceWarning, stacklevel=3)


def _check_options(population: float, exposed: float, target: str, max_steps: int) -> None:
    require_positive(population=population, exposed=exposed)
    require_whole(1, 10_000, max_steps=max_steps)
    if target not in ("cumulative", "daily"):
        raise ValueError(
            tr('target must be "cumulative" or "daily", not {target!r}.', target=target)
        )


def _four_numbers(start: Sequence[float]) -> Vector:
    theta = np.asarray(start, dtype=float)
    if theta.shape != (4,) or not np.isfinite(theta).all():
        raise ValueError(
            tr("start must be four numbers, in this order: {names}.", names=", ".join(BOUNDS))
        )
    return theta


def _limits(bounds: Mapping[str, tuple[float, float]]) -> _Limits:
    if unknown := set(bounds) - set(BOUNDS):
        raise ValueError(
            tr(
                "There is no parameter {name!r}. They are: {names}.",
                name=unknown.pop(),
                names=", ".join(BOUNDS),
            )
        )
    low, high = np.array(list({**BOUNDS, **bounds}.values()), dtype=float).T
    require_not_negative(**{tr("The bounds of R0 and of the steepness"): low[[0, 1, 3]]})
    if not (low <= high).all() or (low == high).all():
        raise ValueError(tr("Give each bound as (lowest, highest), and leave one parameter free."))
    return _Limits(low, high)


def _totals_from(
    day_zero: str | date | None, deaths: pd.Series, population: float, rates: SeirdRates
) -> tuple[pd.Series, pd.Timestamp]:
    """The reported totals from day zero on, and that day."""
    totals = running_total(deaths, "deaths")
    first = totals.index[0] if day_zero is None else as_day(day_zero, "day_zero")
    totals = totals[first:].dropna()
    _require_enough(totals, first, population, rates)
    return totals, first


def _require_enough(
    totals: pd.Series, first: pd.Timestamp, population: float, rates: SeirdRates
) -> None:
    most = 0 if totals.empty else totals.max()
    if most < FEWEST_DEATHS or len(totals) < FEWEST_DAYS or most == totals.iloc[0]:
        raise ValueError(
            tr(
                "Too few deaths to fit: {most:,.0f}, in {has} reports from day zero on. Four "
                "parameters need a total that rises to at least {fewest_deaths} deaths over at least "
                "{fewest_days} days. Choose a larger region or a later cut-off.",
                most=most,
                has=len(totals),
                fewest_deaths=FEWEST_DEATHS,
                fewest_days=FEWEST_DAYS,
            )
        )
    if most > rates.fatality * population:
        raise ValueError(
            tr(
                "The model cannot reach {most:,.0f} deaths in a population of {population:,.0f}, "
                "since {fatality:.2%} of its infections die. Check the population.",
                most=most,
                population=population,
                fatality=rates.fatality,
            )
        )
    if (totals.index[-1] - first).days > LONGEST_SPAN:
        raise ValueError(
            tr(
                "The deaths end over {longest_span} days after day zero. Check day_zero.",
                longest_span=LONGEST_SPAN,
            )
        )
