"""Compare what a cell printed with what is stored: words exactly, and numbers with a tolerance."""

import html
import json
import re
from calendar import month_abbr
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import numpy as np
from babel.dates import get_month_names

from epicourse.authoring.lessons import tagged
from epicourse.authoring.refresh import numpy_of

RELATIVE = 0.001
NEGLIGIBLE = 1e-6  # a solver's error is printed only to show that it is tiny
CHANCE = Path(__file__).with_name("chance")

_MONTHS_IN_PORTUGUESE = get_month_names(locale="pt_BR").values()
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
_VALUE = re.compile(
    rf"(?P<iso>\d{{4}}-\d\d-\d\d)|(?P<day>\b\d\d? {_MONTH}\b(?: 20\d\d\b(?![-.,]\d))?)"
    r"|(?P<number>[-+]?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.(?P<decimals>\d*))?"
    r"(?:e(?P<power>[-+]?\d+))?)"
)


@dataclass(frozen=True)
class Value:
    text: str
    number: float  # a date counts in days
    slack: float  # what rounding on another machine may change

    def agrees_with(self, other):
        if max(abs(self.number), abs(other.number)) < NEGLIGIBLE:
            return True
        return abs(self.number - other.number) <= min(self.slack, other.slack) * (1 + 1e-9)


@dataclass(frozen=True)
class Printed:
    words: str  # with # for each value
    values: list[Value]


def text_of(outputs):
    """What a reader sees. A table's HTML is used, since its plain form wraps and leaves rows out."""
    pieces = []
    for output in outputs:
        shown = output.get("data", {})
        if output["output_type"] == "stream":
            mark = "[warning] " if output["name"] == "stderr" else ""
            pieces.append(mark + output["text"])
        elif "text/html" in shown:
            markup = re.sub(r"<style.*?</style>|<[^>]*>", " ", shown["text/html"], flags=re.DOTALL)
            pieces.append(f" {html.unescape(markup)} ")
        else:
            mark = "[picture]" if "image/png" in shown else ""
            pieces.append(f" {mark} {shown.get('text/plain')} ")
    return "".join(pieces)


def _in_english_notation(text):
    """A Portuguese chapter prints Python's decimal point, and the library's decimal comma."""
    text = re.sub(r"(?<=\d)[_\u00a0](?=\d{3}(?!\d))", "", re.sub(r"(?<=\d),(?=\d)", ".", text))
    for month, name in enumerate(_MONTHS_IN_PORTUGUESE, start=1):
        day = rf"\b(\d\d?)(?:/{month:02}| {name[:3]}|º?\sde\s{name})\b"
        text = re.sub(rf"{day}(?:/|\sde\s)(20\d\d)\b", rf"\1 {month_abbr[month]} \2", text)
        text = re.sub(day, rf"\1 {month_abbr[month]}", text)
    return text


def parse(text, decimal_comma=False):
    text = _in_english_notation(text) if decimal_comma else text
    values = [_value(match) for match in _VALUE.finditer(text)]
    words = " ".join(_VALUE.sub(" # ", text).split())
    return Printed(words, values)


def _value(match):
    try:
        if match["iso"]:
            return Value(match[0], date.fromisoformat(match[0]).toordinal(), 1)
        if match["day"]:
            day, month, year = [*match[0].split(), "2020"][:3]
            when = datetime.strptime(f"{day} {month[:3]} {year}", "%d %b %Y")
            return Value(match[0], when.toordinal(), 1)
    except ValueError:  # such as "40 Markov chains"
        return Value(match[0], float(re.match(r"\d+", match[0])[0]), 1)
    number = float(match[0].replace(",", ""))
    last_digit = 10.0 ** (int(match["power"] or 0) - len(match["decimals"] or ""))
    return Value(match[0], number, max(last_digit, RELATIVE * abs(number)))


def differences(stored_text, new_text, ranges=None, decimal_comma=False):
    """Each disagreement, in words. `ranges` gives, by position, where chance may put a value."""
    stored, new = parse(stored_text, decimal_comma), parse(new_text, decimal_comma)
    if stored.words != new.words:
        return [f"The words differ.\nstored: {stored_text}\nnow: {new_text}"]
    found = []
    for position, (before, now) in enumerate(zip(stored.values, new.values)):
        low, high = (ranges or {}).get(str(position), (before.number, before.number))
        if low <= before.number <= high and low <= now.number <= high:
            continue
        if not before.agrees_with(now):
            span = f" (chance allows {low:g} to {high:g})" if low < high else ""
            found.append(f"Value {position + 1} was {before.text} and is now {now.text}{span}.")
    return found


def ranges_of(chapter):
    """By cell id, the ranges that measure_chance.py found for a chapter, in either language."""
    path = next(CHANCE.glob(f"{chapter.name[:2]}-*.json"), None)
    return json.loads(path.read_text(encoding="utf-8")) if path else {}


def ranges_allowed(chapter, notebook):
    """All under another NumPy, which may draw other numbers. Otherwise only a chaotic cell's."""
    ranges = ranges_of(chapter)
    if numpy_of(notebook) not in ("", np.__version__):
        return ranges
    chaotic = {cell.id for cell in notebook.cells if tagged(cell, "chaotic")}
    return {cell: allowed for cell, allowed in ranges.items() if cell in chaotic}
