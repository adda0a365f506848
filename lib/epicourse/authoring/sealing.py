"""A check as students get it: folded in JupyterLab and in Colab, and unreadable where it is not.

This keeps an answer from being seen by accident. It is no secret: anyone can decode it.
"""

import base64
import contextlib
import re

from nbformat import NotebookNode

from epicourse.authoring.languages import language_of
from epicourse.language import ENGLISH, PORTUGUESE

# Not in a catalogue, since a cell that is sealed must be recognised for good.
USUAL_TITLES = {
    ENGLISH: "Run this cell to check your answer.",  # stays English
    PORTUGUESE: "Execute esta célula para verificar a sua resposta.",
}
# Colab shows the title of a folded cell. Notebooks that students keep depend on this exact form.
SEALED = """\
# @title {title}
from epicourse.classroom.sealed import run_check

run_check("{code}"{language})"""
LAST_LINE = re.compile(
    rf'^run_check\("([\w+/=]*)"(?:, language="({PORTUGUESE})")?\)\Z', re.MULTILINE
)


def sealed(source: str, language: str = ENGLISH) -> str:
    if unsealed(source) != source:
        return source
    return _sealed_anew(source, language)


def unsealed(source: str) -> str:
    """The check that a sealed cell holds. Any other cell, or one that was typed in, stays as it is."""
    if found := LAST_LINE.search(source):
        with contextlib.suppress(ValueError):
            code = base64.b64decode(found[1]).decode()
            if _sealed_anew(code, found[2] or ENGLISH) == source:
                return code
    return source


def _sealed_anew(source: str, language: str) -> str:
    comment = re.match(r"# *(?:@title *)?([^\r\n]+)", source)
    code = base64.b64encode(source.encode()).decode()
    title = comment[1] if comment else USUAL_TITLES[language]
    argument = "" if language == ENGLISH else f', language="{language}"'
    return SEALED.format(title=title, code=code, language=argument)


def seal_checks(notebook: NotebookNode) -> None:
    language = language_of(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "code" and "check" in cell.metadata.get("tags", []):
            cell.source = sealed(cell.source, language)
            cell.metadata.cellView = "form"
            cell.metadata.jupyter = {**cell.metadata.get("jupyter", {}), "source_hidden": True}
