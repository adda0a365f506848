"""One region's counts, as published and as repaired."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from epicourse.counts.dates import cut_off
from epicourse.counts.marks import CUMULATIVE
from epicourse.counts.repairs import daily_counts, describe_flaws
from epicourse.language import tr


@dataclass(frozen=True, eq=False, repr=False)
class Outbreak:
    """Counts for one region, indexed by day. A day without a report is NaN, never zero.

    `cases` and `deaths` are cumulative, exactly as published. `new_cases` and `new_deaths` are
    daily and repaired (see `daily_counts`). `notes` lists every gap and repair.
    """

    name: str
    population: int | None
    cases: pd.Series
    deaths: pd.Series
    new_cases: pd.Series
    new_deaths: pd.Series
    notes: tuple[str, ...] = ()
    simulated: bool = False
    code: int | None = None  # IBGE's: six digits for a municipality, two for a state

    @property
    def weekly(self) -> bool:
        """Whether the series have a row for each week instead of each day."""
        return len(self.cases) > 1 and (self.cases.index[1] - self.cases.index[0]).days == 7

    def __repr__(self) -> str:
        first, last = self.cases.index[[0, -1]]
        return tr(
            "<Outbreak: {name}, {first:%Y-%m-%d} to {last:%Y-%m-%d}, "
            "{cases:,.0f} cases, {deaths:,.0f} deaths>",
            name=self.name,
            first=first,
            last=last,
            cases=self.new_cases.sum(),
            deaths=self.new_deaths.sum(),
        )


def build_outbreak(
    name: str,
    population: int | None,
    totals: pd.DataFrame,
    *,
    until: str | date | None = None,
    notes: tuple[str, ...] = (),
    simulated: bool = False,
    code: int | None = None,
    marks: dict[str, Any] | None = None,
) -> Outbreak:
    """An `Outbreak` from a frame of cumulative `cases` and `deaths` with a row for each period."""
    reported = totals.dropna(how="all").index
    if reported.empty:
        raise ValueError(
            tr("This data has no counts for {name}. Choose another region.", name=name)
        )
    # Cut before repairing, so that a later correction cannot reach back into what was known.
    totals = totals.loc[reported[0] : reported[-1]]
    totals.attrs = dict(marks or {})
    totals, found = cut_off(totals, until, name)
    cases, deaths = totals["cases"].copy(), totals["deaths"].copy()
    found += describe_flaws(cases, tr("cases")) + describe_flaws(deaths, tr("deaths"))
    new_cases = daily_counts(cases).rename("new_cases")
    new_deaths = daily_counts(deaths).rename("new_deaths")
    cases.attrs[CUMULATIVE] = deaths.attrs[CUMULATIVE] = True
    return Outbreak(
        name, population, cases, deaths, new_cases, new_deaths, (*notes, *found), simulated, code
    )
