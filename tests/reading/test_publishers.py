"""Brazil's official exports, each with its full list of titles. All the rows are invented."""

import argparse

import pandas as pd
import pytest

from epicourse import estimate_rt, read
from epicourse.commands.file_options import add_file_options, read_file
from epicourse.counts.marks import DISEASE, INCOMPLETE_AFTER, SEVERAL_DISEASES
from epicourse.data import own_files, read_panel, read_releases
from epicourse.reading.request import Towns
from reading.invented_exports import CAMPINAS, OLINDA, RECIFE, export, simulated_sinan

TRUTH, SINAN = simulated_sinan()
AT_HOME = TRUTH[TRUTH["home"] == RECIFE]


def by_day(counts):
    return counts[counts > 0].to_dict()


def totals(outbreak):
    return outbreak.new_cases.sum(), outbreak.new_deaths.sum()


def said(outbreak):
    return " ".join(outbreak.notes)


def for_the_report(path, *flags, disease=None):
    parser = argparse.ArgumentParser()
    add_file_options(parser)
    known = argparse.Namespace(file=path, region=[], disease=disease)
    return read_file(parser.parse_args(flags, known))


@pytest.mark.parametrize("region", ["Recife", "recife pe", 261160, 2611606, "2.611.606"])
def test_sinan_is_counted_by_residence_with_no_other_keyword(saved, region):
    recife = read(saved(SINAN), region=region)
    assert by_day(recife.new_cases) == AT_HOME["onset"].value_counts().to_dict()
    deaths = AT_HOME.query("outcome == '2'")["died"]
    assert by_day(recife.new_deaths) == deaths.value_counts().to_dict()
    assert (recife.name, recife.population) == ("Recife/PE", 1_600_000)
    assert recife.new_cases.attrs[DISEASE] == "dengue"
    for word in ("SINAN", "ID_MN_RESI", "DT_SIN_PRI", "DT_OBITO", "EVOLUCAO", "CLASSI_FIN"):
        assert word in said(recife)


@pytest.mark.parametrize("title", [str.lower, "{},C,8".format, " {} ".format])
def test_titles_as_other_programs_save_them(saved, title):
    assert totals(read(saved(SINAN.rename(columns=title)), region="Recife"))[0] == len(AT_HOME)


def test_probable_cases_are_those_not_discarded_and_the_report_counts_them(saved):
    path, probable = saved(SINAN), (AT_HOME["class"] != "5").sum()
    assert totals(read(path, region="Recife", probable=True))[0] == probable
    assert for_the_report(path).cases["Recife/PE"].iloc[-1] == probable
    assert for_the_report(path, "--no-probable").cases["Recife/PE"].iloc[-1] == len(AT_HOME)
    discarded = for_the_report(path, "--where", "CLASSI_FIN=5").cases["Recife/PE"].iloc[-1]
    assert discarded == len(AT_HOME) - probable


def test_the_user_may_choose_other_columns_and_outcomes(saved):
    path = saved(SINAN)
    notified = read(path, region="Recife", columns={"city": "ID_MUNICIP"})
    assert totals(notified)[0] == (SINAN["ID_MUNICIP"] == RECIFE).sum()
    assert "need not be where" in said(notified)
    assert totals(read(path, region="PE"))[0] == (TRUTH["home"] != CAMPINAS).sum()
    for outcomes, codes in ((None, ["2"]), ([2, 3], ["2", "3"])):
        where = {"EVOLUCAO": outcomes} if outcomes else {}
        deaths = read(path, region="Recife", counted="deaths", where=where)
        assert totals(deaths) == (0, AT_HOME["outcome"].isin(codes).sum())


def test_a_town_that_is_only_a_hospitals_is_not_found(saved):
    with pytest.raises(ValueError, match="No place"):
        read(saved(SINAN[SINAN["ID_MN_RESI"] != RECIFE]), region=int(RECIFE))


def test_a_towns_own_export_says_that_other_towns_are_partial(saved):
    assert "only a part" in said(read(saved(SINAN.assign(ID_MUNICIP=RECIFE)), region="Olinda"))
    assert "only a part" not in said(read(saved(SINAN), region="Olinda"))


def test_a_panel_keeps_the_files_codes_and_knows_their_names(saved):
    panel = read_panel(saved(SINAN))
    assert panel.cases[f"{RECIFE}/PE"].equals(panel.outbreak("Recife").cases.rename(None))


def test_without_the_list_of_towns_a_name_is_refused_and_a_code_works(saved, monkeypatch):
    monkeypatch.setattr(own_files, "TOWNS", Towns())
    with pytest.raises(ValueError, match="only codes.*IBGE code of Recife"):
        read(saved(SINAN), region="Recife")
    assert totals(read(saved(SINAN), region=2611606))[0] == len(AT_HOME)


