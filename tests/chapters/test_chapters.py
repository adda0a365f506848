"""Every chapter through papermill. Its solved run on the real data is in under_nbval.py."""

import json
import random
from itertools import takewhile
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell

from chapters.in_kernel import has_non_number
from chapters.names import faults_of
from chapters.printed import parse, ranges_of, text_of
from chapters.solved import as_solved, uses_data
from epicourse.authoring.lessons import read_notebook as read
from epicourse.authoring.lessons import tagged
from epicourse.authoring.refresh import execute, used_stand_in
from epicourse.data import load_panel, simulate_epidemic

ROOT = Path(__file__).parents[2]
FOLDERS = {"en": ROOT / "notebooks", "pt-BR": ROOT / "notebooks" / "pt-BR"}
CHAPTERS = [
    path for folder in FOLDERS.values() for path in sorted(folder.glob("[0-9][0-9]-*.ipynb"))
]
WORDS = {
    "en": {"mark": "SIMULATED DATA", "blank": "Not attempted.", "recap": "## Recap"},
    "pt-BR": {"mark": "DADOS SIMULADOS", "blank": "Sem resposta.", "recap": "## Resumo"},
}


def language_of(path):
    return "pt-BR" if path.parent == FOLDERS["pt-BR"] else "en"


def for_each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.stem}-{language_of(p)}")


each_chapter = for_each(CHAPTERS)


def warnings_in(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [output.text for output in outputs if output.get("name") == "stderr"]


def printed(cell):
    return "".join(output.get("text", "") for output in cell.get("outputs", []))


@pytest.mark.unless_nbval
@for_each([path for path in CHAPTERS if not uses_data(path)])
def test_a_chapter_that_needs_no_data_runs_without_any(path, tmp_path, monkeypatch):
    monkeypatch.setenv("EPICOURSE_CACHE", str(tmp_path))
    monkeypatch.delenv("EPICOURSE_DATA", raising=False)
    run = execute(as_solved(read(path), real_data=True), path.name)
    assert not used_stand_in(run) and not warnings_in(run)


@pytest.mark.long
@for_each([*filter(uses_data, CHAPTERS)])
def test_without_data_a_chapter_runs_on_the_stand_in_and_says_so(path, tmp_path, monkeypatch):
    monkeypatch.setenv("EPICOURSE_CACHE", str(tmp_path))
    monkeypatch.delenv("EPICOURSE_DATA", raising=False)
    notebook = as_solved(read(path), real_data=False)
    mark = WORDS[language_of(path)]["mark"]
    marked = f"assert [text.get_text() for text in plt.figure().texts] == [{mark!r}]"
    notebook.cells += [new_code_cell(marked), new_code_cell("print(1)")]
    run = execute(notebook, path.name)
    assert run.cells[-1].outputs[-1].data["text/plain"] == mark
    assert used_stand_in(run)
    assert not warnings_in(run)


def output_of(chapter, parameters):
    (path,) = (ROOT / "notebooks").glob(f"{chapter}-*")
    run = execute(read(path), path.name, parameters)
    assert not used_stand_in(run)
    text = " ".join("".join(map(printed, run.cells)).split())
    assert not has_non_number(text), text
    return text


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("chapter", "parameters", "expected"),
    [
        ("06", {"region": "manaus", "until": "2020-07-15"}, "Manaus/AM, to 2020-07-15"),
        ("11", {"region": "Bauru/SP", "date": "2021-03-01"}, "Bauru/SP, to 2021-03-01"),
    ],
)
def test_a_chapter_takes_other_parameters(chapter, parameters, expected):
    assert expected in output_of(chapter, parameters)


def closing_section(chapter, language):
    """A chapter's imports, and its code from the parameters to the recap."""
    (path,) = FOLDERS[language].glob(f"{chapter}-*")
    cells = takewhile(lambda cell: WORDS[language]["recap"] not in cell.source, read(path).cells)
    code = [cell for cell in cells if cell.cell_type == "code"]
    (place,) = [place for place, cell in enumerate(code) if tagged(cell, "parameters")]
    return code[0], code[place], code[place + 1 :]


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("language", "about"),
    [("en", "This is about"), pytest.param("pt-BR", "Lugar analisado:", marks=pytest.mark.long)],
    ids=["en", "pt-BR"],
)
@pytest.mark.parametrize("chapter", ["06", "09", "10", "11", "12", "17"], ids="{}-".format)
def test_a_chapter_ends_on_seeded_towns_and_on_a_students_file(chapter, language, about, tmp_path):
    town = simulate_epidemic(seed=5, population=3_000_000, until="2020-08-21").outbreak
    sheet = pd.DataFrame({"casos": town.new_cases, "óbitos": town.new_deaths}).rename_axis("data")
    sheet.astype(int).to_csv(tmp_path / "simulated-town.csv", sep=";", date_format="%d/%m/%Y")
    own = {"file": str(tmp_path / "simulated-town.csv"), "population": 3_000_000, "date": None}
    own |= {"ward_beds": 900, "icu_beds": 200, "icu_now": 80, "save_as": str(tmp_path / "out.csv")}
    towns = random.Random(chapter).sample(list(load_panel("municipality").places.index), 3)

    imports, parameters, rest = closing_section(chapter, language)
    sources = [imports.source]
    for values in [*({"region": town, "date": None} for town in towns), own]:
        sources += [parameters.source, f"globals().update({values!r})", *(c.source for c in rest)]
    run = execute(nbformat.v4.new_notebook(cells=[*map(new_code_cell, sources)]), chapter)
    text = " ".join("".join(map(printed, run.cells)).split())
    assert all(name in text for name in [*towns, f"{about} simulated-town"])
    assert not has_non_number(text) and not warnings_in(run)
    assert chapter != "17" or len(pd.read_csv(tmp_path / "out.csv")) == 3 * 4 * 60


@each_chapter
def test_a_chapter_is_stored_complete_and_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    cells = notebook.cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in notebook.metadata and "widget-view" not in json.dumps(cells)
    assert not used_stand_in(notebook) and not warnings_in(notebook)

    sliders = [cell for cell in code if tagged(cell, "slider")]
    assert sliders and all("image/png" in cell.outputs[-1].data for cell in sliders)
    exercises = [place for place, cell in enumerate(cells) if tagged(cell, "exercise")]
    assert len(exercises) >= 4 or path.name.startswith("00")
    for place in exercises:
        checker, solution = cells[place + 1 : place + 3]
        assert tagged(checker, "check") and checker.metadata.jupyter.source_hidden
        assert checker.source.startswith("#")  # a folded cell shows its first line
        (verdict,) = checker.outputs
        assert verdict.data["text/plain"].startswith(WORDS[language_of(path)]["blank"])
        assert tagged(solution, "solution") and solution.source.startswith("<details>")


@each_chapter
def test_each_exercise_stands_alone_whatever_names_a_student_reuses(path):
    faults = faults_of(read(path), int(path.name[:2]))
    remedy = "Pass the value as an argument, restate it, or give it a distinctive name."
    assert not faults, "\n".join([*faults, remedy])


@for_each([path for path in CHAPTERS if language_of(path) == "en"])
def test_the_ranges_of_chance_belong_to_the_stored_outputs(path):
    cells = {cell.id: cell for cell in read(path).cells}
    advice = f"Run: cd tests; python -m chapters.measure_chance {path.name[:2]}"
    for key, ranges in ranges_of(path).items():
        assert key in cells, advice
        values = parse(text_of(cells[key].outputs)).values
        for position, (low, high) in ranges.items():
            assert int(position) < len(values), advice
            assert low <= values[int(position)].number <= high, advice
