"""The Portuguese chapters and pages against the English. `start.py test NN` leaves these out."""

import copy
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_output

from epicourse.authoring.lessons import read_notebook
from epicourse.authoring.translations import Lag, lag_of, twin_of
from epicourse.cli import main
from language.twins import chapter_differences, prose_differences

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted(ROOT.glob("notebooks/[0-9][0-9]-*.ipynb"))
FOLDERS = ROOT / "notebooks", ROOT / "notebooks" / "pt-BR"
FOR_MAINTAINERS = ("architecture", "library", "performance", "translating")
PAGES = {
    page: page.parent / "pt-BR" / page.name
    for page in sorted(ROOT.glob("docs/*.md"))
    if page.stem not in FOR_MAINTAINERS
} | {ROOT / "data" / "README.md": ROOT / "data" / "README.pt-BR.md"}

pytestmark = pytest.mark.both_languages


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_portuguese_chapter_is_current_and_agrees_with_the_english(path):
    english, portuguese = read_notebook(path), read_notebook(twin_of(path))
    assert lag_of(english, portuguese) == Lag([], [], []), "Run: epicourse translations"
    assert chapter_differences(english, portuguese, FOLDERS) == []
    assert 'language="pt-BR"' in next(c.source for c in portuguese.cells if c.cell_type == "code")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_portuguese_page_agrees_with_the_english(page):
    texts = (path.read_text(encoding="utf-8") for path in (page, PAGES[page]))
    assert list(prose_differences(*texts, (page.parent, PAGES[page].parent))) == []


@pytest.fixture(scope="module")
def chapter_11():
    return read_notebook(CHAPTERS[11]), read_notebook(twin_of(CHAPTERS[11]))


@pytest.mark.parametrize(
    ("right", "wrong", "found"),
    [
        ("rolling(window)", "rolling(window + 1)", "code"),
        ("(5.12 + 6)", "(5.12 - 6)", "code"),  # in a solution
        (r"c_{t-s}", r"c_{t+s}", "formulas"),
        ("4,89", "4,98", "numbers"),
        ("1500", "1,500", "numbers"),
        ("(02-seir.ipynb)", "(03-seird.ipynb)", "links"),
        ("`np.convolve`", "`np.convolver`", "code in the text"),
        ("## Resumo", "Resumo", "headings"),
        ("## Resumo", "## Resumo of the chapter", "English words"),
    ],
)
def test_a_slip_of_translation_is_found(chapter_11, right, wrong, found):
    english, portuguese = chapter_11[0], copy.deepcopy(chapter_11[1])
    cell = next(cell for cell in portuguese.cells if right in cell.source)
    cell.source = cell.source.replace(right, wrong, 1)
    assert chapter_differences(english, portuguese, FOLDERS)[0].startswith(
        f"cell {cell.id}: {found}"
    )


@pytest.mark.parametrize(
    ("printed", "agrees"),
    [
        ("46000 em 05/03/2021", True),
        ("46\u00a0000 em 5 de março de 2021", True),
        ("46,000 em 05/03/2021", False),
        ("46000 em 03/05/2021", False),
        ("46000", False),
    ],
)
def test_printed_numbers_are_read_as_a_brazilian_reads_them(chapter_11, printed, agrees):
    twins = copy.deepcopy(chapter_11)
    for notebook, text in zip(twins, ("46,000 on 2021-03-05", printed)):
        notebook.cells[1].outputs = [new_output("stream", name="stdout", text=text)]
    assert (chapter_differences(*twins, FOLDERS) == []) == agrees


def test_the_command_lists_stale_cells_until_they_are_marked(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("notebooks/pt-BR").mkdir(parents=True)
    original = Path(shutil.copy(CHAPTERS[11], "notebooks"))
    twin = Path(shutil.copy(twin_of(CHAPTERS[11]), "notebooks/pt-BR"))
    assert main(["translations"]) == 0

    english, before = read_notebook(original), read_notebook(twin)
    first, second = english.cells[:2]
    first.source += " More."
    second.source += "\nmore = 1"
    nbformat.write(english, original)
    assert main(["translations", "--mark-current"]) == 1  # it would mark every chapter at once
    assert main(["translations", "11", "--mark-current", first.id]) == 1
    listed = capsys.readouterr().out
    assert second.id in listed and first.id not in listed
    assert main(["translations", "11", "--mark-current"]) == 0
    after = read_notebook(twin)
    assert [(c.source, c.get("outputs")) for c in after.cells] == [
        (c.source, c.get("outputs")) for c in before.cells
    ]

    english.cells.append(new_markdown_cell("A new paragraph."))
    nbformat.write(english, original)
    assert main(["translations", "11", "--mark-current"]) == 1
    assert "(only in English): A new paragraph." in capsys.readouterr().out
