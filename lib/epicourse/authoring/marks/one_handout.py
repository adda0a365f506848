"""One file for a whole class, in which a student's registration number gives their town."""

import copy
import re
from collections import defaultdict

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from epicourse.authoring.languages import language_of
from epicourse.authoring.marks.names import code_of, key_of
from epicourse.authoring.marks.students import Names, Students
from epicourse.authoring.marks.towns import town_cells
from epicourse.language import phrase, speaking, tr

REGISTRATION_CELL = "registration"
ASK_NUMBER = phrase("Type your registration number (matrícula) between the quotes.")
ASK_EITHER = phrase(
    "Type your registration number (matrícula), or else your full name, between the quotes."
)
TOWN = """\
from epicourse.authoring.marks.in_kernel import town_of

town = town_of(registration, {towns!r})"""
TYPED = re.compile(r"""^registration *= *([^#\n]*)""", re.MULTILINE)


def for_everyone(released: NotebookNode, students: Students, names: Names) -> NotebookNode:
    notebook = copy.deepcopy(released)
    towns = _towns_by_code(students, names)
    if notebook.metadata.epicourse.own_towns:
        for cell in town_cells(notebook):
            cell.source = TOWN.format(towns=towns)
    code = (n for n, cell in enumerate(notebook.cells) if cell.cell_type == "code")
    first_code = next(n for n in code if notebook.cells[n].id != "install")
    with speaking(language_of(notebook)):
        ask = tr(ASK_NUMBER if all(map(_is_number, students)) else ASK_EITHER)
    asking = new_code_cell(
        f'# {ask}\nregistration = ""', id=REGISTRATION_CELL, metadata={"deletable": False}
    )
    notebook.cells.insert(first_code, asking)
    return notebook


def _towns_by_code(students: Students, names: Names) -> dict[str, str]:
    """A name that two students share gives no town. The order tells nothing of the class list."""
    towns = defaultdict(set)
    for student, town in students.items():
        towns[code_of(student)].add(town)
        # Every number can be tried, so a name with the same town would give the number away.
        if student in names and not _is_number(student):
            towns[code_of(names[student])].add(town)
    return {code: towns[code].pop() for code in sorted(towns) if len(towns[code]) == 1}


def _is_number(student: str) -> bool:
    return key_of(student).isdecimal()


def typed_in(notebook: NotebookNode) -> list[str]:
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    return [typed for typed in TYPED.findall(code) if key_of(typed)]
