"""A report says the same in both languages. All its counts here are simulated."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from browser import chromium
from epicourse.cli import main
from epicourse.data import read_panel, simulate_epidemic
from epicourse.language import speaking
from epicourse.report import regions, write_report
from epicourse.report.site import page_name
from reading.invented_exports import OLINDA, RECIFE, export
from tools.update_catalogues import FOLDER, forms_of, read

MARKUP = '<img src=x onerror="alert(1)"> {day} & cia'
ENGLISH_WORD = re.compile(
    r"\b(the|an?d|of|to|in|is|are|was|with|from|not|none|days?|weeks?|cases?|deaths?|state|"
    r"region|rising|falling|steady|unclear|reported|share|mean|forecast|chart|range)\b",
    re.IGNORECASE,
)
ISO_DATE, ENGLISH_NUMBER = r"\d{4}-\d\d-\d\d", r"\d,\d{3}\b|\d\.\d\d?(?!\d)"


def report(folder, file, language, *options):
    arguments = ["--out", str(folder), "--file", str(file), "--language", language, *options]
    assert main(["report", *arguments]) == 0
    return folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    """A state, a town with markup in its name, one with no cases, and one that starts late."""
    tables = []
    for seed, name in enumerate(["CE", MARKUP, "Água Parada", "Tardia"]):
        town = simulate_epidemic(seed=seed, until="2020-07-01").outbreak
        totals = pd.DataFrame({"total_casos": town.cases, "total_obitos": town.deaths})
        totals = totals.tail(3) if name == "Tardia" else totals * (seed < 2)
        tables.append(totals.assign(local=name, populacao=town.population))
    path = tmp_path_factory.mktemp("counts") / "simulado.csv"
    pd.concat(tables).rename_axis("data").to_csv(path)
    return path


@pytest.fixture(scope="module")
def patients(tmp_path_factory):
    """Four years of dengue in SINAN's layout, which end in an epidemic that is not all reported."""
    rng, days = np.random.default_rng(3), pd.date_range("2020-01-05", "2024-03-16")
    growth = np.exp(0.04 * (days - pd.Timestamp("2023-12-20")).days.to_numpy().clip(min=0))
    onset = days.repeat(rng.poisson(3 * growth))
    entered = onset + pd.to_timedelta(rng.gamma(3, 4, len(onset)).round(), "D")
    onset, entered = (day[entered <= days[-1]].strftime("%Y-%m-%d") for day in (onset, entered))
    rows = {"ID_AGRAVO": "A90", "DT_SIN_PRI": onset, "DT_NOTIFIC": onset, "DT_DIGITA": entered}
    rows["ID_MN_RESI"] = rng.choice([RECIFE, OLINDA], len(onset), p=[0.98, 0.02])
    rows["CLASSI_FIN"] = rng.choice(["10", "5"], len(onset), p=[0.8, 0.2])
    path = tmp_path_factory.mktemp("patients") / "simulado.csv"
    export("sinan", rows | {"EVOLUCAO": "1", "NDUPLIC_N": ""}).to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def sites(tmp_path_factory, counts, patients):
    return {
        (kind, language): report(tmp_path_factory.mktemp("site"), file, language, *options)
        for kind, file, *options in (
            ("report", counts, "--until", "2020-06-20"),
            ("bulletin", patients, "--region", RECIFE, OLINDA),
        )
        for language in ("pt-BR", "en")
    }


each_kind = pytest.mark.parametrize("kind", ["report", "bulletin"])


def charts_of(page):
    return json.loads(re.search(r'id="charts"[^>]*>(.*?)</script>', page)[1])


def words_of(page):
    """All that a reader sees or hears, apart from the user's own text and the licences' numbers."""
    names = [(c["unit"], *(trace["name"] for trace in c["traces"])) for c in charts_of(page)]
    page = re.sub(r"<script.*?</script>", "", page)
    labels = re.findall(r'aria-label="([^"]*)"', page)
    text = " ".join([re.sub(r"<[^>]*>", " ", page), *labels, *map(" ".join, names)])
    return re.sub(r"CC[\w -]+\d\.0", "", html.unescape(text).replace(MARKUP, ""))


def numbers_in(page, thousands):
    """Those in the cards and the tables, without the dates."""
    cells = " ".join(re.findall(r"<[dt]d\b[^>]*>([^<]*)", page))
    cells = re.sub(rf"{ISO_DATE}|\d\d/\d\d/\d{{4}}", "", cells).replace(thousands, "")
    return [float(number.replace(",", ".")) for number in re.findall(r"\d[\d.,]*", cells)]


