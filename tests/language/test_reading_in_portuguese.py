"""Data reads the same in both languages, and says so in one at a time. All files are invented."""

import ast
import dataclasses
import gzip
import hashlib
import re
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from epicourse.counts.notes import Note
from epicourse.counts.place_names import display_name, find_region
from epicourse.data import (
    builtin,
    load,
    own_files,
    read,
    read_panel,
    read_releases,
    simulate_epidemic,
    transfer,
)
from epicourse.data.cache import open_panel, save_panel
from epicourse.data.downloads import Download, fetch
from epicourse.language import LANGUAGES, speaking
from epicourse.reading.request import Towns
from reading.invented_exports import CAMPINAS, OLINDA, RECIFE, dbf_of, export, simulated_sinan
from tools import update_catalogues

CASES = sorted(Path(__file__).parents[1].glob("reading/cases/*.csv"))
# What a person may type back: a line of advice, a quotation, an argument, a name with a dot or _.
CODE = re.compile(r"""(?m)^    .*|'[^']*'|"[^"]*"|`[^`]*`|\{[^}]*\}|\w+=\w*|\w+[._]\w[\w.]*""")
ALSO_PORTUGUESE = {
    "a",
    "as",
    "do",
    "no",
    "for",
    "data",
    "total",
    "use",
    "zero",
    "s",
    "real",
    "login",
}
NAMES = {"brasil", "campinas", "sp", "ibge", "nan", "iso", "utf", "datasus", "tabnet", "sivep"}
NAMES |= {
    "gripe",
    "covid",
    "dengue",
    "srag",
    "evolucao",
    "csv",
    "pdf",
    "dbase",
    "dayfirst",
    "hash",
    "dbf",
}


def words_in(text):
    return set(re.findall(r"[^\W\d_]+", CODE.sub(" ", text).lower()))


def english_words():
    paths = (update_catalogues.FOLDER / f"{name}.po" for name in ("counts", "data", "reading"))
    ids = [str(m.id).replace("'", " ") for path in paths for m in update_catalogues.read(path)]
    return words_in(" ".join(ids)) - ALSO_PORTUGUESE - NAMES


ENGLISH = english_words()


@pytest.fixture(autouse=True)
def towns(monkeypatch):
    names = {int(RECIFE): "Recife", int(OLINDA): "Olinda", int(CAMPINAS): "Campinas"}
    monkeypatch.setattr(own_files, "TOWNS", Towns(lambda: names, lambda: {int(RECIFE): 1_600_000}))


def in_each_language(function, *arguments, **options):
    results = []
    for language in LANGUAGES:
        with speaking(language):
            try:
                results.append(function(*arguments, **options))
            except ValueError as refusal:
                results.append(refusal)
    return results


def tables_and_notes(result):
    if isinstance(result, ValueError):
        return [], [str(result)]
    if isinstance(result, pd.DataFrame):
        return [result], list(result.attrs["notes"])
    if hasattr(result, "places"):
        notes = [note for own in result.notes.values() for note in own]
        return [result.places, result.cases, result.deaths], [*notes, *result.conflicts.values()]
    about = pd.Series({"code": result.code, "population": result.population})
    series = [result.cases, result.deaths, result.new_cases, result.new_deaths]
    return [about, *series], list(result.notes)


def calls_in(text):
    return re.findall(r"(?m)^    (read\w*\(.*)$", text)


def assert_alike(english, portuguese, file_name=""):
    """The same numbers, or the same refusal, and as many notes. Returns the Portuguese ones."""
    assert type(english) is type(portuguese)
    (tables, notes), (same_tables, translated) = map(tables_and_notes, (english, portuguese))
    assert all(one.equals(other) for one, other in zip(tables, same_tables, strict=True))
    for note, translation in zip(notes, translated, strict=True):
        assert calls_in(translation) == calls_in(note)
        assert all(ast.parse(call) for call in calls_in(translation))
        prose = translation.replace(file_name, "") if file_name else translation
        assert not words_in(prose) & ENGLISH, translation
        assert not re.search(r"\d,\d{3}|\d{4}-\d\d-\d\d", CODE.sub("", prose)), translation
    return translated


def read_alike(function, path, **options):
    return assert_alike(*in_each_language(function, path, **options), path.name.split(".")[0])