@pytest.mark.real_data
def test_the_downloaded_lists_give_a_name_and_a_population(saved):
    olinda = read(saved(SINAN), region="Olinda")
    assert (olinda.code, round(olinda.population, -5)) == (int(OLINDA), 400_000)


MIXED = [
    ("A90", "10"), ("A90", "5"), ("A90", "2"), ("A90", ""), ("A90", "13"),
    ("A92.0", "13"), ("A920", "5"), ("A920", "11"),
    ("A928", "1"), ("A928", "2"), ("A928", "8"),
    ("W64", ""),
]  # fmt: skip


@pytest.mark.parametrize(
    ("options", "cases", "disease"),
    [
        ({}, 12, SEVERAL_DISEASES),
        ({"disease": "dengue"}, 5, "dengue"),
        ({"disease": "Dengue", "probable": True}, 4, "dengue"),
        ({"disease": "chikungunya"}, 3, "chikungunya"),
        ({"disease": "chikungunya", "probable": True}, 2, "chikungunya"),
        ({"disease": "zika", "probable": True}, 2, "zika"),
        ({"disease": "W64"}, 1, "w64"),
        ({"where": {"ID_AGRAVO": "A90"}}, 5, "dengue"),
        ({"where": {"ID_AGRAVO": "A90"}, "probable": True}, 3, "dengue"),
    ],
)
def test_one_disease_is_told_from_another(saved, options, cases, disease):
    table = SINAN[: len(MIXED)].copy()
    table[["ID_AGRAVO", "CLASSI_FIN"]] = MIXED
    outbreak = read(saved(table), region="Total", **options)
    assert (totals(outbreak)[0], outbreak.new_cases.attrs[DISEASE]) == (cases, disease)


def test_a_disease_that_is_not_there_is_refused_and_one_that_is_not_said_changes_nothing(
    saved, follow, file
):
    assert totals(follow(saved(SINAN), "dengue", region="Recife", disease="zika"))[0] == len(
        AT_HOME
    )
    plain = read(file("data,casos novos\n2023-03-13,4"), disease="zika")
    assert totals(plain)[0] == 4 and DISEASE not in plain.new_cases.attrs


def test_class_5_discards_only_where_the_dictionary_says_so(file):
    path = file("DT_SIN_PRI;CLASSI_FIN\n2021-03-13;5\n2021-03-14;4\n2021-03-15;5")
    outbreak = read(path, probable=True)  # these could be SIVEP-Gripe's, where 5 is COVID-19
    assert totals(outbreak)[0] == 3 and "Discarded cases count too" in said(outbreak)


def test_a_table_made_from_an_export_is_not_counted_by_its_rows(file, follow):
    text = "DT_SIN_PRI;ID_MN_RESI;{}\n2023-03-13;261160;7\n2023-03-14;261160;2"
    assert totals(read(file(text.format("casos novos"))))[0] == 9
    assert totals(follow(file(text.format("notificacoes")), "new_cases"))[0] == 9


def test_slow_typing_makes_the_unfinished_tail_longer(saved):
    late = (TRUTH["onset"] + pd.Timedelta(days=30)).dt.strftime("%Y-%m-%d")
    for table, days in ((SINAN, 14), (SINAN.assign(DT_DIGITA=late), 30)):
        mark = read_panel(saved(table)).marks[INCOMPLETE_AFTER]
        assert pd.Timestamp(mark) == TRUTH["onset"].max() - pd.Timedelta(days=days)


SIVEP = export(
    "sivep-gripe",
    {
        "DT_SIN_PRI": ["01/03/2021", "02/03/2021", "03/03/2021", "04/03/2021", "05/03/2021"],
        "DT_EVOLUCA": ["08/03/2021", "09/03/2021", "10/03/2021", "11/03/2021", ""],
        "EVOLUCAO": [1, 2, 3, 2, 2],
        "CLASSI_FIN": [5, 5, 5, 1, 4],
        "ID_MN_RESI": ["BRASILIA", "CEILANDIA", "GAMA", "BRASILIA", "BRASILIA"],
        "CO_MUN_RES": [530010, 530040, 530060, 530010, 530010],
        "SG_UF": "DF",
        "ID_MUNICIP": "GOIANIA",
        "CO_MUN_NOT": 520870,
        "SG_UF_NOT": "GO",
    },
)


@pytest.mark.parametrize(
    ("disease", "expected"),
    [(None, (5, 2)), ("srag", (5, 2)), ("covid-19", (3, 1)), ("influenza", (1, 1))],
)
def test_sivep_gripe(saved, disease, expected):
    outbreak = read(saved(SIVEP), region="Brasília", disease=disease, probable=True)
    assert (totals(outbreak), outbreak.new_cases.attrs[DISEASE]) == (expected, disease or "srag")
    assert ("1 death(s) with an empty" in said(outbreak)) == (expected == (5, 2))


