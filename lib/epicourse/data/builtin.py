"""The course's own case and death counts: one region with `load`, many with `load_panel`."""

import dataclasses
from collections.abc import Callable
from datetime import date
from pathlib import Path

import pandas as pd

from epicourse.counts.dates import as_day, cut_off
from epicourse.counts.marks import DISEASE
from epicourse.counts.outbreak import Outbreak
from epicourse.counts.panel import EVERYWHERE, Panel
from epicourse.counts.place_names import BRAZIL, STATES
from epicourse.data import stand_in
from epicourse.data.cache import open_panel, save_panel
from epicourse.data.downloads import downloads, fetch
from epicourse.data.health_regions import with_health_regions
from epicourse.data.severe import severe_panel
from epicourse.files import cache_folder
from epicourse.language import tr
from epicourse.reading.reader import read_panel

SOURCES = {
    "ministry-2020-08-21": "ministry-2020-08-21.csv.zip",
    "ministry-2021-05-29": "ministry-2021-05-29.csv.zip",
    "brasilio-2020-05-27": "brasilio-2020-05-27.csv.gz",
    "jhu-2020-07-09": "jhu-2020-07-09.csv",
    "states-2021-12-09": "states-cases-2021-12-09.csv",
    "sivep-2021-08-23": "sivep-by-age-2021-08-23.csv.xz",
}
SIVEP = "sivep-2021-08-23"
DEFAULT_SOURCE = "ministry-2020-08-21"
EDITIONS = (
    DEFAULT_SOURCE,
    "ministry-2021-05-29",
    "states-2021-12-09",
)  # the Ministry's, oldest first
# Raise it when the reader's results or a `Note`'s sentence change, so old caches are passed over.
CACHE_VERSION = 5


@stand_in.when_unavailable(stand_in.outbreak)
def load(
    region: str | int, *, until: str | date | None = None, source: str | None = None
) -> Outbreak:
    """Cases and deaths for "Brasil", a state ("SP"), a municipality ("São Paulo/SP") or a code.

    `until` is the last day kept; nothing published for a later day affects the result.
    `source` is a key of `SOURCES`; by default, the first of the Ministry's editions that has the
    region on that day. A health region is "Campinas (health region)/SP", or its five-digit code.

    The Ministry's counts of most towns end in August 2020. `source="sivep"` has every town's
    severe cases, by onset, and deaths, by date of death, to August 2021.
    """
    if source is not None:
        return whole_panel(source).outbreak(region, until)
    panel = whole_panel(DEFAULT_SOURCE)
    key = panel.key_of(region)

    def has_it(edition: str) -> bool:
        return may_have(edition, key) and key in whole_panel(edition).places.index

    return _latest_needed(until, has_it).outbreak(key, until)


def may_have(source: str, key: str) -> bool:
    """False where that is known without downloading the source."""
    return not source.startswith("states") or key in (BRAZIL, *STATES)


def last_day_of(source: str) -> pd.Timestamp:
    return pd.Timestamp(source[-10:])


def _latest_needed(until: str | date | None, suits: Callable[[str], bool]) -> Panel:
    """The oldest edition that reaches `until`, or else the newest, of those that suit."""
    chosen = DEFAULT_SOURCE
    for source in EDITIONS[1:]:
        is_short = until is not None and as_day(until, "until") > last_day_of(chosen)
        if is_short and suits(source):
            chosen = source
    return whole_panel(chosen)


@stand_in.when_unavailable(stand_in.panel)
def load_panel(
    level: str = "state", *, until: str | date | None = None, source: str | None = None
) -> Panel:
    """Every "state", "health region", "municipality", "country" or "province", a column for each."""
    if source is None:  # only the first edition has every municipality
        panel = _latest_needed(until, lambda _: level in ("state", "country"))
    else:
        panel = whole_panel(source)
    places = panel.places[panel.places["level"] == level]
    if places.empty:
        levels = ", ".join(sorted(set(panel.places["level"])))
        raise ValueError(
            tr(
                "{source} has no places at the level {level!r}. It has: {levels}.",
                source=source or tr("The data"),
                level=level,
                levels=levels,
            )
        )
    name = source or tr("these places")
    cases, deaths = (
        cut_off(table[places.index], until, name)[0] for table in (panel.cases, panel.deaths)
    )
    return dataclasses.replace(panel, places=places, cases=cases, deaths=deaths)


def whole_panel(source: str) -> Panel:
    source = SIVEP if source == "sivep" else source
    if source not in SOURCES:
        raise ValueError(
            tr(
                "There is no source {source!r}. Choose from: {choices}.",
                source=source,
                choices=", ".join(SOURCES),
            )
        )
    download = downloads()[SOURCES[source]]
    path = fetch(download)
    cached = cache_folder() / "parsed" / f"{download.sha256}-{CACHE_VERSION}.npz"
    if (panel := open_panel(cached)) is None:
        panel = _parsed(source, path)
        save_panel(panel, cached)
    return dataclasses.replace(panel, marks={**panel.marks, DISEASE: "covid-19"})


def _parsed(source: str, path: Path) -> Panel:
    if source == SIVEP:
        named = whole_panel(DEFAULT_SOURCE)
        return severe_panel(path, named.places, named.aliases)
    panel = read_panel(path)
    del panel.notes[EVERYWHERE]  # how these known files are laid out is no news
    if source.startswith("jhu"):  # its populations are published in a file of their own
        panel.places["population"] = _jhu_populations().reindex(panel.places.index)
    if source == DEFAULT_SOURCE:
        panel = with_health_regions(panel, path)
    if source.startswith("states"):
        panel = _with_deaths_and_populations(panel)
    return panel


def _with_deaths_and_populations(cases: Panel) -> Panel:
    deaths = read_panel(fetch(downloads()["states-deaths-2021-12-09.csv"])).deaths
    places = whole_panel("ministry-2021-05-29").places.loc[[BRAZIL, *STATES]]
    return Panel(places, cases.cases[places.index], deaths[places.index], notes={})


def _jhu_populations() -> pd.Series:
    table = pd.read_csv(fetch(downloads()["jhu-populations.csv"]))
    table = table[table["Admin2"].isna()]  # the rest are counties of the United States
    keys = (table["Province_State"] + "/").fillna("") + table["Country_Region"]
    return table["Population"].groupby(keys).first()
