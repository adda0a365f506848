"""The counts of many places at once."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd

from epicourse.counts.outbreak import Outbreak, build_outbreak
from epicourse.counts.place_names import display_name, find_region
from epicourse.language import phrase, tr

EVERYWHERE = ""  # the key of the notes that hold for every place


@dataclass(frozen=True, eq=False, repr=False)
class Panel:
    """Cumulative `cases` and `deaths` as published, with a row per day (or week) and a column per place.

    `places` has a row for each column, with its IBGE `code`, `population` and `level`.
    `notes` holds what was noticed about a place while reading, and `conflicts` why its rows
    cannot be used. `aliases` has the file's other names for places, and `marks` what it says
    about its dates (see `marks.py`).
    """

    places: pd.DataFrame
    cases: pd.DataFrame
    deaths: pd.DataFrame
    notes: dict[str, list[str]]
    simulated: bool = False
    conflicts: dict[str, str] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    marks: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.cases.attrs.update(self.marks)
        self.deaths.attrs.update(self.marks)

    def key_of(self, region: str | int) -> str:
        return find_region(region, self.places["code"], self.aliases)

    def outbreak(self, region: str | int, until: str | date | None = None) -> Outbreak:
        key = self.key_of(region)
        if key in self.conflicts:
            raise ValueError(self.conflicts[key])
        population, code = self.places.loc[key, ["population", "code"]]
        return build_outbreak(
            display_name(key),
            None if pd.isna(population) else int(population),
            pd.DataFrame({"cases": self.cases[key], "deaths": self.deaths[key]}),
            until=until,
            notes=tuple(map(str, (*self.notes.get(EVERYWHERE, ()), *self.notes.get(key, ())))),
            simulated=self.simulated,
            code=None if pd.isna(code) else int(code),
            marks=self.marks,
        )

    def __repr__(self) -> str:
        first, last = self.cases.index[[0, -1]]
        text = (
            phrase("<Simulated panel: {count:,} places, {first:%Y-%m-%d} to {last:%Y-%m-%d}>")
            if self.simulated
            else phrase("<Panel: {count:,} places, {first:%Y-%m-%d} to {last:%Y-%m-%d}>")
        )
        return tr(text, count=len(self.places), first=first, last=last)
