"""Weeks as health services write them, and the day on which each one ends."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd
from epiweeks import Week, Year

from epicourse.counts.place_names import code_in, plain

_MARK = r"(?P<mark>(?:semana epidemiologica|semana|sem|se|s|epi ?week|week|ew|w) ?)"
_YEAR, _NUMBER = r"(?P<year>(?:19|20)\d\d)", r"(?P<number>\d\d?)"
_FORMS = [
    re.compile(rf"{_YEAR} ?(?P<mark>w){_NUMBER} ?(?P<day>[1-7])(?<=\d\d\d)"),  # 2022W021
    re.compile(rf"{_YEAR} ?(?P<mark>w){_NUMBER} (?P<day>[1-7])"),  # 2022-W02-1
    re.compile(rf"{_YEAR} ?{_MARK}?{_NUMBER}"),  # 202053, 2022-W11
    re.compile(rf"{_MARK}{_YEAR} ?{_NUMBER}"),  # SE 202053
    re.compile(rf"{_MARK}?{_NUMBER} (?:de |of )?{_YEAR}"),  # SE 11/2022
    re.compile(rf"{_MARK}?{_NUMBER}"),  # Semana 01
]
SYSTEMS = {
    "epi": "cdc",
    "iso": "iso",
}  # Brazil's weeks run from Sunday to Saturday, as the CDC's do


@dataclass(frozen=True)
class Written:
    number: int
    year: int | None
    weekday: int | None  # ISO's, from 1 for Monday
    is_marked: bool  # whether the text itself says that it is a week


def written_week(text: str) -> Written | None:
    words = plain(code_in(text[:40]))
    for form in _FORMS:
        if match := form.fullmatch(words):
            found = match.groupdict()
            year, day = (int(found[name]) if found.get(name) else None for name in ("year", "day"))
            if 1 <= int(found["number"]) <= 53:
                return Written(int(found["number"]), year, day, bool(found["mark"]))
    return None


def is_marked_week(text: str) -> bool:
    week = written_week(text)
    return week is not None and week.is_marked


def exists(week: Written, system: str) -> bool:
    return week.year is not None and week.number <= Year(week.year, SYSTEMS[system]).totalweeks()


def last_days(weeks: Sequence[Written | None], system: str) -> pd.DatetimeIndex:
    """The day on which each week ends, or the day that an ISO code such as 2022-W02-1 names."""
    days: list[date | None] = []
    for week in weeks:
        if week is None or week.year is None:
            days.append(None)
        elif week.weekday:
            days.append(date.fromisocalendar(week.year, week.number, week.weekday))
        else:
            days.append(Week(week.year, week.number, SYSTEMS[system]).enddate())
    return pd.DatetimeIndex(days)
