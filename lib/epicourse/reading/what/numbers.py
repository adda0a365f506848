"""Numbers as people write them. Each choice is made once, for a whole column."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from epicourse.language import tr

DASHES = {"-", "–", "—"}
BLANKS = DASHES | {"", "na", "n/a", "#n/a", "nan", "null", "none", "?", "nd", "n/d", "s/d", "..."}
_NUMBER = re.compile(r"[-+−']?\d[\d.,\s]*([eE][-+]?\d+)?")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.strip()))


def is_blank(text: str) -> bool:
    return text.strip().lower() in BLANKS


def parse_numbers(texts: Sequence[str], column: str) -> tuple[np.ndarray, list[str]]:
    """The numbers, NaN for blanks. Counts are whole, so "1.234" and "1,234" are thousands unless
    the same mark is a decimal one elsewhere in the column. A footnote, "32.105(2)", is dropped."""
    given = pd.Series(texts, dtype=str)
    clean = given.str.replace(r"(?<=\d)\s*(\(\d+\)|\*+)$|^\s*['+]|^\s+|\s+$", "", regex=True)
    clean = clean.str.replace("(?<=\\d)[\\s\u00a0\u202f'’](?=\\d{3})", "", regex=True).str.replace(
        "−", "-"
    )
    clean = clean.mask(clean.str.lower().isin(BLANKS), "")
    notes = []
    for mark, other in (".,", ",."):
        marked = clean[clean.str.contains(mark, regex=False)]
        grouped = marked.str.fullmatch(rf"-?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d+)?")
        padded = len(marked) == (clean != "").sum() > 2 and marked.str.endswith(f"{mark}000").all()
        if len(marked) and grouped.all() and not padded:
            clean = clean.str.replace(mark, "")
            notes.append(
                tr(
                    "In {column}, {mark!r} was read as separating thousands.",
                    column=column,
                    mark=mark,
                )
            )
        elif mark == ",":
            clean = clean.str.replace(",", ".")
    numbers = pd.to_numeric(clean, errors="coerce").to_numpy(float)
    unreadable = given[(clean != "") & ~(np.abs(numbers) < 1e15)]
    if len(unreadable):
        raise ValueError(
            tr(
                "{column} holds {text!r}, which is not a count. Correct or empty it.",
                column=column,
                text=unreadable.iloc[0][:40],
            )
        )
    fractions = given[np.nan_to_num(numbers) % 1 != 0]
    if len(fractions):
        notes.append(
            tr(
                "{column} has values that are not whole, such as {text!r}. They were kept.",
                column=column,
                text=fractions.iloc[0],
            )
        )
    return numbers, notes
