"""Which names in an exercise are the student's answer, and which the lesson gives."""

import ast
from dataclasses import dataclass

from epicourse.authoring.exercises import gaps_in
from epicourse.language import tr


@dataclass(frozen=True)
class Parts:
    answers: list[str]  # the only names that the check takes from the student
    given: str  # the exercise's statements that depend on no answer


def parts_of(exercise: str, check: str) -> Parts:
    statements, checking = ast.parse(exercise).body, ast.parse(check)
    judged = _read_by(_judged_argument(checking))
    open_names: set[str] = set()
    given = []
    for statement in statements:
        if gaps_in(statement) or _read_by(statement) & open_names or bound_by(statement) & judged:
            open_names |= bound_by(statement)
        else:
            given.append(ast.unparse(statement))
    answers = sorted(open_names & _taken_from_outside(checking))
    if not answers:
        raise ValueError(tr("its check reads no name that the exercise's cell leaves open"))
    return Parts(answers, "\n".join(given))


def _judged_argument(check: ast.Module) -> ast.expr:
    checking = {"check"}  # and the cell's own functions that end in it
    for statement in check.body:
        match statement:
            case ast.FunctionDef(body=[*_, ast.Return(ast.Call(ast.Name("check")))]):
                checking.add(statement.name)
    match check.body[-1:]:
        case [ast.Expr(ast.Call(ast.Name(name), [answer, *_]))] if name in checking:
            return answer
    raise ValueError(tr("its check cell does not end in a call of check(...)"))


def _read_by(code: ast.AST) -> set[str]:
    """The names that code reads, apart from the arguments and variables of its own functions."""
    if isinstance(code, ast.Name):
        return {code.id} if isinstance(code.ctx, ast.Load) else set()
    names = {name for child in ast.iter_child_nodes(code) for name in _read_by(child)}
    if isinstance(code, ast.FunctionDef | ast.Lambda):
        names -= {node.arg for node in ast.walk(code.args) if isinstance(node, ast.arg)}
    if isinstance(code, ast.FunctionDef):
        names -= {name for statement in code.body for name in bound_by(statement)}
    if isinstance(code, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
        names -= {name for loop in code.generators for name in bound_by(loop.target)}
    return names


def bound_by(code: ast.AST) -> set[str]:
    if isinstance(code, ast.FunctionDef | ast.ClassDef):
        return {code.name}
    if isinstance(code, ast.Name):
        return {code.id} if isinstance(code.ctx, ast.Store) else set()
    if isinstance(code, ast.comprehension):
        return set()
    return {name for child in ast.iter_child_nodes(code) for name in bound_by(child)}


def _taken_from_outside(check: ast.Module) -> set[str]:
    taken: set[str] = set()
    own: set[str] = set()
    for statement in check.body:
        taken |= _read_by(statement) - own
        own |= bound_by(statement)
    return taken