def test_a_note_left_in_english_is_caught():
    outbreak = simulate_epidemic(until="2020-03-01").outbreak
    for note in ("Dates were read day first.", "Há 1,234 casos.", "Começa em 2020-03-01."):
        noted = dataclasses.replace(outbreak, notes=(note,))
        with pytest.raises(AssertionError):
            assert_alike(noted, noted)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_each_case_reads_alike_and_so_does_each_call_that_it_advises(path):
    read_alike(read_panel, path)
    for call in calls_in("\n".join(read_alike(read, path))):
        assert_alike(*in_each_language(eval, call, {"read": read}), path.stem)


@pytest.fixture(scope="module")
def dengue(tmp_path_factory):
    truth, table = simulated_sinan()
    path = tmp_path_factory.mktemp("sinan") / "DENGBR23.dbf"
    path.write_bytes(dbf_of(table))
    return truth, path


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (read, {}),
        (read_panel, {}),
        (read, {"region": "PE", "counted": "deaths"}),
        (read, {"region": "Recife", "disease": "zika"}),
        (read, {"region": "Recife", "where": {"CLASSI_FIN": [10, 77]}}),
        (read, {"region": "Recife", "until": date(2020, 1, 1)}),
        (read, {"region": "Brasil", "until": date(2023, 4, 1), "population": 200_000_000}),
        (read, {"region": "Recfe"}),
        (read_releases, {"region": "Recife", "weekly": True}),
    ],
)
def test_sinans_dengue_reads_alike(dengue, function, options):
    assert read_alike(function, dengue[1], **options)


def test_the_notes_on_probable_cases_give_the_true_numbers(dengue):
    truth, path = dengue
    notes = " ".join(read_alike(read, path, region="Recife", probable=True))
    is_discarded = truth["class"] == "5"
    assert f"descartadas em 'CLASSI_FIN': {is_discarded.sum()}." in notes
    others = (truth["outcome"].isin(["3", "4"]) & ~is_discarded).sum()
    assert f"em investigação ({others} no arquivo)" in notes