def test_a_date_of_discharge_is_no_death_without_the_outcome(saved):
    path = saved(SIVEP.drop(columns="EVOLUCAO"))
    assert read(path).deaths.isna().all()
    with pytest.raises(ValueError, match="death or of a discharge"):
        read(path, counted="deaths")


@pytest.mark.parametrize("days", [["05032021", "06032021"], ["5032021", "6032021.0"]])
def test_sim(saved, days):
    rows = {
        "DTOBITO": [*days, days[0], days[1]],
        "CAUSABAS": ["B342", "B342", "I219", "B342"],
        "CODMUNRES": [RECIFE, RECIFE, RECIFE, OLINDA],
        "CODMUNOCOR": [OLINDA, CAMPINAS, RECIFE, RECIFE],
    }
    path = saved(export("sim", rows))
    covid = read(path, region="Recife", disease="covid-19")
    assert by_day(covid.new_deaths) == dict.fromkeys(pd.date_range("2021-03-05", periods=2), 1)
    assert covid.cases.isna().all()
    every_cause = read(path, region="Recife")
    assert totals(every_cause) == (0, 3) and every_cause.deaths.attrs[DISEASE] == SEVERAL_DISEASES
    assert totals(read(path, region="Recife", disease="I21")) == (0, 1)


def test_e_sus_notifica(saved):
    classes = ["Confirmado Laboratorial", "Descartado", "", "Síndrome Gripal Não Especificada", ""]
    rows = {
        "dataInicioSintomas": [f"2020-07-0{day}T03:00:00.000Z" for day in range(1, 6)],
        "dataNotificacao": "2020-07-06T14:21:09.120Z",
        "dataEncerramento": "2020-07-20T03:00:00.000Z",
        "classificacaoFinal": classes,
        "evolucaoCaso": ["Óbito", "Óbito", "Cura", "null", "Cancelado"],
        "municipio": "Recife",
        "municipioIBGE": 2611606,
        "estado": "PERNAMBUCO",
        "municipioNotificacao": "Olinda",
        "municipioNotificacaoIBGE": 2609600,
        "excluido": "null",
    }
    path = saved(export("e-sus", rows))
    assert totals(read(path, region="Recife")) == (5, 2)
    assert totals(read(path, region="Recife", probable=True)) == (3, 1)
    covid = read(path, region="Recife", probable=True, disease="covid-19")
    assert totals(covid) == (2, 1) and covid.cases.attrs[DISEASE] == "covid-19"


def infodengue(missing):
    sundays = pd.date_range("2024-01-07", periods=20, freq="7D")
    weeks = [f"2024{week:02}" for week in range(2, 22)]
    rows = {
        "data_iniSE": sundays.strftime("%Y-%m-%d"),
        "SE": weeks,
        "casos": [500] * (20 - len(missing)) + [500 - gap for gap in missing],
        "casos_est": 500.0,
        "casprov": 300.0,
        "pop": 2_500_000,
        "Localidade_id": 0,
        "id": [f"2304400{week}19869" for week in weeks],
    }
    return export("infodengue", rows)[::-1]


def test_infodengue_knows_its_town_and_its_unfinished_weeks(saved):
    path = saved(infodengue([30, 0, 120, 200, 300, 450]), sep=",")
    outbreak = read(path, region="Fortaleza")
    assert (outbreak.name, outbreak.population) == ("Fortaleza/CE", 2_500_000)
    assert outbreak.new_cases.attrs[INCOMPLETE_AFTER] == "2024-04-13"
    rt = estimate_rt(outbreak.new_cases).query("reliable")["mean"]
    assert len(rt) > 30 and rt.between(0.95, 1.05).all()
    assert totals(read(path, probable=True))[0] == 6000
    with pytest.raises(ValueError, match="Fortaleza/CE"):
        read(path, region="Recife")


def test_the_version_of_infodengues_model_is_no_date_of_report(saved):
    rows = infodengue([])
    rows["versao_modelo"] = ["2024-06-03"] * 10 + ["2024-05-27"] * 10
    with pytest.raises(ValueError, match="needs the date of each report"):
        read_releases(saved(rows, sep=","))


@pytest.mark.parametrize(
    ("name", "asked", "disease"),
    [
        ("a.csv", None, "dengue"),
        ("infodengue_chikungunya.csv", None, "chikungunya"),
        ("a.csv", "zika", "zika"),
    ],
)
def test_infodengues_disease(saved, name, asked, disease):
    assert read_panel(saved(infodengue([]), name), disease=asked).marks[DISEASE] == disease


