"""The ward and ICU simulation of the Coletivo Covid-19BR (2020), once or many times."""

import contextlib
import gc
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import simpy

from epicourse.counts.checks import require_whole
from epicourse.counts.dates import as_day
from epicourse.language import formatted, tr
from epicourse.outlook.pathway import PUBLISHED, Pathway, expected_admissions
from epicourse.outlook.patients import Hospital

MOST_PATIENTS, MOST_DAYS, MOST_BEDS = 1_000_000, 200_000, 10**12
Additions = Mapping[Any, int] | None


def simulate_hospital(
    admissions: pd.Series,
    *,
    ward_beds: int,
    icu_beds: int,
    seed: int,
    pathway: Pathway = PUBLISHED,
    ward_start: int = 0,
    icu_start: int = 0,
    added_ward_beds: Additions = None,
    added_icu_beds: Additions = None,
) -> pd.DataFrame:
    """The hospital at the end of each day, given the expected `admissions` of each day.

    `ward` and `icu` are beds in use. Of the `icu_queue`, `icu_queue_in_ward` wait in a ward bed.
    `arrived`, `discharged` and `died` are cumulative, and `arrived` includes the patients in bed at
    the start. Those `turned_away` after waiting too long are also in `discharged` or `died`.
    `added_ward_beds={date: number}` opens more beds on the morning of that date.
    """
    expected = expected_admissions(admissions)
    ward = _capacity(expected.index, "ward", ward_beds, ward_start, added_ward_beds)
    icu = _capacity(expected.index, "icu", icu_beds, icu_start, added_icu_beds)
    patients = expected.sum() + ward_start + icu_start
    if patients > MOST_PATIENTS or len(expected) > MOST_DAYS:
        raise ValueError(
            tr(
                "{patients:,.0f} patients over {days:,} days is past the limit of "
                "{most_patients:,} patients and {most_days:,} days. Use replicate_hospital, which "
                "scales a large hospital down, or expected_census.",
                patients=patients,
                days=len(expected),
                most_patients=MOST_PATIENTS,
                most_days=MOST_DAYS,
            )
        )
    rng = np.random.default_rng(seed)
    hospital = Hospital(simpy.Environment(), pathway, int(rng.integers(2**63)))
    hospital.already_in(int(ward_start), int(icu_start))
    rows = []
    with _collector_paused():
        for day, count in enumerate(rng.poisson(expected)):
            hospital.ward_beds, hospital.icu_beds = int(ward[day]), int(icu[day])
            hospital.run_day(rng.random(count).tolist())
            rows.append(hospital.census())
    return pd.DataFrame(rows, expected.index)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Events form no cycles, and searching them for some takes time that grows with the beds."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _capacity(days: pd.Index, unit: str, beds: int, start: int, added: Additions) -> np.ndarray:
    require_whole(0, MOST_BEDS, **{f"{unit}_beds": beds, f"{unit}_start": start})
    if start > beds:
        raise ValueError(
            tr(
                "{unit}_start is {start}, but there are only {beds} {unit} beds.",
                unit=unit,
                start=start,
                beds=beds,
            )
        )
    capacity = np.full(len(days), int(beds))
    for day, number in (added or {}).items():
        require_whole(0, MOST_BEDS, **{f"added_{unit}_beds": number})
        opens = (
            as_day(day, tr("The day of new beds")) if isinstance(days, pd.DatetimeIndex) else day
        )
        capacity[days >= opens] += int(number)
    return capacity


