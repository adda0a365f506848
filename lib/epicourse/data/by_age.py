"""Brazil by age: contacts, people, severe COVID-19 and vaccination.

A band of age is named after its youngest age, and the last band has no upper end.
"""

import contextlib
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicourse.counts.place_names import STATES
from epicourse.data import stand_in
from epicourse.data.downloads import downloads, fetch
from epicourse.files import cache_folder, replacing
from epicourse.language import tr

SETTINGS = ("home", "school", "work", "other")
CONTACT_BANDS = pd.Index(range(0, 80, 5), name="age")
DECADES = pd.Index(range(0, 90, 10), name="age")
SATURDAYS = pd.date_range("2020-01-04", "2021-08-21", freq="W-SAT", name="week")
SIVEP = "sivep-by-age-2021-08-23.csv.xz"
OUTCOMES = {"deaths": "ob.covid", "admissions": "covid"}
PLACES = pd.Index([*sorted(STATES), "unknown"])
SUMS_SHAPE = (len(OUTCOMES), len(PLACES), len(SATURDAYS), len(DECADES))
ROWS_AT_A_TIME = 100_000  # the whole table would not fit in a small kernel


def _simulated_contacts() -> dict[str, pd.DataFrame]:
    age = CONTACT_BANDS.to_numpy()
    gap = np.abs(np.subtract.outer(age, age))
    peers = np.exp(-gap / 6)
    pupil, worker = 1.0 * (age < 20), 1.0 * ((age >= 20) & (age < 65))
    matrices = {
        "home": 0.1 + 0.5 * peers + 0.3 * np.exp(-np.abs(gap - 28) / 5),
        "school": 3 * peers * np.outer(pupil, pupil),
        "work": 0.5 * np.outer(worker, worker),
        "other": 0.1 + 1.5 * peers * np.exp(-age / 60),
    }
    return {name: pd.DataFrame(matrices[name], CONTACT_BANDS, CONTACT_BANDS) for name in SETTINGS}


@stand_in.when_unavailable(_simulated_contacts)
def load_contacts() -> dict[str, pd.DataFrame]:
    """Prem et al.'s (2021) synthetic contacts a day at "home", "school", "work" and "other".

    A row is a person's five-year band and a column is that of the people met, up to 75 and over.
    The matrices are as published, and so are not reciprocal.
    """
    paths = {name: fetch(downloads()[f"prem-2021-brazil-{name}.csv"]) for name in SETTINGS}
    return {
        name: pd.DataFrame(np.loadtxt(path, delimiter=","), CONTACT_BANDS, CONTACT_BANDS)
        for name, path in paths.items()
    }


def _simulated_age_bands() -> pd.Series:
    age = pd.Index(range(0, 85, 5), name="age")
    return pd.Series(np.round(2e7 * np.exp(-2.3 * (age.to_numpy() / 80) ** 3)), age, name="people")


@stand_in.when_unavailable(_simulated_age_bands)
def load_age_bands() -> pd.Series:
    """Brazil's people in 2020 by five-year band, up to 80 and over."""
    return _people(5)


