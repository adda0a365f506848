"""Which disease a code or some words stand for."""

import re

from epicourse.counts.place_names import code_in, plain
from epicourse.language import phrase, tr

# How each disease's codes begin in ICD-10. Brazil certifies COVID-19 as B34.2.
CODES = {
    "dengue": ("a90", "a91", "a97"),
    "chikungunya": ("a920",),
    "zika": ("a925", "a928"),
    "covid-19": ("b342", "u071", "u072"),
    "influenza": ("j09", "j10", "j11"),
}
ARBOVIRUSES = ("dengue", "chikungunya", "zika")
_WORDS = {
    "dengue": r"\bdeng(ue|br|on|\b|\d)",
    "chikungunya": r"\bchik",
    "zika": r"\bzika",
    "covid-19": r"covid|\bsars ?cov",
    "influenza": r"\binfluenza\b(?! like)",
    "srag": r"\bsrag",
}
KNOWN = tuple(_WORDS)
_SHOWN = (phrase("srag"), phrase("unspecified"))  # the others are the same in Portuguese


def label_of(text: str) -> str:
    """A cell in a form to compare: "5.0", "05" and "5 - Descartado" are all "5"."""
    label = plain(code_in(text))
    number = re.match(r"\d+\b", label)
    return str(int(number[0])) if number else label


def diseases_in(text: str) -> list[str]:
    """The diseases that some words name. SRAG gives way to its cause: "SRAG por COVID-19"."""
    named = [name for name, pattern in _WORDS.items() if re.search(pattern, plain(text))]
    return [name for name in named if name != "srag"] or named


def disease_of(text: str) -> str:
    """The name of the disease with this code or title, or else the text itself, made plain."""
    if len(named := diseases_in(text)) == 1:
        return named[0]
    code = plain(text).replace(" ", "")
    if not is_code(code):
        return plain(text)
    return next((name for name, starts in CODES.items() if code.startswith(starts)), code)


def shown_disease(name: str) -> str:
    """A disease as a sentence names it. What `disease=` takes is the same in any language."""
    return tr(name) if name in _SHOWN else name


def is_code(name: str) -> bool:
    return bool(re.fullmatch(r"[a-z]\d\d\w{0,2}", name))
