"""The commands in Portuguese, and where the two languages meet."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from invented_course import (
    FILE,
    NAME,
    RIGHT,
    assign,
    contents,
    feedback,
    scores,
    table,
    write_lesson,
)
from nbformat.v4 import new_code_cell, new_output
from openpyxl import load_workbook
from submissions import answered, cell, hand_in

from epicourse.authoring.lessons import read_notebook
from epicourse.authoring.marks.course import Course
from epicourse.authoring.refresh import used_stand_in
from epicourse.authoring.sealing import unsealed
from epicourse.classroom import check
from epicourse.classroom.history import STAND_IN, STATUS
from epicourse.cli import main
from epicourse.language import speaking

PT = ("--language", "pt-BR")
START = "from epicourse.classroom import start_chapter\nstart_chapter({})"


@pytest.fixture
def both(clone):
    """The clone, with a Portuguese chapter that has the same name as its original."""
    clone.twin = clone.root / "notebooks/pt-BR" / clone.first.name
    clone.type(clone.first, 1, START.format(""))
    notebook = read_notebook(clone.first)
    notebook.cells[0].source = "Leia [os créditos](../../data/README.md)."
    notebook.cells[1].source = START.format('language="pt-BR"')
    notebook.cells[3].outputs = [saved_verdict(...)]
    hand_in(notebook, clone.twin)
    clone.commit()
    return clone


def saved_verdict(answer):
    with speaking("pt-BR"):
        verdict = check(answer, 1, hint="Tente 1.")
        shown, metadata = {"text/plain": repr(verdict)}, verdict._repr_mimebundle_()[1]
    return new_output("display_data", shown, metadata=metadata)


def work_in(path, answer):
    notebook = read_notebook(path)
    notebook.cells[2].source = f"low = high = {answer}"
    notebook.cells[3].outputs = [saved_verdict(answer)]
    nbformat.write(notebook, path)


def test_argparse_and_the_system_speak_portuguese_only_when_asked(capsys, tmp_path):
    for options, expected in [(PT, "erro: faltam argumentos obrigatórios: PASTA"), ((), "usage: ")]:
        with pytest.raises(SystemExit):
            main([*options, "copy"])
        assert expected in capsys.readouterr().err
    assert assign(tmp_path, [], "--students", "ausente.csv", *PT) == 1
    assert "Arquivo ou pasta inexistente: 'ausente.csv'" in capsys.readouterr().err


def test_the_banner_is_known_by_its_status_and_a_released_one_by_its_text():
    def shows(text, **metadata):
        output = new_output("display_data", {"text/plain": text}, metadata=metadata)
        return used_stand_in(nbformat.NotebookNode(cells=[new_code_cell(outputs=[output])]))

    assert shows("DADOS SIMULADOS: ...", **{STATUS: STAND_IN})
    assert shows("SIMULATED DATA: the numbers and figures below will not match the text.")
    assert not shows("Simulated data, with a known truth")


def test_progress_finds_either_copy_and_reports_on_it_in_either_language(
    both, short_manual, capsys
):
    assert main(["copy", "meu-curso", *PT]) == 0
    work_in(Path("meu-curso", both.twin.name), 7)
    assert main(["progress"]) == 0
    assert re.search(r"solved 0 of 1.*tried 1(?s:.*)\.ipynb\. Tente 1\.", capsys.readouterr().out)
    work_in(Path("meu-curso", both.twin.name), 1)
    assert main(["progress", *PT]) == 0
    assert "Você resolveu 1 de 1" in capsys.readouterr().out


def test_work_among_the_lessons_goes_only_to_the_copy_of_its_language(both, short_manual):
    work_in(both.twin, 7.25)
    (both.twin.parent / "meus-dados.csv").write_text("1")
    assert main(["copy", "my-course"]) == 0
    assert not Path("my-course/pt-BR").exists()
    assert "7.25" not in Path("my-course", both.first.name).read_text(encoding="utf-8")
    english = contents(Path("my-course"))
    assert main(["copy", "meu-curso", *PT]) == 0
    assert "7.25" in Path("meu-curso", both.twin.name).read_text(encoding="utf-8")
    assert Path("meu-curso/meus-dados.csv").exists() and contents(Path("my-course")) == english


@pytest.mark.parametrize("command", ["copy there", "copy there --new 31", "handout there"])
@pytest.mark.parametrize(("first", "then"), [("en", "pt-BR"), ("pt-BR", "en")])
def test_a_folder_of_the_other_language_is_refused(
    both, short_manual, capsys, command, first, then
):
    assert main([*command.split(), "--language", first]) == 0
    before = contents(Path("there"))
    assert main([*command.split(), "--language", then]) == 1
    assert f"--language {first}" in capsys.readouterr().err and contents(Path("there")) == before


def test_two_languages_are_not_mixed_and_neither_is_written_among_the_lessons(both, short_manual):
    assert main(["handout", "class", str(both.first), str(both.twin)]) == 1
    assert main(["handout", "notebooks", *PT]) == main(["copy", "notebooks/pt-BR"]) == 1
    assert main(["copy", "meu-curso", *PT]) == 0
    Path("meu-curso/01-stray.ipynb").write_bytes(both.first.read_bytes())
    assert main(["copy", "meu-curso", *PT]) == 0


def test_a_handout_is_in_its_chapters_language_with_links_that_work(both, monkeypatch):
    pages = {
        "data/README.md": b"",
        "docs/library.md": "[português](pt-BR/files.md)".encode(),
        "docs/pt-BR/files.md": b"[notas](marking.md#moodle) e [biblioteca](../library.md#a)",
        "docs/pt-BR/marking.md": b"",
    }
    monkeypatch.setattr("epicourse.authoring.handout.manual_pages", pages.items)
    work_in(both.twin, 7.25)
    assert main(["handout", "turma", str(both.twin), "--install", "https://example.invalid/c"]) == 0
    install, text, _, answer, sealed = read_notebook(Path("turma", both.twin.name)).cells
    assert "Execute esta célula primeiro" in install.source and compile(install.source, "", "exec")
    assert "](about/data/README.md)" in text.source and "7.25" not in answer.source
    assert (
        sealed.source.startswith("# @title Execute") and unsealed(sealed.source) == "check(low, 1)"
    )
    assert sealed.outputs[0].data["text/plain"] == "Sem resposta."
    assert (
        Path("turma/about/docs/pt-BR/files.md").read_text()
        == "notas e [biblioteca](../library.md#a)"
    )
    assert not Path("turma/about/docs/pt-BR/marking.md").exists()

    assert main(["handout", "class"]) == 0
    assert Path("class/about/docs/library.md").read_text(encoding="utf-8") == "português"
    assert not Path("class/about/docs/pt-BR").exists()


@pytest.mark.slow
def test_a_check_that_is_run_before_anything_else_explains_itself_in_portuguese():
    program = """
