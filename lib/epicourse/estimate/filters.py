"""The centred moving average of Saa (2020), section 3."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicourse.counts.checks import require_whole
from epicourse.counts.dates import day_ranges
from epicourse.counts.series import by_day
from epicourse.language import tr


def moving_average(series: pd.Series, *, half_width: int = 3, passes: int = 1) -> pd.Series:
    """The mean of the 2n + 1 days around each day, where n is `half_width`, applied `passes` times.

    Before each pass the series is extended (eq. 20): on the left by its first value, and on the
    right by repeating its last n increments. That suits cumulative counts. A missing day inside
    the series is interpolated, and `.attrs["notes"]` says so.
    """
    require_whole(0, 10_000, half_width=half_width)
    require_whole(0, 1000, passes=passes)
    if not isinstance(series, pd.Series):
        raise ValueError(tr("series must be a pandas Series. Choose one column, or use pd.Series."))
    dated = not pd.api.types.is_numeric_dtype(series.index)
    whole = by_day(series, "series") if dated else series.astype(float)
    filled = whole.interpolate(limit_area="inside")
    values, n = filled.dropna().to_numpy(), int(half_width)
    if len(values) <= n:
        raise ValueError(
            tr(
                "A half width of {n} needs {needs} days, and there are {has}.",
                n=n,
                needs=n + 1,
                has=len(values),
            )
        )
    result = filled.copy()
    result[filled.notna()] = filtered(values, n, int(passes))
    gaps = whole.index[whole.isna() & filled.notna()]
    listed = day_ranges(gaps) if dated else ", ".join(map(str, gaps))
    note = tr("Missing days were interpolated: {days}.", days=listed)
    result.attrs["notes"] = (note,) if len(gaps) else ()
    return result


def filtered(values: NDArray[np.float64], n: int, passes: int) -> NDArray[np.float64]:
    """The filter itself, on more than n values with no gaps."""
    for _ in range(passes if n else 0):
        right = values[-n:] + values[-1] - values[-n - 1]
        extended = np.concatenate([np.full(n, values[0]), values, right])
        values = np.convolve(extended, np.ones(2 * n + 1), "valid") / (2 * n + 1)
    return values
