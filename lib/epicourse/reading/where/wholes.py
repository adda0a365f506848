"""Add the wholes that a file gives only by their parts."""

import dataclasses

import numpy as np
import pandas as pd

from epicourse.counts.notes import Note
from epicourse.counts.panel import Panel
from epicourse.counts.place_names import BRAZIL, BRAZIL_CODE, STATES
from epicourse.language import phrase
from epicourse.reading.where.places import TOTAL


def with_wholes(panel: Panel, is_line_list: bool) -> Panel:
    keys = panel.places.index
    if is_line_list and len(keys) == 1:
        return dataclasses.replace(panel, aliases={**panel.aliases, "total": keys[0]})
    wholes = wholes_of(panel.places, is_line_list)
    return _with_sums(panel, wholes) if wholes else panel


def wholes_of(places: pd.DataFrame, is_line_list: bool) -> dict[str, list[str]]:
    """The parts of each whole: a country's provinces, and all of Brazil's states.

    No patient is in a line list twice, so its towns also add up to states, and all to a total.
    """
    keys, levels = places.index, places["level"]
    within = keys.str.rsplit("/", n=1).str[-1].where(keys.str.contains("/"))
    provinces = keys[levels == "province"]
    wholes = {
        name: list(parts) for name, parts in provinces.groupby(within[levels == "province"]).items()
    }
    if set(STATES) <= set(keys):
        wholes[BRAZIL] = list(STATES)
    wholes = {name: parts for name, parts in wholes.items() if name not in keys and len(parts) > 1}
    if is_line_list and len(keys) > 1:
        # Here a row with a state and no town is one more patient, and not the state's total.
        outer = dict(key.rsplit("/", 1) for key in provinces if "/" in key)
        for name in within.dropna().unique():
            inner = [name, *(province for province in outer if outer[province] == name)]
            own = f"{name}/{outer[name]}" if name in outer else name
            wholes[name] = wholes[own] = list(keys[within.isin(inner) | (keys == own)])
        wholes[TOTAL] = list(keys)
        if set(STATES) <= set(wholes):
            wholes[BRAZIL] = list(keys)
    return wholes


def _with_sums(panel: Panel, wholes: dict[str, list[str]]) -> Panel:
    places, notes, conflicts = panel.places.copy(), dict(panel.notes), dict(panel.conflicts)
    for name, parts in wholes.items():
        code = STATES[name][0] if name in STATES else BRAZIL_CODE if name == BRAZIL else np.nan
        places.loc[name] = {
            "code": code,
            "level": "state" if name in STATES else "country",
            "population": panel.places.loc[parts, "population"].sum(skipna=False),
        }
        note = phrase("These counts are the sum of {count:,} parts in the file.")
        notes[name] = [Note.of(note, count=len(parts))]
        if doubts := [panel.conflicts[part] for part in parts if part in panel.conflicts]:
            conflicts[name] = doubts[0]

    def with_columns(table: pd.DataFrame) -> pd.DataFrame:
        sums = pd.DataFrame(
            {name: _sum(table[parts]) for name, parts in wholes.items()}, table.index
        )
        return pd.concat([table.drop(columns=list(wholes), errors="ignore"), sums], axis=1)[
            places.index
        ]

    return dataclasses.replace(
        panel,
        places=places,
        cases=with_columns(panel.cases),
        deaths=with_columns(panel.deaths),
        notes=notes,
        conflicts=conflicts,
    )


def _sum(parts: pd.DataFrame) -> pd.Series:
    """An absent part keeps its last total. The sum ends with the part that ends first."""
    has_ended = parts.bfill().isna() & parts.notna().any()
    return parts.ffill().sum(axis=1, min_count=1).mask(has_ended.any(axis=1))
