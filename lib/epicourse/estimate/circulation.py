"""Fit MdSIR's circulation p(t) to cumulative cases, which Gomes et al. (2020) did by hand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from epicourse.counts.checks import require_not_negative, require_positive, require_whole
from epicourse.counts.dates import days_since
from epicourse.counts.repairs import daily_counts
from epicourse.counts.series import running_total
from epicourse.estimate.circulation_levels import Array, LevelModel
from epicourse.language import tr
from epicourse.models.mdsir import HUBEI_GAMMA, HUBEI_R0

EARLY_DAYS, FEWEST_REPORTS, LONGEST_SPAN = 20, 10, 2000
TYPICAL_K, LOWEST_K, HIGHEST_K = 0.04, 0.02, 0.08  # the article's range
FIRST_STEP, FINER_STEPS, MOST_REFINED_LEVELS = 14, (7, 3, 2), 64
HIGHER_R0 = (4.5, 9.0)
FASTEST_RATE = 2  # per day
GOOD_ENOUGH = 0.02  # RMSE over the final count


@dataclass(frozen=True, eq=False)
class CirculationFit:
    """Daily `circulation` and `fitted` cumulative cases, from the first case on."""

    circulation: pd.Series = field(repr=False)
    fitted: pd.Series = field(repr=False)
    k: float
    r0: float
    step: int  # days between levels of p
    rmse: float
    relative_rmse: float  # over the final count
    converged: bool
    _cases: Callable[[int], Array] = field(repr=False)

    def predict(self, dates: Any) -> pd.Series:
        """Cumulative cases on `dates`. After the data, circulation stays at its last level."""
        days, t = days_since(self.fitted.index[0], dates)
        cases = self._cases(max(1, int(t.max(initial=0))))
        return pd.Series(np.where(t < 0, 0, cases[t.clip(min=0).astype(int)]), days, name="cases")


def fit_circulation(
    cases: pd.Series,
    *,
    population: float,
    k: float | None = None,
    r0: float | None = None,
    gamma: float = HUBEI_GAMMA,
    step: int | None = None,
) -> CirculationFit:
    """The share of people who circulate, p(t), under which MdSIR follows `cases`.

    `cases` are cumulative, indexed by date. With N the `population`, and rates per day,

        S' = −β(p)·S·I/N,     I' = β(p)·S·I/N − (γ + k)·I,     cases = N − S

    (Gomes, Monteiro and Rocha 2020; chapters 8 and 9). β(p) is `circulation_beta`, and
    k is the quarantine rate. p(t) has a level about every `step` days, joined by smooth
    steps. Least squares finds the levels and I(0), with a small penalty on jumps.

    Without `step`, the fit starts at 14 days and is refined to 7, 3 and 2 while it
    misses by over 2% of the final count, or while refining halves the error. A `k` or
    `r0` that is not given comes from the first 20 days, when p is taken as 1. Cases
    cannot separate k, R0 and p: other values of the first two give another p.

    >>> from epicourse.models import circulation_steps, mdsir
    >>> run = mdsir(circulation_steps(1, {25: 0.5}), population=1e6, days=70, k=0.04)
    >>> cases = run.cases.set_axis(pd.date_range("2020-03-01", periods=71))
    >>> fit = fit_circulation(cases, population=1e6, k=0.04, r0=2.25)
    >>> print(f"{fit.circulation.iloc[0]:.1f} to {fit.circulation.iloc[-1]:.1f}")
    1.0 to 0.5
    """
    _require_settings(population, gamma, step)
    totals = _from_first_case(cases, population)
    k, early_r0 = early_parameters(totals, k=k, r0=r0, gamma=gamma)
    _require_daily_rates(k, early_r0, gamma)

    def fit(r0: float, step: int, start: pd.Series | None) -> CirculationFit:
        model = LevelModel(totals, population, k, r0, gamma, step)
        search = partial(least_squares, model.misses, jac=model.slopes, bounds=model.bounds)
        # Relative errors alone find the valley. The plain errors then join them.
        rough = search(model.guess(start), args=(0,), ftol=1e-2, gtol=1e-12, max_nfev=60)
        final = search(rough.x, args=(1,), ftol=1e-4, gtol=1e-12, max_nfev=60)
        return _result(model, final.x, converged=bool(final.success))

    best = fit(early_r0, step or FIRST_STEP, None)
    if step is None:
        best = _with_finer_steps(best, fit)
    if r0 is None:
        best = _with_higher_r0(best, fit, gamma)
    return best


def early_parameters(
    totals: pd.Series, *, k: float | None, r0: float | None, gamma: float
) -> tuple[float, float]:
    """k and R0 from the first 20 days' growth rate r, taking p = 1: R0·γ − γ − k = r.

    That is one equation for two unknowns. Fast growth keeps k = 0.04 and raises R0; slow growth
    keeps Hubei's R0 and raises k, up to the article's largest value. Slower still is left to p.
    """
    require_not_negative(k=0 if k is None else k)
    require_positive(r0=1 if r0 is None else r0)
    t, early = days_since(totals.index[0], totals.index)[1], totals.to_numpy()
    enough = max(3, int(np.sum(t < EARLY_DAYS)))
    growth = float(np.polyfit(t[:enough], np.log(early[:enough].clip(min=1)), 1)[0])
    if k is None:
        lowest = TYPICAL_K if r0 is None else LOWEST_K
        k = float(np.clip((r0 or HUBEI_R0) * gamma - gamma - growth, lowest, HIGHEST_K))
    if r0 is None:
        r0 = float(np.clip((growth + gamma + k) / gamma, HUBEI_R0, HIGHER_R0[0]))
    return k, r0


Refit = Callable[[float, int, pd.Series | None], CirculationFit]  # R0, step, p to start from


def _with_finer_steps(best: CirculationFit, fit: Refit) -> CirculationFit:
    for step in FINER_STEPS:
        good = best.relative_rmse <= GOOD_ENOUGH
        most_levels = MOST_REFINED_LEVELS / 3 if good else MOST_REFINED_LEVELS
        if len(best.fitted) / step > most_levels:
            break
        trial = fit(best.r0, step, best.circulation)
        if good and trial.rmse > best.rmse / 2:
            break
        if trial.rmse < best.rmse:
            best = trial
    return best


def _with_higher_r0(best: CirculationFit, fit: Refit, gamma: float) -> CirculationFit:
    """Cases may later grow faster than the R0 of the first days allows, even at p = 1."""
    for r0 in HIGHER_R0:
        held_back = best.relative_rmse > GOOD_ENOUGH and best.circulation.max() > 0.98
        if held_back and r0 > best.r0:
            trial = fit(min(r0, FASTEST_RATE / gamma), best.step, None)
            if trial.rmse < 0.95 * best.rmse:
                best = trial
    return best


def _result(model: LevelModel, x: Array, *, converged: bool) -> CirculationFit:
    days = pd.date_range(model.first_day, periods=model.span + 1, name="date")
    p = model.circulation(x, np.arange(model.span + 1.0))
    fitted = model.cases(x, model.span)
    rmse = float(np.sqrt(np.mean((fitted[model.t] - model.observed) ** 2)))
    return CirculationFit(
        circulation=pd.Series(p, days, name="circulation"),
        fitted=pd.Series(fitted, days, name="cases"),
        k=model.k,
        r0=model.r0,
        step=model.step,
        rmse=rmse,
        relative_rmse=rmse / float(model.observed[-1]),
        converged=converged,
        _cases=partial(model.cases, x),
    )


def _require_settings(population: float, gamma: float, step: int | None) -> None:
    require_positive(population=population, gamma=gamma)
    if step is not None:
        require_whole(1, LONGEST_SPAN, step=step)


def _require_daily_rates(k: float, r0: float, gamma: float) -> None:
    if max(r0 * gamma, gamma + k) > FASTEST_RATE:
        raise ValueError(
            tr("β or γ + k is above 2 per day. Check r0, and that the rates are per day.")
        )


def _from_first_case(cases: pd.Series, population: float) -> pd.Series:
    published = running_total(cases, "cases").dropna()
    if not (published > 0).any() or published.iloc[-1] == 0:
        raise ValueError(tr("There are no cases to fit. Choose another region or a later cut-off."))
    totals = published[(daily_counts(published) > 0).idxmax() :]
    totals = totals[totals > 0]  # a zero after the first case is a slip
    if len(totals) < FEWEST_REPORTS:
        raise ValueError(
            tr(
                "The series is too short: {has} reports from the first case on, "
                "and the fit needs {fewest_reports}. Choose a later cut-off.",
                has=len(totals),
                fewest_reports=FEWEST_REPORTS,
            )
        )
    if totals.max() >= population:
        raise ValueError(
            tr(
                "There are more cases than the {population:,.0f} people. Check population.",
                population=population,
            )
        )
    if (totals.index[-1] - totals.index[0]).days > LONGEST_SPAN:
        raise ValueError(
            tr(
                "The cases span over {longest_span} days. Fit a part of the series.",
                longest_span=LONGEST_SPAN,
            )
        )
    return totals
