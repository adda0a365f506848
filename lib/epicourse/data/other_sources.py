"""The course's other data: hospitals, beds, measured circulation, an antibody survey, and ages."""

import numpy as np
import pandas as pd

from epicourse.counts.outbreak import Outbreak
from epicourse.counts.place_names import BRAZIL_CODE, STATES
from epicourse.data import stand_in
from epicourse.data.builtin import DEFAULT_SOURCE, whole_panel
from epicourse.data.downloads import downloads, fetch
from epicourse.data.published import published
from epicourse.data.simulated import simulate_epidemic
from epicourse.language import tr

SEADE_COLUMNS = {
    "internacoes_ultimo_dia": "admissions",
    "pacientes_enf_ultimo_dia": "ward",
    "pacientes_uti_ultimo_dia": "icu",
    "total_covid_enf_ultimo_dia": "ward_beds",
    "total_covid_uti_ultimo_dia": "icu_beds",
}
SEADE_REGIONS = {
    r"^DRS \d+ ": "",
    "^Grande SP .*": "Grande São Paulo",
    "Município de São Paulo": "Capital",
}


def _simulated_hospitals() -> pd.DataFrame:
    # These keep the regions' names only so that they can be joined to the table of phases.
    regions = sorted(set(published("plano-sp-phases")["region"]))
    tables = {}
    for seed, region in enumerate(regions):
        people = 12_000_000 if region == "Capital" else 1_500_000
        table = simulate_epidemic(seed=seed, population=people).hospital["2020-05-19":]
        beds = {f"{unit}_beds": np.ceil(1.1 * table[unit].max()) for unit in ("ward", "icu")}
        tables[region] = table.assign(**beds)
    return pd.concat(tables, names=["region"])


@stand_in.when_unavailable(_simulated_hospitals)
def load_hospitals() -> pd.DataFrame:
    """SEADE's COVID-19 `admissions`, patients (`ward`, `icu`) and beds, by (region, date).

    The regions are those of the Plano São Paulo: "Capital", "Grande São Paulo" for the rest of the
    metropolitan area, and the state's sixteen other health regions.
    """
    rows = pd.read_csv(fetch(downloads()["seade-beds.csv"]), sep=";", decimal=",")
    rows = rows[rows["nome_drs"] != "Estado de São Paulo"].rename(columns=SEADE_COLUMNS)
    region = rows["nome_drs"].replace(SEADE_REGIONS, regex=True).rename("region")
    day = pd.to_datetime(rows["datahora"]).rename("date")
    return rows.groupby([region, day])[list(SEADE_COLUMNS.values())].sum(min_count=1)


def _simulated_circulation() -> pd.DataFrame:
    return pd.DataFrame(dict.fromkeys(STATES, simulate_epidemic(until="2020-06-10").circulation))


@stand_in.when_unavailable(_simulated_circulation)
def load_circulation() -> pd.DataFrame:
    """One less In Loco's isolation index, as a share, with a column for each state."""
    sheet = pd.read_excel(
        fetch(downloads()["inloco-isolation.xlsx"]), index_col="Data", engine="calamine"
    )
    return (1 - sheet / 100).set_axis(pd.to_datetime(sheet.index)).rename_axis("date")


def _simulated_survey() -> pd.DataFrame:
    tables = []
    for seed in range(10):
        epidemic = simulate_epidemic(seed=seed, population=1_000_000, until="2020-06-30")
        rounds = epidemic.survey
        known = {"cases": epidemic.outbreak.cases, "deaths": epidemic.outbreak.deaths}
        city = tr("Simulated city {number}", number=seed)
        about = {"city": city, "round": [1, 2, 3], "population": 1_000_000}
        tables.append(rounds[["tested", "positive"]].assign(**about, **known))
    return pd.concat(tables, ignore_index=True)


@stand_in.when_unavailable(_simulated_survey)
def load_survey() -> pd.DataFrame:
    """EPICOVID's people `tested` and `positive`, by `city` and `round`, beside its known counts."""
    names = {"city_comp": "city", "time": "round", "n": "tested", "x": "positive"}
    names |= {"estimated_population": "population", "confirmed": "cases", "deaths": "deaths"}
    return pd.read_csv(fetch(downloads()["epicovid.csv"]))[list(names)].rename(columns=names)


def _simulated_ages() -> pd.DataFrame:
    decades, places = np.arange(0, 90, 10), stand_in.panel(until="2020-03-01").places
    shape = np.exp(-np.outer(np.linspace(2, 4, len(places)), (decades / 80) ** 2))
    shares = pd.DataFrame(shape / shape.sum(axis=1, keepdims=True), places.index, decades)
    return shares.mul(places["population"], axis="index").round()


@stand_in.when_unavailable(_simulated_ages)
def load_ages() -> pd.DataFrame:
    """Each state's people in 2020 by decade of age. The column 80 means 80 and over."""
    rows = pd.read_csv(fetch(downloads()["population-by-age.csv"]))
    youngest = rows["Age_Group"].str.extract(r"(\d+)")[0].astype(int)
    decade = (youngest // 10 * 10).clip(upper=80).rename("age")
    return rows.groupby([rows["State"].rename("state"), decade])["Population"].sum().unstack()


def load_beds(outbreak: Outbreak) -> tuple[int, int]:
    """The ward and ICU beds registered in March 2020 (CNES) in an outbreak's region."""
    if outbreak.simulated and outbreak.population:
        return outbreak.population // 500, outbreak.population // 4000
    if outbreak.code is None:
        raise ValueError(
            tr("{name} has no IBGE code to look its beds up by. Give the beds.", name=outbreak.name)
        )
    return _registered_beds(outbreak.code)


@stand_in.when_unavailable(lambda code: (2000, 250))
def _registered_beds(code: int) -> tuple[int, int]:
    towns = _bed_register()
    if len(str(code)) == 5:  # a health region
        places = whole_panel(DEFAULT_SOURCE).places
        members = places["code"][places["health_region"].isin(places.index[places["code"] == code])]
        inside = towns["cod_ibge"].isin(members.astype(int).astype(str))
    else:
        inside = towns["cod_ibge"].str.startswith("" if code == BRAZIL_CODE else str(code))
    ward, icu = towns.loc[inside, ["qtd_leitos", "qtd_uti"]].sum()  # a town with none is not listed
    return int(ward), int(icu)


def _bed_register() -> pd.DataFrame:
    path = fetch(downloads()["cnes-beds.csv"])
    return pd.read_csv(path, sep=";", dtype={"cod_ibge": str}, encoding="latin-1")
