"""Notebooks for Colab and VS Code: sealed checks, and the cell that installs the course."""

import ast
import importlib.util
import subprocess
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from invented_course import FILE, NAME, assign, contents
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from epicourse.authoring.handout import for_students
from epicourse.authoring.install_cell import install_code
from epicourse.authoring.lessons import lessons, read_notebook, tagged
from epicourse.authoring.progress import read_progress
from epicourse.authoring.sealing import sealed, unsealed
from epicourse.cli import main

pytestmark = pytest.mark.usefixtures("short_manual")
HANDED = Path("class/31-first.ipynb")
WHEEL = "https://example.invalid/epicourse-0.1.0-py3-none-any.whl"


@given(st.text())
def test_sealing_loses_nothing_and_happens_once(code):
    assert unsealed(sealed(code)) == code == unsealed(code)
    assert sealed(sealed(code)) == sealed(code)
    assert len(ast.parse(sealed(code)).body) == 2


def test_no_check_of_ours_can_be_read_and_each_is_folded_in_both_ways():
    for path in lessons():
        lesson = read_notebook(path)
        for before, after in zip(lesson.cells, for_students(lesson, solutions=True).cells):
            if tagged(before, "check"):
                assert after.source.startswith("# @title ") and "hint=" not in after.source
                assert after.metadata.cellView == "form" and after.metadata.jupyter.source_hidden
                assert unsealed(after.source) == before.source


@pytest.mark.parametrize("command", ["handout", "copy"])
def test_a_check_is_sealed_and_what_is_typed_into_it_is_work(clone, command):
    assert main([command, "class"]) == 0
    check = read_notebook(HANDED).cells[3].source
    assert "low" not in check
    clone.type(HANDED, 3, f"print('mine')\n{check}")
    clone.revise(clone.first, "rate = 0.2")
    assert main([command, "class"]) == 0
    assert "mine" in HANDED.read_text(encoding="utf-8")


def test_a_copy_with_open_checks_is_sealed_unless_worked_in_and_has_no_new_version(clone, capsys):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("epicourse.authoring.handout.seal_checks", lambda notebook: None)
        assert main(["copy", "class"]) == 0
    clone.type(Path("class/32-two.ipynb"), 2, "low = 111")
    assert main(["copy", "class"]) == 0
    assert "run_check" in HANDED.read_text(encoding="utf-8")
    assert "low = 111" in Path("class/32-two.ipynb").read_text(encoding="utf-8")
    assert "new version" not in capsys.readouterr().out and not Path("class/backups").exists()


@pytest.mark.slow
def test_in_a_kernel_a_handout_installs_nothing_checks_answers_and_shows_progress(clone):
    check = "from epicourse.classroom import check\ncheck(low, 1 / rate, hint='Divide.')"
    clone.type(clone.first, 3, check)
    assert main(["handout", "class", "31", "--install", WHEEL]) == 0
    notebook = read_notebook(HANDED)
    too_early = new_code_cell(notebook.cells[4].source)
    wrong = new_code_cell("rate, low = 0.1, 3"), new_code_cell(too_early.source)
    notebook.cells[3].source = "low = high = 10"
    run = new_notebook(cells=[too_early, *wrong, *notebook.cells])
    ran = NotebookClient(run, kernel_name="python3", allow_errors=True).execute().cells
    shown = "\n".join(ran[0].outputs[0].traceback)
    assert "Run the cells above" in shown and "1 / rate" not in shown
    assert ran[2].outputs[0].data["text/plain"] == "Not yet. Divide."
    assert tagged(ran[3], "install") and ran[3].outputs == []
    nbformat.write(new_notebook(cells=ran[3:]), HANDED)
    assert [standing.state for standing in read_progress(HANDED.parent)[0].standings] == ["solved"]


@pytest.fixture
def pip(monkeypatch):
    """A computer without the course, whose pip is only recorded."""
    pip = SimpleNamespace(commands=[], returncode=0, stderr="HTTP error 404")
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: pip.commands.append(command) or pip)
    return pip


@pytest.mark.parametrize(
    ("typed", "for_pip"),
    [
        (WHEEL, WHEEL),
        ("https://example.invalid/ana/curso", "git+https://example.invalid/ana/curso"),
        ("git+https://example.invalid/c.git@v1", "git+https://example.invalid/c.git@v1"),
        (
            "https://example.invalid/it's\"$(a);{b}.zip",
            "https://example.invalid/it's\"$(a);{b}.zip",
        ),
        ("notebooks/epicourse.zip", "epicourse.zip"),
    ],
)
def test_the_address_reaches_pip_as_one_argument(clone, request, typed, for_pip):
    Path("notebooks/epicourse.zip").touch(), Path("epicourse.zip").touch()
    assert main(["handout", "class", "--install", typed]) == 0
    nbformat.validate(read_notebook(HANDED))
    pip = request.getfixturevalue("pip")
    exec(read_notebook(HANDED).cells[0].source, {})
    assert [command[1:] for command in pip.commands] == [
        ["-m", "pip", "install", "--no-input", for_pip]
    ]


def test_a_failed_installation_stops_the_notebook_and_says_why(pip, capsys):
    with pytest.raises(FileNotFoundError, match="Put absent.whl beside this notebook"):
        exec(install_code("absent.whl"), {})
    assert pip.commands == []
    pip.returncode = 1
    with pytest.raises(RuntimeError, match="was not installed"):
        exec(install_code(WHEEL), {})
    assert "HTTP error 404" in capsys.readouterr().out


@pytest.mark.parametrize(
    "typed",
    ["epicourse", "-rlist.txt", "absent.whl", f"{WHEEL}\nx", "https://ana:token@example.invalid/c"],
)
def test_what_is_no_source_of_the_course_is_refused(clone, typed):
    assert main(["handout", "class", f"--install={typed}"]) == 1
    assert not Path("class").exists()


def test_a_folder_remembers_its_source_so_that_an_update_changes_nothing(clone):
    assert main(["handout", "class", "--install", WHEEL]) == 0
    first = HANDED.read_bytes()
    for options in ([], ["--beside"]):
        assert main(["handout", "class", *options]) == 0
        assert HANDED.read_bytes() == first and not list(Path("class").glob("*-v2*"))
    for options in (["--install", "none"], []):
        assert main(["handout", "class", *options]) == 0
        assert WHEEL not in HANDED.read_text(encoding="utf-8")


def test_an_assignment_can_take_the_cell_after_release_and_keeps_it_for_a_newcomer(tmp_path):
    assert assign(tmp_path, ["ana"]) == 0
    marked_against = contents(tmp_path / "course/source")
    assert assign(tmp_path, ["ana"], "--install", WHEEL) == 0
    assert assign(tmp_path, ["ana", "bia"]) == 0
    assert contents(tmp_path / "course/source") == marked_against
    for folder in (f"upload/{NAME}", f"handouts/{NAME}/ana", f"handouts/{NAME}/bia"):
        notebook = read_notebook(tmp_path / "course" / folder / FILE)
        nbformat.validate(notebook)
        assert notebook.cells[0].source == install_code(WHEEL)
