"""The Ministry's 450 health regions (regiões de saúde), each the sum of its municipalities."""

import dataclasses
import zipfile
from pathlib import Path

import pandas as pd

from epicourse.counts.notes import Note
from epicourse.counts.panel import Panel
from epicourse.counts.place_names import HEALTH_REGION, plain
from epicourse.language import phrase

LEVEL = "health region"
_COLUMNS = ["estado", "codmun", "codRegiaoSaude", "nomeRegiaoSaude"]


def with_health_regions(panel: Panel, path: Path) -> Panel:
    """The panel with a column for each health region, and each town's in `places.health_region`."""
    rows = _row_for_each_town(path)
    rows["key"] = rows["nomeRegiaoSaude"].str.strip() + f"{HEALTH_REGION}/" + rows["estado"]
    towns = panel.places[panel.places["level"] == "municipality"]
    region_of = towns["code"].map(rows.set_index("codmun")["key"]).dropna()

    regions = pd.DataFrame(
        {
            "code": rows.groupby("key")["codRegiaoSaude"].first(),
            "level": LEVEL,
            "population": towns["population"].groupby(region_of).sum(),
        }
    ).dropna()

    def with_sums(table: pd.DataFrame) -> pd.DataFrame:
        sums = table[region_of.index].ffill().T.groupby(region_of).sum(min_count=1).T
        return pd.concat([table, sums[regions.index]], axis=1)

    notes: dict[str, list[str]] = {
        key: [Note.of(phrase("These counts are the sum of {count} municipalities."), count=size)]
        for key, size in region_of.value_counts().items()
    }
    return dataclasses.replace(
        panel,
        places=pd.concat([panel.places.assign(health_region=region_of), regions]),
        cases=with_sums(panel.cases),
        deaths=with_sums(panel.deaths),
        notes=panel.notes | notes,
        aliases=_short_names(regions.index),
    )


def _row_for_each_town(path: Path) -> pd.DataFrame:
    # Given the archive's path, pandas would unpack all of it into memory.
    with zipfile.ZipFile(path) as archive, archive.open(archive.namelist()[0]) as table:
        chunks = pd.read_csv(table, usecols=_COLUMNS, chunksize=50_000)
        rows = pd.concat(chunk.dropna().drop_duplicates() for chunk in chunks)
    return rows.drop_duplicates("codmun")


def _short_names(keys: pd.Index) -> dict[str, str]:
    """A region may be asked for by its bare name, where no town and no other region has it."""
    in_state = pd.Series(keys, [plain(key.replace(HEALTH_REGION, "")) for key in keys])
    alone = pd.Series(keys, [plain(key.split(HEALTH_REGION)[0]) for key in keys])
    names = pd.concat([in_state, alone])
    return dict(names[~names.index.duplicated(keep=False)])
