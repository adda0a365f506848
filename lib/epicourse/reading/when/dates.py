"""Dates as people write them. Each choice is made once, for a whole column."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

import pandas as pd

from epicourse.counts.place_names import code_in, plain
from epicourse.language import phrase, tr

_MONTHS = "jan|ene feb|fev mar apr|abr may|mai jun jul aug|ago sep|set oct|out nov dec|dez|dic"
MONTHS = {name: i for i, names in enumerate(_MONTHS.split(), 1) for name in names.split("|")}
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([AaPp][Mm])? ?(Z|UTC|[+-]\d\d:?\d\d)?$")
_WEEK_MARK = re.compile(r"(?i)(?<![a-z])(w|se|sem|semana|week)\W?\d")
Readings = tuple[date | None, date | None]  # day first, and month first
# By `dayfirst`, and by whether a few impossible dates are allowed.
_UNREADABLE = {
    (True, False): phrase("The dates cannot be read: {day!r} is no date day first."),
    (False, False): phrase("The dates cannot be read: {month!r} is no date month first."),
    (None, False): phrase(
        "The dates cannot be read: {day!r} is no date day first, and {month!r} is no date month first."
    ),
    (True, True): phrase("The dates cannot be read: too many are no date day first."),
    (False, True): phrase("The dates cannot be read: too many are no date month first."),
    (None, True): phrase(
        "The dates cannot be read: too many are no date day first, and too many are no date month "
        "first."
    ),
}


class TwoOrdersError(ValueError):
    """Every date of a column can be read both day first and month first."""


def _readings(text: str) -> Readings | None:
    """What a text means day first and month first, or None if it is not shaped like a date."""
    text = _TIME.sub("", text.strip().lstrip("'"))
    text = text.removesuffix(".0") if text.count(".") == 1 else text
    if _WEEK_MARK.search(text):  # "2022-W02-1" has three numbers too
        return None
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):  # a spreadsheet's count of days
        day = date(1899, 12, 30) + timedelta(int(text[:5]))
        return day, day
    if re.fullmatch(r"(1[89]|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"[a-z]+|\d+", plain(text[:60]))
    parts = [p for p in parts if p.isdecimal() or (p[:3] in MONTHS and p != "martes")]
    named = [part for part in parts if not part.isdecimal()]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) != 3 or len(named) > 1 or max(map(len, numbers)) > 4:
        return None
    year_first = len(numbers[0]) == 4
    written = numbers.pop(0 if year_first else -1)
    year = int(written) + (0 if len(written) > 2 else 2000 if int(written) < 70 else 1900)

    def valid(month: int, day: int) -> date | None:
        try:
            return date(year, month, day) if year >= 1000 else None
        except ValueError:
            return None

    if named:
        return (valid(MONTHS[named[0][:3]], int(numbers[0])),) * 2
    first, second = map(int, numbers)
    return (valid(first, second) if year_first else valid(second, first)), valid(first, second)


def is_date(text: str) -> bool:
    return any(_readings(text) or ())


def with_separators(texts: Sequence[str]) -> list[str]:
    """A column in which "05032021" is 05/03/2021, as SIM's are. A spreadsheet drops the zero."""
    codes = [code_in(text) for text in texts]
    is_packed = [bool(re.fullmatch(r"[0-3]?\d[0-3]\d(19|20)\d\d", code)) for code in codes]
    if sum(is_packed) <= sum(code.isdecimal() for code in codes) / 2:
        return list(texts)
    return [
        f"{code[:-6]}/{code[-6:-4]}/{code[-4:]}" if packed else text
        for text, code, packed in zip(texts, codes, is_packed)
    ]


def without_times(texts: Sequence[str]) -> list[str]:
    return [_TIME.sub("", text.strip()) for text in texts]


def parse_dates(
    texts: Sequence[str], dayfirst: bool | None, lenient: bool = False
) -> tuple[pd.DatetimeIndex, list[str]]:
    """The dates, NaT for any text not shaped like one, and a note if an order had to be chosen.

    With `lenient`, a few impossible dates are NaT too, and no message quotes a date.
    """
    readings = [_readings(text) for text in with_separators(texts)]
    if lenient:
        readings = _without_slips(readings)
    dated = [(text, pair) for text, pair in zip(texts, readings) if pair]
    orders = [0, 1] if dayfirst is None else [0 if dayfirst else 1]
    failures = {order: [text for text, pair in dated if not pair[order]] for order in orders}
    allowed = min(*map(len, failures.values()), 1 + len(dated) // 20) if lenient else 0
    possible = [order for order in orders if len(failures[order]) <= allowed]
    if not possible:
        examples = {("day", "month")[order]: failures[order][0] for order in orders}
        problem = tr(_UNREADABLE[dayfirst, lenient], **examples)
        raise ValueError(problem + " " + tr("Check the file, or dayfirst."))
    two_ways = any(pair[0] != pair[1] for _, pair in dated)
    if two_ways and len(possible) == 2:
        raise TwoOrdersError(tr("Every date can be read both day first and month first."))
    order = possible[0]
    note = tr("Dates were read month first.") if order else tr("Dates were read day first.")
    notes = [note] if two_ways else []
    days = [pair[order] if pair else None for pair in readings]
    return pd.DatetimeIndex(days, dtype="datetime64[s]"), notes  # pandas 2 would stop at year 2262


def _without_slips(readings: list[Readings | None]) -> list[Readings | None]:
    """A few mistyped dates must not decide the order of all the others, nor put it in doubt."""
    pairs = [pair for pair in readings if pair]
    impossible = [pair for pair in pairs if not any(pair)]
    two_ways = [pair for pair in pairs if all(pair) and pair[0] != pair[1]]
    is_ordered = any(bool(first) != bool(second) for first, second in pairs)
    slips = set(impossible if len(impossible) < len(pairs) / 2 else ())
    if not is_ordered and len(two_ways) <= len(pairs) / 10:
        slips |= set(two_ways)
    return [None if pair in slips else pair for pair in readings]
