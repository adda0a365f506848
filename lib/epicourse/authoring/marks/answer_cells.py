"""Find the cells in which a student answered an exercise, which may be cells that they added."""

import ast
import re
import warnings

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from epicourse.authoring.marks.answer_names import bound_by

NAMES = re.compile(r"^confirm_answered\((\[.*\])(?:, language=.*)?\)$", re.MULTILINE)


def names_asked_by(test: NotebookNode) -> set[str]:
    return {name for names in NAMES.findall(test.source)[:1] for name in ast.literal_eval(names)}


def gives(cell: NotebookNode, names: set[str]) -> bool:
    """Whether a cell assigns to one of the names."""
    if cell.cell_type != "code":
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            code = ast.parse(TransformerManager().transform_cell(cell.source))
        return bool(names & bound_by(code))
    except (SyntaxError, ValueError, RecursionError):
        return False


def is_added(cell: NotebookNode) -> bool:
    return cell.id.startswith("added-")


def cells_that_answer(
    test: NotebookNode, theirs: list[NotebookNode], source: list[NotebookNode]
) -> list[NotebookNode]:
    """The exercise's own cell, and the added cells that give its answer, in their order.

    The search ends at another exercise whose answer has the same name.
    """
    names, own = names_asked_by(test), test.id.replace("check", "answer")
    rivals = {c.id for c in source if c.id != test.id and names & names_asked_by(c)}
    rivals |= {name.replace("check", "answer") for name in rivals}
    place = [cell.id for cell in theirs].index(test.id)
    limits = [n for n, cell in enumerate(theirs) if cell.id in rivals]
    start = max((n for n in limits if n < place), default=0)
    end = min((n for n in limits if n > place), default=len(theirs))
    return [
        cell
        for n, cell in enumerate(theirs)
        if cell.id == own or (start <= n < end and is_added(cell) and gives(cell, names))
    ]
