"""MdSIR with a few levels of circulation, in the form that a least-squares search needs.

The unknowns x are a relative β for each level, then ln(I(0) / first count). Growth responds
evenly to β(p)/β(1), and not to p. Where x is a table, each of its columns is one candidate.
"""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicourse.counts.dates import days_since
from epicourse.language import tr
from epicourse.models.mdsir import circulation_beta, integrate, smooth_step

Array = NDArray[np.float64]

MOST_LEVELS = 256
# Beside the plain error, small weights on the relative error (which is all that the first weeks
# can offer), on jumps between levels, and on a start far from the first count.
RELATIVE_WEIGHT, JUMP_WEIGHT, START_WEIGHT = 0.015, 0.003, 0.002
_P = np.linspace(0, 1, 2001)
_RELATIVE_BETA = circulation_beta(_P) / circulation_beta(1)


class LevelModel:
    """A level of p about every `step` days of the cumulative cases `totals`."""

    def __init__(
        self, totals: pd.Series, population: float, k: float, r0: float, gamma: float, step: int
    ) -> None:
        self.population, self.k, self.r0, self.gamma, self.step = population, k, r0, gamma, step
        self.first_day = totals.index[0]
        self.t = days_since(self.first_day, totals.index)[1].astype(int)
        self.observed = totals.to_numpy()
        self.span = int(self.t[-1])
        self.count = math.ceil(self.span / step)
        if self.count > MOST_LEVELS:
            raise ValueError(
                tr(
                    "A step of {step} gives {count} levels, over {most_levels}. Raise it.",
                    step=str(step),
                    count=self.count,
                    most_levels=MOST_LEVELS,
                )
            )
        self.centres = (np.arange(self.count) + 0.5) * self.span / self.count
        self.bounds = (np.append(np.zeros(self.count), -5), np.append(np.ones(self.count), 5))

    def guess(self, circulation: pd.Series | None) -> Array:
        """The x nearest to a daily `circulation`, or else that of a steady epidemic."""
        if circulation is None:
            levels = np.full(self.count, (self.gamma + self.k) / (self.r0 * self.gamma))
        else:
            levels = np.interp(circulation.to_numpy()[self.centres.astype(int)], _P, _RELATIVE_BETA)
        return np.append(levels.clip(0.01, 0.99), 0)

    def circulation(self, x: Array, times: Array) -> Array:
        """p at `times`, moving by a smooth step from each level's centre to the next."""
        levels = np.interp(x[:-1], _RELATIVE_BETA, _P)
        moves = smooth_step(np.subtract.outer(times, self.centres[:-1]) * self.count / self.span)
        return np.clip(levels[0] + moves @ np.diff(levels, axis=0), 0, 1)

    def cases(self, x: Array, days: int) -> Array:
        """Cumulative cases on each day from 0 to `days`."""
        N, first_count = self.population, self.observed[0]
        p = self.circulation(x, np.arange(2 * days + 1) / 2)
        beta = circulation_beta(p, r0=self.r0, gamma=self.gamma)
        I = np.minimum(first_count * np.exp(x[-1]), N)
        S = np.full_like(I, N - first_count)[()]
        return N - integrate(beta, self.gamma + self.k, S, I, N, 1)[:, 0]

    def misses(self, x: Array, plain_weight: float) -> Array:
        """The terms whose squares are summed: errors in the cases, then the penalties."""
        gentler = min(1, self.step / 7) ** 1.5  # a fine fit is asked for to follow the counts
        cases = self.cases(x, self.span)[self.t].T
        plain = plain_weight * (cases - self.observed) / self.observed[-1]
        relative = gentler * RELATIVE_WEIGHT * np.log((cases + 1) / (self.observed + 1))
        errors = np.concatenate([plain.T, relative.T]) / np.sqrt(len(self.t))
        jumps = gentler * JUMP_WEIGHT * np.diff(x[:-1], axis=0)
        return np.concatenate([errors, jumps, START_WEIGHT * x[-1:]])

    def slopes(self, x: Array, plain_weight: float) -> Array:
        """The Jacobian of `misses`, from one run of all the nudged candidates together."""
        nudges = np.append(np.where(x[:-1] > 0.5, -1e-6, 1e-6), 1e-6)
        both = self.misses(np.column_stack([x, x[:, None] + np.diag(nudges)]), plain_weight)
        return (both[:, 1:] - both[:, :1]) / nudges
