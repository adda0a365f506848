"""The language of the launcher's sentences. Babel is not installed yet, so it reads its own .po."""

import ast
import functools
import re
from pathlib import Path

ENGLISH, PORTUGUESE = LANGUAGES = ("en", "pt-BR")
CATALOGUE = Path(__file__).with_name("launcher.po")
OWN_COPIES = {ENGLISH: "my-course", PORTUGUESE: "meu-curso"}
LESSONS = {ENGLISH: "notebooks", PORTUGUESE: "notebooks/pt-BR"}

_language = ENGLISH


def current_language() -> str:
    return _language


def set_language(language: str) -> None:
    global _language
    _language = language


def own_copy() -> str:
    return OWN_COPIES[_language]


def tr(sentence: str, /, **values: object) -> str:
    """Translate a sentence, and fill in its `values` as `str.format` would."""
    if _language != ENGLISH:
        sentence = translations().get(sentence) or sentence
    return sentence.format(**values)


def phrase(sentence: str) -> str:
    """Mark a constant for the translators. It stays English until it is given to `tr`."""
    return sentence


@functools.cache
def translations() -> dict[str, str]:
    """Only plain entries: the launcher has no plural forms."""
    quoted = r'((?:".*"\s*)+)'
    entries = re.findall(rf"(?m)^msgid {quoted}msgstr {quoted}", CATALOGUE.read_text("utf-8"))
    return {
        ast.literal_eval(f"({english})"): ast.literal_eval(f"({portuguese})")
        for english, portuguese in entries
    }
