"""The counts that `estimate_rt` is given, checked and laid out by day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicourse.counts.checks import require_whole
from epicourse.counts.marks import INCOMPLETE_AFTER
from epicourse.counts.repairs import daily_counts
from epicourse.counts.series import by_day, daily, is_weekly, require_new_counts, spread
from epicourse.estimate.dispersion import dispersion, weekly_dispersion
from epicourse.language import tr

Table = NDArray[np.float64]  # a row for each day, a column for each region


@dataclass(frozen=True, eq=False)
class Cases:
    given: pd.Series | pd.DataFrame
    by_day: pd.DataFrame  # NaN on a missing day
    local: Table  # zero on a missing day
    local_and_imported: Table
    missing: NDArray[np.bool_]
    still_coming: NDArray[np.bool_]  # the days that the publisher marks as incomplete
    window: int

    @property
    def days(self) -> pd.Index:
        return self.by_day.index

    @property
    def windows(self) -> pd.Index:
        """The index of the result."""
        last_days = self.days[self.window :]
        if isinstance(self.given, pd.Series):
            return last_days
        regions = self.by_day.columns
        return pd.MultiIndex.from_product([regions, last_days], names=["region", "date"])

    def dispersion(self, infectiousness: Table) -> Table:
        """φ on each window's last day."""
        given = pd.DataFrame(daily(self.given, "new_cases"))
        if not is_weekly(given):
            whole_weeks = self.window % 7 == 0
            phi = dispersion(self.by_day.to_numpy(), infectiousness, whole_weeks=whole_weeks)
            return phi[self.window :]
        weeks = given.dropna(how="all").asfreq("7D")  # spreading has smoothed the days' noise away
        by_week = pd.DataFrame(weekly_dispersion(weeks.to_numpy()), weeks.index)
        return by_week.reindex(self.days, method="bfill").to_numpy()[self.window :]


def checked_cases(
    new_cases: pd.Series | pd.DataFrame,
    imported: pd.Series | pd.DataFrame | None,
    cumulative: bool | None,
    window: int,
) -> Cases:
    require_whole(1, 100_000, window=window)
    complete_until = getattr(new_cases, "attrs", {}).get(INCOMPLETE_AFTER)
    if cumulative is None:
        require_new_counts(new_cases, "new_cases")
    elif cumulative:
        new_cases = daily_counts(by_day(new_cases, "new_cases"))
    local, window = _daily_table(new_cases, "new_cases"), int(window)
    if len(local) <= window:
        raise ValueError(
            tr(
                "A window of {window} days needs at least {needs} days of cases, and there are "
                "{has}. Give a longer series or a shorter window.",
                window=window,
                needs=window + 1,
                has=len(local),
            )
        )
    everyone = local if imported is None else local + _aligned(imported, local)
    return Cases(
        given=new_cases,
        by_day=local,
        local=local.fillna(0).to_numpy(),
        local_and_imported=everyone.fillna(0).to_numpy(),
        missing=everyone.isna().to_numpy(),
        still_coming=local.index > (complete_until or local.index[-1]),
        window=window,
    )


def _daily_table(counts: pd.Series | pd.DataFrame, name: str) -> pd.DataFrame:
    table = pd.DataFrame(daily(counts, name))
    if not is_weekly(table):
        return table
    weeks = table.dropna(how="all").asfreq("7D")
    days = weeks.ffill().bfill().fillna(0).apply(spread)  # a zero would bend the weeks beside it
    unknown = weeks.isna() | weeks.isna().shift(fill_value=False)  # the next total may hold both
    return days.mask(unknown.reindex(days.index, method="bfill"))


def _aligned(imported: pd.Series | pd.DataFrame, local: pd.DataFrame) -> Table:
    table = _daily_table(imported, "imported")
    if isinstance(imported, pd.Series) and local.shape[1] == 1:
        table.columns = local.columns
    if not (table.index.equals(local.index) and set(table.columns) == set(local.columns)):
        raise ValueError(
            tr("imported must have the same days and regions as new_cases. Add zeros.")
        )
    return table[local.columns].to_numpy()
