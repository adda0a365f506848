"""Run a check that is written so that it cannot be read at a glance."""

import ast
import base64
import inspect
from typing import Any

from IPython import get_ipython

from epicourse.language import NO_BREAK_SPACE, set_language
from epicourse_jupyter import hide_tracebacks_of_checks


def run_check(sealed: str, language: str | None = None) -> Any:
    """Run a check cell's code, given in Base64, as if it stood in the calling cell.

    `language` is the chapter's, for a student who has not run its first cell.
    """
    if language:
        set_language(language, thousands=NO_BREAK_SPACE)
    code = base64.b64decode(sealed).decode()
    if (shell := get_ipython()) is not None:
        hide_tracebacks_of_checks(shell)
        code = shell.transform_cell(code)
    names = inspect.stack(context=0)[1].frame.f_globals
    steps = ast.parse(code, "<check>")
    last = steps.body[-1] if steps.body else None
    if not isinstance(last, ast.Expr):
        return exec(compile(steps, "<check>", "exec"), names)
    steps.body.pop()
    exec(compile(steps, "<check>", "exec"), names)
    return eval(compile(ast.Expression(last.value), "<check>", "eval"), names)
