"""Weekly dengue: the states, two cities with their temperature, and a published forecast."""

import numpy as np
import pandas as pd
from epiweeks import Week

from epicourse.counts.place_names import STATES, plain
from epicourse.data import stand_in
from epicourse.data.downloads import downloads, fetch
from epicourse.language import tr

CITIES = {"Rio de Janeiro": "dengue-codeco-rio.csv", "Foz do Iguaçu": "dengue-codeco-foz.csv"}
BASELINE_LEVELS = {
    "lower_95": 0.025,
    "lower_90": 0.05,
    "lower_80": 0.1,
    "lower_50": 0.25,
    "pred": 0.5,
    "upper_50": 0.75,
    "upper_80": 0.9,
    "upper_90": 0.95,
    "upper_95": 0.975,
}
SATURDAYS = pd.date_range("2015-01-10", "2024-12-28", freq="7D", name="date")


def _simulated_seasons(dates: pd.DatetimeIndex, seed: int) -> pd.Series:
    """A yearly wave that peaks in April, times a slow random swell, with counting noise."""
    rng = np.random.default_rng(seed)
    wave = 1.5 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 100) / 365.25)
    bell = np.hanning(40)
    swell = np.convolve(rng.normal(size=len(dates) + 39), bell / np.linalg.norm(bell), "valid")
    return pd.Series(rng.poisson(np.exp(rng.uniform(4, 7) + wave + 0.8 * swell)), dates)


def _simulated_states(*, unassigned: bool = False) -> pd.DataFrame:
    labels = [*sorted(STATES), *(["ND"] if unassigned else [])]
    return pd.DataFrame({uf: _simulated_seasons(SATURDAYS, seed) for seed, uf in enumerate(labels)})


@stand_in.when_unavailable(_simulated_states)
def load_dengue(*, unassigned: bool = False) -> pd.DataFrame:
    """Probable cases of dengue by week of onset, 2015 to 2024, with a column for each state.

    Each week is dated by its Saturday. `unassigned` adds the column "ND", of cases with no state.
    The counts are SINAN's, aggregated by Pedro Paulo Fernandes (Saúde em Dado).
    """
    rows = pd.read_json(fetch(downloads()["dengue-states-weekly.json"]))
    table = rows.pivot(
        index=["ano_epi", "semana_epi"], columns="uf_sigla", values="casos_provaveis"
    )
    table.index = _saturdays([100 * year + week for year, week in table.index])
    table = table.fillna(0).astype(int).rename_axis(columns=None)  # no case, no row
    return table if unassigned else table.drop(columns="ND")


def load_dengue_weather(city: str) -> pd.DataFrame:
    """Each week's dengue `cases` and mean `temperature` in °C, from 2010 to May 2017.

    `city` is "Rio de Janeiro" or "Foz do Iguaçu". Each week is dated by its Saturday. These are
    the series of Codeço, Villela and Coelho (2018).
    """
    for name in CITIES:
        if plain(name) == plain(str(city)):
            return _weather(name)
    raise ValueError(
        tr(
            "There is no series for {city!r}. Choose from: {choices}.",
            city=city,
            choices=", ".join(CITIES),
        )
    )


def _simulated_weather(city: str) -> pd.DataFrame:
    seed = list(CITIES).index(city)
    dates = pd.date_range("2010-01-09", "2017-05-20", freq="7D", name="date")
    summer = np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 20) / 365.25)
    noise = np.random.default_rng(seed).normal(size=len(dates))
    temperature = 25 - 3 * seed + (3 + 2 * seed) * summer + noise
    return pd.DataFrame({"cases": _simulated_seasons(dates, seed), "temperature": temperature})


@stand_in.when_unavailable(_simulated_weather)
def _weather(city: str) -> pd.DataFrame:
    rows = pd.read_csv(fetch(downloads()[CITIES[city]]), sep=" ")
    table = rows.rename(columns={"casos": "cases", "temp_med": "temperature"})
    return table[["cases", "temperature"]].set_axis(_saturdays(rows["SE"].tolist()))


def _simulated_baseline() -> pd.DataFrame:
    season = pd.date_range("2023-10-14", periods=52, freq="7D", name="date")
    tables = {}
    for state, cases in _simulated_states().items():
        past = pd.concat([cases.shift(52 * years) for years in range(1, 9)], axis=1).loc[season]
        quantiles = past.quantile(list(BASELINE_LEVELS.values()), axis=1).T
        tables[state] = quantiles.assign(cases=cases)
    return pd.concat(tables, names=["region"])


@stand_in.when_unavailable(_simulated_baseline)
def load_dengue_baseline() -> pd.DataFrame:
    """Fiocruz's baseline forecast of the dengue season of 2023-24, by (region, date).

    It has a column for each of nine levels, and the `cases` that followed. Each week is dated by
    its Saturday. Bastos and Freitas made it for Mosqlimate's forecasting sprint.
    """
    rows = pd.read_csv(fetch(downloads()["dengue-baseline-2.csv"]), parse_dates=["date"])
    saturdays = rows["date"] + pd.Timedelta(days=6)
    index = pd.MultiIndex.from_arrays([rows["uf"], saturdays], names=["region", "date"])
    return rows[[*BASELINE_LEVELS, "cases"]].rename(columns=BASELINE_LEVELS).set_axis(index)


def _saturdays(weeks: list[int]) -> pd.DatetimeIndex:
    """The last days of epidemiological weeks that are written as 202401."""
    return pd.DatetimeIndex([Week(*divmod(week, 100)).enddate() for week in weeks], name="date")