DAYS = pd.date_range("2021-03-10", periods=12).strftime("%d/%m/%Y")
EXPORTS = {
    "sivep-gripe": {"DT_SIN_PRI": DAYS, "DT_EVOLUCA": DAYS, "CO_MUN_RES": RECIFE, "SG_UF": "PE",
              "ID_MN_RESI": "RECIFE", "CLASSI_FIN": [5, 1, 4] * 4, "EVOLUCAO": [1, 2, 3, 9] * 3},
    "sim": {"DTOBITO": DAYS.str.replace("/", ""), "CODMUNRES": [RECIFE, "260000"] * 6,
            "CAUSABAS": ["B342", "I219", "A90"] * 4},
    "e-sus": {"dataInicioSintomas": DAYS, "municipioIBGE": RECIFE, "municipio": "Recife",
             "estado": "Pernambuco", "evolucaoCaso": ["Cura", "Óbito", "Cancelado"] * 4,
             "classificacaoFinal": ["Descartado", "Síndrome Gripal Não Especificada"] * 6},
}  # fmt: skip


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.parametrize("options", [{}, {"probable": True}, {"disease": "zika"}])
def test_the_other_exports_read_alike(tmp_path, name, options):
    path = tmp_path / "base.csv"
    export(name, EXPORTS[name]).to_csv(path, sep=";", index=False)
    assert read_alike(read, path, region="Recife", **options)
    assert read_alike(read_panel, path, **options)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("vazio.csv", ""),
        ("boletim.pdf", "%PDF"),
        ("cortado.dbf", "x"),
        ("cabecalho.csv", "data;casos"),
        ("ordem.csv", "data;casos novos\n01/02/2021;1\n02/03/2021;2"),
        ("impossivel.csv", "data;casos novos\n31/02/2021;1\n01/03/2021;2"),
        ("meses.csv", "data;casos novos\nmarço;1\nabril;2"),
        ("semanas.csv", "ano;semana;casos novos\n2021;52;1\n2021;53;2"),
        ("milhar.csv", "data;casos novos\n13/03/2021;1.234\n16/03/2021;2.345"),
        ("copias.csv", "data;casos novos\n13/03/2021;1\n13/03/2021;2"),
        ("anonimo.csv", "13/03/2021;1;5\n14/03/2021;2;9"),
    ],
)
def test_a_flawed_file_reads_alike(tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-8")
    assert read_alike(read, tmp_path / name)


@pytest.mark.parametrize("text", ["{0}", "{titles}", "{", "cases", "rows"])
def test_a_users_text_is_neither_filled_in_nor_translated(tmp_path, text):
    path = tmp_path / "base.csv"
    path.write_text(f"data;cidade;casos novos\n13/03/2021;{text}x;1\n13/03/2021;{text};{text}")
    for options in ({}, {"where": {"cidade": f"{text}y"}}, {"columns": {"date": f"{text}z"}}):
        for refusal in in_each_language(read, path, **options):
            assert f"'{text}" in str(refusal)


def test_a_tie_between_two_incomplete_tails_is_settled_alike(tmp_path):
    days = pd.date_range("2021-03-01", periods=40)
    estimates = 10 + 5 * (np.arange(40) >= 26)
    table = pd.DataFrame({"data dos sintomas": days, "casos novos": 10, "estimativa": estimates})
    table.to_csv(tmp_path / "base.csv", index=False)
    notes = read_alike(read, tmp_path / "base.csv")
    assert any(note.startswith("'estimativa' mostra") and "26/03/2021" in note for note in notes)


def test_a_place_can_be_asked_for_as_it_is_shown_in_either_language():
    keys = ["SP", "São Paulo/SP", "Franca (health region)/SP", "Unassigned/SP", "Unnamed"]
    with speaking("pt-BR"):
        shown = [display_name(key) for key in keys]
    assert shown[0] == "São Paulo (estado)" and shown[2] == "Franca (região de saúde)/SP"
    for key, name in [*zip(keys, shown), *zip(keys, map(display_name, keys))]:
        assert in_each_language(find_region, name, pd.Series(np.nan, keys)) == [key, key]


def test_the_simulated_epidemic_says_that_it_is_simulated():
    english, portuguese = in_each_language(simulate_epidemic, mishaps=True)
    assert "simuladas" in assert_alike(english.outbreak, portuguese.outbreak)[0]
    with speaking("pt-BR"):
        shown = repr(portuguese.outbreak)
    total = f"{english.outbreak.new_cases.sum():,.0f}".replace(",", ".")
    assert f"Cidade simulada, 20/02/2020 a 30/09/2021, {total} casos" in shown


@pytest.mark.parametrize("writer", LANGUAGES)
def test_a_cache_made_in_one_language_serves_both(tmp_path, writer):
    path = tmp_path / "base.csv.gz"
    rows = [
        f"2021-03-{day},Chile,{part},{day}" for day in (13, 14, 14) for part in ("Sul", "Norte")
    ]
    path.write_bytes(gzip.compress("\n".join(["data,pais,estado,casos novos", *rows]).encode()))

    def parsed():
        panel = read_panel(path)
        del panel.notes[""]
        return panel

    with speaking(writer):
        save_panel(parsed(), tmp_path / "cache.npz")
    cached = in_each_language(open_panel, tmp_path / "cache.npz")
    assert [panel.notes for panel in cached] == [panel.notes for panel in in_each_language(parsed)]
    assert len(assert_alike(*cached)) == 3


@pytest.mark.real_data
@pytest.mark.parametrize("source", builtin.SOURCES)
def test_the_courses_own_sources_cache_no_sentence_of_one_language(source):
    english, portuguese = in_each_language(builtin.whole_panel, source)
    assert all(isinstance(note, Note) for note in assert_alike(english, portuguese))
    assert assert_alike(*in_each_language(load, "Brasil", source=source, until="2022-01-01"))


@pytest.mark.parametrize("status", [200, 404, 429])
def test_a_failed_download_is_explained_in_the_language_of_each_try(tmp_path, monkeypatch, status):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.send_header("Retry-After", "600")
            self.end_headers()

    monkeypatch.setenv("EPICOURSE_CACHE", str(tmp_path))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.delenv("EPICOURSE_OFFLINE")
    monkeypatch.setattr(transfer, "hosts", transfer.Hosts())  # which remembers the first failure
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/base.csv"
        wanted = Download("base.csv", address, hashlib.sha256(b"data,casos").hexdigest())
        refusals = in_each_language(fetch, wanted)
        server.shutdown()
    assert f"127.0.0.1:{server.server_port} " in assert_alike(*refusals)[0]