def grid(**levels):
    return pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)


@pytest.mark.parametrize(
    ("name", "places", "region"),
    [
        ("infogripe-states", {"DS_UF_SIGLA": ["BR", "PE"]}, "Brasil"),
        ("infogripe-states", {"DS_UF_SIGLA": ["BR", "PE"]}, "Pernambuco"),
        (
            "infogripe-capitals",
            {"DS_UF_SIGLA": ["PE"], "CO_MUN_RES": [RECIFE], "CO_MUN_RES_nome": ["RECIFE"]},
            "Recife",
        ),
    ],
)
def test_infogripes_estimates(saved, name, places, region):
    rows = grid(**places, escala=["incidência", "casos"], week=range(1, 13))
    weeks, is_count = rows.pop("week"), rows["escala"] == "casos"

    def written(numbers):
        return [f"{n:.14e}".replace(".", ",") for n in numbers.where(is_count, numbers / 7)]

    rows["Casos semanais reportados até a última atualização"] = written(100 - 20 * (weeks > 8))
    rows["casos estimados"] = written(100 + 0 * weeks)
    rows[["Ano epidemiológico", "Grupo Jurídico", "População"]] = 2024, 0, 700_000
    rows["Semana epidemiológica"] = weeks
    outbreak = read(saved(export(name, rows)), region=region)
    assert list(outbreak.new_cases) == [100] * 8 + [80] * 4 and outbreak.population == 700_000
    marks = outbreak.new_cases.attrs
    assert (marks[DISEASE], marks[INCOMPLETE_AFTER]) == ("srag", "2024-02-24")


def test_infogripes_ages_and_viruses(saved):
    rows = grid(
        DS_UF_SIGLA=["BR", "PE", "NA"], fx_etaria=["< 2", "65+", "Total"], epiweek=[1, 2, 3]
    )
    size = 1 + (rows["fx_etaria"] == "Total")
    ages = rows.assign(epiyear=2024, casos_notificados=5 * size, mediana_da_estimativa="")
    assert totals(read(saved(export("infogripe-ages", ages)), region="PE")) == (30, 0)
    rows[["Ano epidemiológico", "Semana epidemiológica"]] = [[2024, w] for w in rows["epiweek"]]
    table = export("infogripe-viruses", rows.assign(SRAG=9 * size, SARS2=4 * size, FLU=size))
    for disease, total in {"srag": 54, "covid-19": 24, "influenza": 6}.items():
        outbreak = read(saved(table, "casos_semanais.csv"), region="PE", disease=disease)
        assert (totals(outbreak), outbreak.cases.attrs[DISEASE]) == ((total, 0), disease)
    assert totals(read(saved(table, "obitos_semanais.csv"), region="Brasil")) == (0, 54)
    assert totals(read(saved(table), region="PE", where={"fx_etaria": "65+"})) == (27, 0)


def test_infogripes_long_table(saved):
    counts = {"srag": 50, "obito": 9, "sragcovid": 30, "obitocovid": 7, "sragflu": 2, "obitoflu": 1}
    places = {"Unidade da Federação": ["Brasil", "Paraná", "Pará", "Sul"]}
    rows = grid(**places, dado=counts, escala=["casos", "incidência"], week=range(10, 20))
    rows["Semana epidemiológica"] = weeks = rows.pop("week")
    rows["Total reportado até a última atualização"] = rows["dado"].map(counts)
    stable, partial = "Dado estável. Sujeito a pequenas alterações.", "Dados incompletos."
    rows["Situação do dado"] = [partial if week > 14 else stable for week in weeks]
    rows[["Ano epidemiológico", "casos estimados", "data de publicação"]] = 2020, "", "2020-05-12"
    path = saved(export("infogripe-2020", rows))
    assert totals(read(path, region="PR")) == (500, 90)
    covid = read(path, region="Brasil", disease="covid-19")
    assert totals(covid) == (300, 70) and covid.cases.attrs[INCOMPLETE_AFTER] == "2020-04-04"


def test_an_extract_with_codes_that_are_no_place(saved):
    extract = SINAN[["DT_SIN_PRI", "SG_UF", "ID_MN_RESI", "CS_GESTANT"]].assign(Idade=30)
    extract = extract[extract["ID_MN_RESI"] == RECIFE].copy()
    extract.iloc[:3, 1:3] = [["0", "0"], ["99", "999999"], ["26", ""]]
    assert totals(read(saved(extract), region="Recife"))[0] == len(AT_HOME) - 3
    assert totals(read(saved(extract), region="PE"))[0] == len(AT_HOME) - 2


def test_some_states_are_a_total_and_not_brazil(saved, follow):
    assert totals(follow(saved(SINAN), "Total", region="Brasil"))[0] == len(TRUTH)
