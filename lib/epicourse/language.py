"""The language of the library's sentences. It is English until a program or a chapter asks.

>>> with speaking("pt-BR"):
...     formatted(1234.5, ",.1f")
'1.234,5'
"""

import contextlib
import datetime
import functools
import gettext
import io
import numbers
import re
import string
from collections.abc import Iterator
from importlib import resources
from typing import Any

from babel import dates

__all__ = ["LANGUAGES", "current_language", "formatted", "set_language", "speaking", "tr"]

ENGLISH, PORTUGUESE = LANGUAGES = ("en", "pt-BR")
NO_BREAK_SPACE = "\u00a0"
# Babel's patterns for the parts of a strftime format that Brazil writes in another way.
_BRAZILIAN_DATES = {
    "%Y-%m-%d": "dd/MM/yyyy",
    "%d %B %Y": "d 'de' MMMM 'de' yyyy",
    "%d %B": "d 'de' MMMM",
    "%B %Y": "MMMM 'de' yyyy",
    "%B": "MMMM",
    "%b": "MMM",
    "%A": "EEEE",
    "%a": "EEE",
}

_language, _thousands = ENGLISH, "."


def known_language(name: str) -> str:
    """One of `LANGUAGES`, from any of its usual spellings, such as pt or pt_BR."""
    for language in LANGUAGES:
        if str(name).lower().replace("_", "-") in (language.lower(), language[:2]):
            return language
    raise ValueError(tr("There is no language {name!r}. Choose en or pt-BR.", name=name))


def current_language() -> str:
    return _language


def set_language(language: str, *, thousands: str = ".") -> None:
    """Write sentences in `language` from now on. `thousands` groups digits in Portuguese."""
    global _language, _thousands
    _language, _thousands = known_language(language), thousands


@contextlib.contextmanager
def speaking(language: str) -> Iterator[None]:
    """Use `language` inside a `with` block."""
    before, thousands = _language, _thousands
    set_language(language)
    try:
        yield
    finally:
        set_language(before, thousands=thousands)


def tr(sentence: str, /, **values: Any) -> str:
    """Translate a sentence of the library's, and fill in its `values` as `str.format` would.

    A text with no translation comes back as it is.
    """
    if _language == ENGLISH or not sentence:
        return sentence.format(**values) if values else str(sentence)
    translated = _catalogue().gettext(sentence)
    return _Formatter().format(translated, **values) if values else str(translated)


def trn(one: str, several: str, /, count: int, **values: Any) -> str:
    """`tr` for a sentence whose form depends on its `{count}`."""
    catalogue = gettext.NullTranslations() if _language == ENGLISH else _catalogue()
    return _Formatter().format(catalogue.ngettext(one, several, int(count)), count=count, **values)


def phrase(sentence: str) -> str:
    """Mark a constant for the translators. It stays English until it is given to `tr`."""
    return sentence


def formatted(value: Any, spec: str = "") -> str:
    """Like `format`, with numbers and dates as the current language writes them."""
    if _language == ENGLISH:
        return format(value, spec)
    if isinstance(value, numbers.Real):
        # A space is not put into a number of four digits.
        thousands = (
            "" if _thousands == NO_BREAK_SPACE and abs(float(value)) < 10_000 else _thousands
        )
        return format(value, spec).translate({ord(","): thousands, ord("."): ","})
    if isinstance(value, datetime.date):
        spec = re.sub(
            "|".join(_BRAZILIAN_DATES), lambda part: _brazilian_date(value, part[0]), spec
        )
    return format(value, spec)


def _brazilian_date(day: datetime.date, part: str) -> str:
    return dates.format_date(day, _BRAZILIAN_DATES[part], locale="pt_BR").removesuffix(".")


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return formatted(value, format_spec)


@functools.cache
def _catalogue() -> gettext.NullTranslations:
    """Compiled on first use, so that a correction to a .po file needs no other step."""
    from babel.messages import mofile, pofile

    catalogue = gettext.NullTranslations()
    for path in resources.files("epicourse").joinpath("catalogues", "pt_BR").iterdir():
        if path.name.endswith(".po"):
            compiled = io.BytesIO()
            mofile.write_mo(compiled, pofile.read_po(io.BytesIO(path.read_bytes())))
            catalogue.add_fallback(gettext.GNUTranslations(io.BytesIO(compiled.getvalue())))
    return catalogue
