"""Which language a notebook is in, and where each language keeps its files."""

import contextlib
import re
from pathlib import Path

from nbformat import NotebookNode

from epicourse.language import ENGLISH, LANGUAGES, PORTUGUESE, known_language

OWN_COPIES = {ENGLISH: Path("my-course"), PORTUGUESE: Path("meu-curso")}
START = re.compile(r"^start_chapter\(([^)]*)\)", re.MULTILINE)
LANGUAGE = re.compile(r"""\blanguage *= *["']([\w-]+)""")


def declared_language(notebook: NotebookNode) -> str | None:
    """What an assignment has on record, or else what a chapter gives to `start_chapter`."""
    record = notebook.get("metadata", {}).get("epicourse")
    if isinstance(record, dict) and record.get("language") in LANGUAGES:
        return str(record["language"])
    for cell in notebook.cells:
        if cell.cell_type == "code" and (start := START.search(cell.source)):
            with contextlib.suppress(ValueError):
                named = LANGUAGE.search(start[1])
                return known_language(named[1]) if named else ENGLISH
    return None


def language_of(notebook: NotebookNode) -> str:
    return declared_language(notebook) or ENGLISH


def subfolder_of(language: str) -> str:
    """Of notebooks/, and of docs/."""
    return "" if language == ENGLISH else language