import epicourse_jupyter, sys
assert "epicourse" not in sys.modules
from IPython.core.interactiveshell import InteractiveShell
from epicourse.authoring.sealing import sealed
shell = InteractiveShell.instance()
epicourse_jupyter.load_ipython_extension(shell)
code = "check(x, 1, hint='')"
for cell in (code, sealed(code), sealed(code, "pt-BR")):
    shell.run_cell(cell)
"""
    variables = {**os.environ, "EPICOURSE_LANGUAGE": "pt-BR", "PYTHONUTF8": "1"}
    shown = subprocess.check_output([sys.executable, "-c", program], env=variables).decode()
    assert re.findall("Esta verificação ainda|This check cannot", shown) == [
        "Esta verificação ainda",  # no chapter has said, so as JupyterLab was started
        "This check cannot",
        "Esta verificação ainda",
    ]


@pytest.mark.slow
def test_an_assignment_gives_feedback_in_its_language_whoever_marks_and_whatever_is_handed_in(
    tmp_path, capsys
):
    for language, argument in [("en", ""), ("pt", 'language="pt-BR"')]:
        lesson = read_notebook(write_lesson(tmp_path / language))
        lesson.cells.insert(1, new_code_cell(START.format(argument), id="start"))
        hand_in(lesson, tmp_path / language / FILE)
        assert assign(tmp_path / language, ["ana", "bia"]) == 0
    course, english = Course(tmp_path / "pt/course"), Course(tmp_path / "en/course")
    assert main(["assignment", str(course.root), str(tmp_path / "en" / FILE), "--replace"]) == 1
    assert "set in another language" in capsys.readouterr().err

    answers = {"31.1": "infected = 'x'", "31.2": RIGHT["31.2"]}
    for student, origin in [("ana", course), ("bia", english)]:
        work = answered(origin.upload(NAME) / FILE, answers)
        hand_in(work, course.submission(student, NAME) / FILE)
    given = read_notebook(course.upload(NAME) / FILE)
    assert cell(given, "check-31-2").source.startswith("# O exercício 31.2 vale 2 pontos.")
    assert cell(given, "registration").source.startswith("# Digite")

    assert main(["marks", str(course.root)]) == 0
    for student in ("ana", "bia"):
        assert scores(course, student) == ["0", "2", "0", "2"]
        said = re.findall(r'class="verdict[^>]*>([^.]*)', feedback(course, student))
        assert said == ["Ainda não", "Correto", "Sem resposta"]
        assert "<b>2 de 6</b>" in feedback(course, student) and "texto" in feedback(course, student)
    assert "another language" in table(course)["bia"]["notes"] and not table(course)["ana"]["notes"]

    columns = list(table(course)["ana"])
    assert main(["marks", str(course.root), *PT]) == 0
    assert list(table(course)["ana"]) == columns and "idioma" in table(course)["bia"]["notes"]
    assert load_workbook(course.root / "marks" / f"{NAME}.xlsx").active["C1"].value == "nota (0-10)"
