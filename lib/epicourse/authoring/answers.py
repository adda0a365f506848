"""Find the answers that someone has typed into a lesson, and take them out of a copy."""

import ast
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_output

from epicourse.authoring.exercises import gaps_in
from epicourse.authoring.languages import language_of
from epicourse.authoring.lessons import earlier_versions, read_notebook, tagged
from epicourse.authoring.statuses import status_of
from epicourse.classroom.history import STATUS
from epicourse.language import speaking, tr


@dataclass(frozen=True)
class Blanked:
    notebook: NotebookNode
    answers: int = 0  # exercises put back as they were
    added_cells: int = 0  # code cells left out, since they may hold the working
    edited: int = 0  # exercises that differ from git's but seem to hold no answer, and so stay


def without_answers(path: Path) -> Blanked:
    """The lesson with each exercise as it was before anyone answered it, and with no verdict."""
    lesson = read_notebook(path)
    committed = next(earlier_versions(path), None)
    answered = [cell for cell in _exercises(lesson) if _is_answered(cell, lesson, committed)]
    judged = [cell for cell in lesson.cells if _has_verdict(cell)]
    edited = [
        cell
        for cell in _exercises(lesson)
        if cell not in answered and _source_in(committed, cell, lesson) not in (None, cell.source)
    ]
    blanks = [_blank_version(cell, lesson, path) for cell in answered]
    for cell, blank in zip(answered, blanks):
        cell.source = blank
    for cell in _exercises(lesson):
        cell.outputs = []
    for cell in judged:
        with speaking(language_of(lesson)):
            shown = {"text/plain": tr("Not attempted.")}
        cell.outputs = [new_output("display_data", shown, metadata={STATUS: "not attempted"})]

    added = []
    if answered or judged:
        unanswered = (old for old in earlier_versions(path) if not has_answers(old))
        added = _added_code(lesson, next(unanswered, lesson))
        lesson.cells = [cell for cell in lesson.cells if cell not in added]
    return Blanked(lesson, len(answered), len(added), len(edited))


def has_answers(notebook: NotebookNode) -> bool:
    return any(not _is_blank(cell.source) for cell in _exercises(notebook))


def _exercises(notebook: NotebookNode) -> list[NotebookNode]:
    return [c for c in notebook.cells if c.cell_type == "code" and tagged(c, "exercise")]


def _has_verdict(cell: NotebookNode) -> bool:
    if not tagged(cell, "check"):
        return False
    return any(status_of(output) != "not attempted" for output in cell.get("outputs", []))


def _is_answered(cell: NotebookNode, lesson: NotebookNode, committed: NotebookNode | None) -> bool:
    if not _is_blank(cell.source):
        return True
    before = _source_in(committed, cell, lesson)
    if before is None or not _is_blank(before):
        return False
    was, now = ast.parse(before), ast.parse(cell.source)
    is_partly_answered = gaps_in(now) < gaps_in(was)
    return is_partly_answered or bool(
        _open_functions(was, returning=False) & _open_functions(now, returning=True)
    )


def _source_in(other: NotebookNode | None, cell: NotebookNode, lesson: NotebookNode) -> str | None:
    counterpart = other and _counterpart(cell, lesson, other)
    return str(counterpart.source) if counterpart else None


def _open_functions(code: ast.Module, *, returning: bool) -> set[str]:
    """The functions with a `...` that do, or do not, return a value in spite of it."""

    def returns(function: ast.FunctionDef) -> bool:
        return any(isinstance(n, ast.Return) and not gaps_in(n) for n in ast.walk(function))

    functions = (node for node in code.body if isinstance(node, ast.FunctionDef))
    return {each.name for each in functions if gaps_in(each) and returns(each) == returning}


def _counterpart(
    cell: NotebookNode, lesson: NotebookNode, other: NotebookNode
) -> NotebookNode | None:
    """The same exercise in another version: by its id, or else by its place."""
    ours, theirs = _exercises(lesson), _exercises(other)
    for candidate in theirs:
        if "id" in cell and candidate.get("id") == cell.id:
            return candidate
    return theirs[ours.index(cell)] if len(ours) == len(theirs) else None


def _blank_version(cell: NotebookNode, lesson: NotebookNode, path: Path) -> str:
    for version in earlier_versions(path):
        before = _counterpart(cell, lesson, version)
        if before and _is_blank(before.source):
            return str(before.source)
    raise ValueError(
        tr(
            "Exercise {number} of {name} seems to hold an answer, "
            "and git has no blank version of it. Put `...` where the answer goes, and save.",
            number=_exercises(lesson).index(cell) + 1,
            name=path.name,
        )
    )


def _added_code(lesson: NotebookNode, original: NotebookNode) -> list[NotebookNode]:
    ids, sources = {c.get("id") for c in original.cells}, {c.source for c in original.cells}
    plain_code = [c for c in lesson.cells if c.cell_type == "code" and not c.metadata.get("tags")]
    return [c for c in plain_code if c.get("id") not in ids and c.source not in sources]


def _is_blank(source: str) -> bool:
    """Whether the cell is empty, or has a `...` that nothing in it overrides."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return False
    if not statements:
        return True
    open_names: set[str] = set()
    for statement in statements:
        if gaps_in(statement):
            open_names |= _names_bound(statement)
            returns = [node for node in ast.walk(statement) if isinstance(node, ast.Return)]
            if any(node in returns[:-1] for node in getattr(statement, "body", [])):
                return False  # an answer returned ahead of the `return ...`
        elif open_names & _names_bound(statement):
            return False
    return bool(open_names)


def _names_bound(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}
