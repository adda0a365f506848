"""SIVEP-Gripe's severe COVID-19 in every town, health region and state, summed over ages."""

from pathlib import Path

import numpy as np
import pandas as pd

from epicourse.counts.marks import INCOMPLETE_AFTER, SEVERE_ONLY
from epicourse.counts.notes import Note
from epicourse.counts.panel import EVERYWHERE, Panel
from epicourse.counts.place_names import BRAZIL, STATES
from epicourse.language import phrase

DAYS = pd.date_range("2019-12-29", "2021-08-23", name="date")
COMPLETE_UNTIL = "2021-07-24"  # the last four weeks of a release are still being typed in
COLUMNS = {"cases": "covid", "deaths": "ob.covid"}
BRASILIA = 530010
ROWS_AT_A_TIME = 50_000  # the whole table would not fit in a small kernel
WHAT_IT_COUNTS = phrase(
    "These are SIVEP-Gripe's severe cases of COVID-19 (people admitted to hospital, or dead) by "
    "date of onset, and its deaths by date of death, among residents."
)
HINDSIGHT = phrase(
    "They come from the release of 2021-08-23, so an earlier date is seen with hindsight: on the "
    "day itself, many of the latest cases were not yet known."
)


def severe_panel(path: Path, places: pd.DataFrame, aliases: dict[str, str]) -> Panel:
    """The file's counts for `places`, which come from the Ministry's panel with their names."""
    places = places[places["level"] != "unassigned"]
    towns = places[places["level"] == "municipality"]
    column_of_code = pd.Series(places.index.get_indexer(towns.index), towns["code"].astype(int))
    region_of_column = places.index.get_indexer(places["health_region"])
    # A place that is not known gets -1, a last column that is then dropped.
    new = {what: np.zeros((len(DAYS), len(places) + 1)) for what in COLUMNS}
    with pd.read_csv(
        path,
        usecols=["dt_evento", "co_mun_res", "sg_uf", *COLUMNS.values()],
        dtype={"dt_evento": "category", "sg_uf": "category"},
        chunksize=ROWS_AT_A_TIME,
    ) as parts:
        for part in parts:
            rows = part.dropna(subset="dt_evento")
            day = DAYS.get_indexer(pd.DatetimeIndex(rows["dt_evento"].map(pd.Timestamp)))
            # SIVEP gives each part of the Distrito Federal a code, and IBGE has one town there.
            code = rows["co_mun_res"].mask(rows["sg_uf"] == "DF", BRASILIA)
            town = code.map(column_of_code).fillna(-1).to_numpy(int)
            region = np.where(town < 0, -1, region_of_column[town])
            state = places.index.get_indexer(rows["sg_uf"].where(rows["sg_uf"].isin(STATES)))
            for what, title in COLUMNS.items():
                for column in (town, region, state, places.index.get_loc(BRAZIL)):
                    np.add.at(new[what], (day, column), rows[title].to_numpy())
    totals = (np.cumsum(table, axis=0, out=table)[:, :-1] for table in new.values())  # in place
    cases, deaths = (pd.DataFrame(table, DAYS, places.index, copy=False) for table in totals)
    marks = {SEVERE_ONLY: True, INCOMPLETE_AFTER: COMPLETE_UNTIL}
    notes: dict[str, list[str]] = {EVERYWHERE: [Note.of(WHAT_IT_COUNTS), Note.of(HINDSIGHT)]}
    return Panel(places, cases, deaths, notes, aliases=aliases, marks=marks)