def _people(width: int, state: str | None = None) -> pd.Series:
    rows = pd.read_csv(fetch(downloads()["population-by-age.csv"]))
    if state:
        rows = rows[rows["State"] == state]
    youngest = rows["Age_Group"].str.extract(r"(\d+)")[0].astype(int)
    band = (youngest // width * width).clip(upper=80).rename("age")
    return rows.groupby(band)["Population"].sum().rename("people")


def _simulated_coverage(days: pd.DatetimeIndex) -> pd.DataFrame:
    """A campaign that reaches one decade every 25 days, the oldest first."""
    elapsed = (days - pd.Timestamp("2021-02-20")).days.to_numpy()
    since_turn = np.subtract.outer(elapsed, 2.5 * (80 - DECADES.to_numpy()))
    return pd.DataFrame(0.45 * (1 + np.tanh(since_turn / 15)), days, DECADES)


def _simulated_campaign() -> pd.DataFrame:
    return _simulated_coverage(pd.date_range("2021-01-17", "2021-10-31", name="date"))


@stand_in.when_unavailable(_simulated_campaign)
def load_coverage() -> pd.DataFrame:
    """The share of São Paulo state's people with a first dose, by day and decade of age.

    A single-dose vaccine counts as a first dose. Doses with no age recorded are left out. The
    population is an estimate for 2020, so a share can pass 1.
    """
    rows = pd.read_csv(fetch(downloads()["doses-by-age-sp.csv"]), parse_dates=["data"])
    rows = rows[rows["doses"].isin(["D1", "DU"])].dropna(subset=["agegroup", "data"])
    decade = (10 * (rows["agegroup"].astype(int) - 1)).clip(upper=80).rename("age")
    doses = rows.groupby([rows["data"].rename("date"), decade])["n"].sum()
    daily = doses.unstack(fill_value=0).asfreq("D", fill_value=0)
    # Not `load_ages`: real doses must never be divided by a simulated population.
    return daily.cumsum() / _people(10, state="SP")


def _simulated_severe(outcome: str = "deaths", *, state: str | None = None) -> pd.DataFrame:
    week = np.arange(len(SATURDAYS))
    waves = 0.1 + np.exp(-(((week - 26) / 12) ** 2)) + 3 * np.exp(-(((week - 66) / 10) ** 2))
    risk = np.exp(DECADES.to_numpy() / (20 if outcome == "deaths" else 40))
    size = (4000 if outcome == "deaths" else 12_000) / (1 if state is None else 5)
    unprotected = 1 - 0.7 * _simulated_coverage(SATURDAYS).shift(5, fill_value=0)
    expected = size * np.outer(waves, risk / risk.sum()) * unprotected
    rng = np.random.default_rng(zlib.crc32(f"{outcome} {state}".encode()))
    return pd.DataFrame(rng.poisson(expected), SATURDAYS, DECADES)


def load_severe_by_age(outcome: str = "deaths", *, state: str | None = None) -> pd.DataFrame:
    """SIVEP-Gripe's confirmed COVID-19 "deaths" or "admissions", by week and decade of age.

    For Brazil, or for the residents of a `state` such as "SP". Each epidemiological week is dated
    on its Saturday. Deaths are by date of death, and admissions by onset of symptoms. The release
    is that of 2021-08-23, so the last weeks are incomplete. Records with no age are left out.
    """
    if outcome not in OUTCOMES:
        raise ValueError(
            tr(
                "There is no outcome {outcome!r}. Choose from: {choices}.",
                outcome=outcome,
                choices=", ".join(OUTCOMES),
            )
        )
    if state is not None and state not in STATES:
        raise ValueError(
            tr("There is no state {state!r}. Give two capital letters, such as 'SP'.", state=state)
        )
    return _severe(outcome, state=state)


@stand_in.when_unavailable(_simulated_severe)
def _severe(outcome: str, *, state: str | None) -> pd.DataFrame:
    by_place = _sivep_sums()[list(OUTCOMES).index(outcome)]
    counts = by_place.sum(axis=0) if state is None else by_place[PLACES.get_loc(state)]
    return pd.DataFrame(counts, SATURDAYS, DECADES)


def _sivep_sums() -> NDArray[np.int64]:
    """Counts by outcome, state, week and decade: from the cache, or parsed and then cached."""
    download = downloads()[SIVEP]
    source = fetch(download)
    cached = cache_folder() / "parsed" / f"{download.sha256}-weekly-sums.npz"
    damage = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)
    with contextlib.suppress(*damage), cached.open("rb") as file, np.load(file) as stored:
        if stored["sums"].shape == SUMS_SHAPE:
            return np.asarray(stored["sums"])
    sums = _add_up(source)
    with contextlib.suppress(OSError):  # without a writable cache we only lose time
        cached.parent.mkdir(parents=True, exist_ok=True)
        with replacing(cached) as scratch, scratch.open("wb") as output:
            np.savez_compressed(output, sums=sums)
    return sums


def _add_up(path: Path) -> NDArray[np.int64]:
    sums = np.zeros(SUMS_SHAPE, dtype=np.int64)
    labels = ["dt_evento", "age_class", "sg_uf"]
    with pd.read_csv(
        path,
        usecols=[*labels, *OUTCOMES.values()],
        dtype=dict.fromkeys(labels, "category"),
        chunksize=ROWS_AT_A_TIME,
    ) as parts:
        for part in parts:
            rows = part.dropna(subset=["dt_evento", "age_class"])
            day = pd.DatetimeIndex(rows["dt_evento"].map(pd.Timestamp))
            week = SATURDAYS.searchsorted(day)
            decade = rows["age_class"].map(lambda label: int(label[-1]) - 1).to_numpy(int)
            place = PLACES.get_indexer(rows["sg_uf"])  # -1 is the last place, "unknown"
            whole = week < len(SATURDAYS)  # the file ends within a week
            for total, column in zip(sums, OUTCOMES.values()):
                counts = rows[column].to_numpy(int)
                np.add.at(total, (place[whole], week[whole], decade[whole]), counts[whole])
    return sums