@dataclass(frozen=True, eq=False, repr=False)
class HospitalRuns:
    """`runs` is indexed by (run, day). `scale` is the share of the hospital that was simulated."""

    runs: pd.DataFrame
    scale: float
    notes: tuple[str, ...]

    def band(self, column: str, levels: Sequence[float] = (0.05, 0.5, 0.95)) -> pd.DataFrame:
        """Quantiles over the runs, for each day."""
        return self.runs[column].unstack("run").quantile(list(levels), axis="columns").T

    def first_full(self, unit: str) -> pd.Series:
        """For each run, the first day that ends with "ward" or "icu" full. Missing if none does."""
        if unit not in ("ward", "icu"):
            raise ValueError(tr('unit must be "ward" or "icu", not {unit!r}.', unit=unit))
        full = (self.runs[unit] >= self.runs[f"{unit}_beds"]).unstack("run")
        return full.idxmax().where(full.any())

    def outlook(self, unit: str) -> str:
        """A sentence on when a unit fills, or that it does not."""
        days = self.first_full(unit).dropna()
        name = tr("The ward") if unit == "ward" else tr("The ICU")
        total = self.runs.index.get_level_values("run").nunique()
        if self.runs[f"{unit}_beds"].max() == 0:
            return tr("{name} has no beds.", name=name)
        if days.empty:
            return tr("{name} does not fill in any of the {total} runs.", name=name, total=total)
        first, middle, last = (
            formatted(day, "%Y-%m-%d")
            if isinstance(day, pd.Timestamp)
            else tr("day {day:.0f}", day=day)
            for day in days.sort_values().iloc[[0, len(days) // 2, -1]]
        )
        return tr(
            "{name} fills in {full} of {total} runs, typically on {middle} ({first} to {last}).",
            name=name,
            full=len(days),
            total=total,
            middle=middle,
            first=first,
            last=last,
        )


def replicate_hospital(
    admissions: pd.Series | pd.DataFrame,
    *,
    ward_beds: int,
    icu_beds: int,
    seed: int,
    runs: int = 30,
    patients: int = 150_000,
    pathway: Pathway = PUBLISHED,
    ward_start: int = 0,
    icu_start: int = 0,
    added_ward_beds: Additions = None,
    added_icu_beds: Additions = None,
) -> HospitalRuns:
    """Simulate `runs` times. A frame of admissions gives each run a column of its own.

    If that would take more than `patients` in all, a smaller hospital with the same proportions is
    simulated and the counts are multiplied back, which exaggerates the part of chance.
    """
    require_whole(1, 1000, runs=runs)
    require_whole(100 * runs, MOST_PATIENTS, patients=patients)
    table = pd.DataFrame(admissions)
    futures = [expected_admissions(table.iloc[:, run % table.shape[1]]) for run in range(int(runs))]
    if len(table) * runs > MOST_DAYS:
        raise ValueError(
            tr(
                "Keep runs × days under {most_days:,}. This is {product:,}.",
                most_days=MOST_DAYS,
                product=len(table) * runs,
            )
        )
    _capacity(futures[0].index, "ward", ward_beds, ward_start, added_ward_beds)
    _capacity(futures[0].index, "icu", icu_beds, icu_start, added_icu_beds)
    scale = patients / max(
        patients, sum(future.sum() + ward_start + icu_start for future in futures)
    )

    def scaled(beds: float) -> int:
        return max(round(beds * scale), int(beds > 0))

    results = [
        simulate_hospital(
            future * scale,
            ward_beds=scaled(ward_beds),
            icu_beds=scaled(icu_beds),
            seed=int(own_seed),
            pathway=pathway,
            ward_start=round(ward_start * scale),
            icu_start=round(icu_start * scale),
            added_ward_beds={day: scaled(n) for day, n in (added_ward_beds or {}).items()},
            added_icu_beds={day: scaled(n) for day, n in (added_icu_beds or {}).items()},
        )
        for future, own_seed in zip(futures, np.random.SeedSequence(seed).generate_state(int(runs)))
    ]
    joined = pd.concat(results, keys=range(len(results)), names=["run"])
    if scale == 1:
        return HospitalRuns(joined, 1.0, ())
    note = tr(
        "To save time, each simulated patient stands for {patients:,.1f}, in a hospital with "
        "{ward:,} ward and {icu:,} ICU beds. That widens the bands.",
        patients=1 / scale,
        ward=scaled(ward_beds),
        icu=scaled(icu_beds),
    )
    return HospitalRuns(joined / scale, scale, (note,))
