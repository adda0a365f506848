"""Delay distributions as daily weights: entry k is the chance of a delay of k days."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from epicourse.counts.checks import require_positive
from epicourse.language import tr


def serial_interval(mean: float, sd: float, days: int) -> NDArray[np.float64]:
    """Weights for 0 to `days` − 1 days, discretised as by Cori et al. (2013).

    The interval is one day plus a gamma variable, and each value is shared between the two whole
    days beside it in proportion to nearness. That keeps the mean, and puts nothing on day 0.
    """
    require_positive(si_mean=mean, si_sd=sd)
    if mean <= 1:
        raise ValueError(
            tr("The serial interval's mean must be above 1 day, not {mean!s}.", mean=mean)
        )
    shape, scale = ((mean - 1) / sd) ** 2, sd**2 / (mean - 1)
    # The weights are second differences of the integral of the gamma's distribution function.
    x = np.arange(-2, days).clip(min=0)
    integral = x * special.gammainc(shape, x / scale)
    integral -= shape * scale * special.gammainc(shape + 1, x / scale)
    return np.diff(integral, n=2).clip(min=0)


def lognormal_delay(mean: float, sd: float, days: int) -> NDArray[np.float64]:
    """Weights F(k + 1) − F(k) for k = 0 to `days` − 1, where F is lognormal."""
    require_positive(delay_mean=mean, delay_sd=sd)
    log_variance = np.log1p((sd / mean) ** 2)
    log_median = np.log(mean) - log_variance / 2
    below = special.ndtr((np.log(np.arange(1, days + 1)) - log_median) / np.sqrt(log_variance))
    return np.diff(below, prepend=0)