@each_kind
def test_both_languages_have_the_same_files_numbers_and_curves(sites, kind):
    english, portuguese = contents(sites[kind, "en"]), contents(sites[kind, "pt-BR"])
    assert english.keys() == portuguese.keys()
    assert english["summary.csv"] == portuguese["summary.csv"]
    compared = 0
    for name in (name for name in english if name.endswith(".html")):
        pages = english[name].decode(), portuguese[name].decode()
        assert numbers_in(pages[0], ",") == numbers_in(pages[1], ".")
        curves = [[(t["x"], t["y"]) for c in charts_of(p) for t in c["traces"]] for p in pages]
        assert curves[0] == curves[1]
        compared += len(numbers_in(pages[0], ","))
    assert compared > 40


@each_kind
def test_a_portuguese_page_has_no_english_word_date_or_number(sites, kind):
    faults = [ENGLISH_WORD, ISO_DATE, ENGLISH_NUMBER]
    for path in sites[kind, "pt-BR"].glob("*.html"):
        page = path.read_text("utf-8")
        assert '<html lang="pt-BR">' in page
        words = words_of(page)
        for fault in faults:
            found = re.search(fault, words)
            assert not found, words[max(0, found.start() - 60) : found.end() + 60]
    in_english = words_of((sites[kind, "en"] / "index.html").read_text("utf-8"))
    assert all(re.search(fault, in_english) for fault in faults)


def test_a_users_text_stays_text(sites, counts, tmp_path):
    alone = report(tmp_path, counts, "pt-BR", "--region", MARKUP, "--disease", "dengue")
    for site in (sites["report", "pt-BR"], alone):
        for name in ("index.html", page_name(MARKUP)):
            page = (site / name).read_text("utf-8")
            assert "<img" not in page and MARKUP in html.unescape(page)


def test_a_translation_keeps_the_tags_of_its_sentence():
    for message in filter(lambda message: message.id, read(FOLDER / "report.po")):
        for pair in zip(forms_of(message.id), forms_of(message.string)):
            english, portuguese = (re.findall(r"<[^>]*>?|&", text) for text in pair)
            assert english == portuguese, pair


def test_a_folder_can_be_rewritten_in_the_other_language(sites, counts, tmp_path):
    (tmp_path / "mine.html").write_text("mine")
    for language in ("en", "pt-BR", "en"):
        report(tmp_path, counts, language, "--until", "2020-06-20")
        assert contents(tmp_path) == contents(sites["report", language]) | {"mine.html": b"mine"}


def test_regions_chosen_in_english_can_be_written_in_portuguese(counts, tmp_path):
    pages = regions.chosen(read_panel(counts), [], None)
    write_report(tmp_path / "en", pages, credit="", listed=pages)
    with speaking("pt-BR"):
        index = write_report(tmp_path / "pt", pages, credit="", listed=pages)
    assert "Ceará (estado)" in index.read_text("utf-8")
    listings = [
        (tmp_path / name / "municipalities.csv").read_text("utf-8") for name in ("en", "pt")
    ]
    assert listings[0] == listings[1] and "Ceará (state)" in listings[1]


@pytest.mark.slow
def test_the_scripts_speak_portuguese_and_the_bulletin_fits_one_sheet(sites):
    site = sites["report", "pt-BR"]
    with chromium(width=375) as page:
        page.goto((site / "index.html").as_uri())
        page.get_by_role("button", name="Total de casos").click()
        column = page.locator("#table tbody td:nth-child(8)").all_inner_texts()
        totals = [int(text.replace(".", "")) for text in column if text != "–"]
        assert totals == sorted(totals, reverse=True) and totals[0] > 1000
        page.get_by_label("Buscar uma região").fill("agua")
        expect(page.locator("#found")).to_have_text("1 de 4")

        page.goto((site / page_name("Ceará (state)")).as_uri())
        chart = page.locator("figure", has_text="Casos acumulados").first.locator(".chart")
        expect(chart.locator(".xtick").filter(has_text=re.compile("abr|mai")).first).to_be_visible()
        expect(chart.locator(".ytick").last).to_have_text(re.compile(r"^\d+\.\d00$"))
        chart.hover()
        expect(chart.locator(".axistext")).to_have_text(re.compile(r"^\d\d/\d\d/2020$"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 375

        for path in sites["bulletin", "pt-BR"].glob("*-*.html"):
            page.goto(path.as_uri())
            expect(page.locator(".js-plotly-plot").first).to_be_visible()
            assert page.evaluate("document.documentElement.scrollWidth") <= 375
            assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1

        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        chart, caption = (page.locator(part).first for part in (".main-svg", "figcaption"))
        drawn = chart.bounding_box()
        assert drawn["y"] + drawn["height"] <= caption.bounding_box()["y"] + 1
