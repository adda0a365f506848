"""A different town for each student, in place of the one in a lesson's cells tagged `town`."""

import ast
import hashlib
import json
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from epicourse.authoring.languages import language_of
from epicourse.authoring.lessons import read_notebook, tagged
from epicourse.authoring.marks.students import Students
from epicourse.language import speaking, tr

ENOUGH_DEATHS = (100, 50)  # the smaller towns are drawn only when the larger have run out


def town_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code" and tagged(cell, "town")]


def town_in(cell: NotebookNode, file_name: str) -> str:
    try:
        statements = ast.parse(cell.source).body
    except SyntaxError:
        statements = []
    match statements:
        case [ast.Assign(targets=[ast.Name(id="town")], value=ast.Constant(value=str(town)))]:
            return town
    raise ValueError(
        tr(
            'A cell tagged `town` in {name} must hold one line, such as town = "Campinas/SP". '
            "Move the rest to another cell.",
            name=file_name,
        )
    )


def set_town(notebook: NotebookNode, town: str) -> None:
    with speaking(language_of(notebook)):
        comment = tr("you are marked on this town")
    for cell in town_cells(notebook):
        cell.source = f"town = {json.dumps(town, ensure_ascii=False)}  # {comment}"


@dataclass(frozen=True)
class Towns:
    load_panel: Callable[[], Any]  # of the municipalities; called only if a town is needed
    lessons: list[Path]  # no town that they use is drawn, since its results are public
    seed: int

    def give(self, students: Students) -> Students:
        """A town for each student who has none. Towns repeat only when all have been given."""
        panel = self.load_panel()
        taken = Counter(_key_of(panel, town, name) for name, town in students.items() if town)
        drawn, given = self._in_order(panel), {}
        for student, town in students.items():
            if not town:
                town = min(drawn, key=lambda candidate: taken[candidate])
                taken[town] += 1
            given[student] = town
        return given

    def _in_order(self, panel: Any) -> list[str]:
        deaths = panel.deaths.ffill().iloc[-1].drop([*panel.conflicts], errors="ignore")
        deaths = deaths[deaths >= min(ENOUGH_DEATHS)]
        text = "\n".join(cell.source for path in self.lessons for cell in read_notebook(path).cells)
        quoted = set(re.findall(r'"([^"\n]*)"', text))
        unused = [t for t in deaths.index if t not in text and t.rpartition("/")[0] not in quoted]

        def place(town: str) -> tuple[bool, bytes]:
            # A hash gives the same order under every version of Python and NumPy.
            lot = hashlib.sha256(f"{self.seed} {town}".encode()).digest()
            return deaths[town] < max(ENOUGH_DEATHS), lot

        return sorted(unused, key=place)


def _key_of(panel: Any, town: str, student: str) -> str:
    try:
        return str(panel.key_of(town))
    except ValueError as error:
        raise ValueError(
            tr("Correct the town of {student}. {error}", student=student, error=error)
        ) from None
