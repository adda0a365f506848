"""Find the columns that say when each count was reported."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from epicourse.counts.place_names import plain
from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.opening.layout import Layout, NoTableError, period_columns
from epicourse.reading.opening.samples import holds_dates, holds_numbers, titles_in_words
from epicourse.reading.plan import completed, position_of
from epicourse.reading.publishers.recognising import recognise
from epicourse.reading.request import Column, Request
from epicourse.reading.titles import COUNTS, has_word
from epicourse.reading.what.advice import is_no_count
from epicourse.reading.when.dates import parse_dates, with_separators

DELAYS = frozenset({"delay", "delays", "atraso", "lag", "retraso", "demora"})
_REPORT = re.compile(r"\b(report|releas|digita|notific|public|regist|cadastr|vintage|as of|extra)")
_DELAY_TITLE = re.compile(r"(?:d|x|delay|atraso|lag|value)? ?(\d{1,3})[dw]?")


@dataclass(frozen=True)
class Reports:
    """Either one column of dates or delays, or a column of counts for each date or delay."""

    column: int | None = None
    headings: dict[int, str] | None = None
    are_delays: bool = False


def find_reports(layout: Layout, request: Request, reported: Column | None) -> Reports:
    if reported is not None:
        place = position_of(reported, layout, "reported")
        return Reports(place, are_delays=not _dated(layout, place))
    export, taken = recognise(layout), _named_date(layout, request)
    if export.publisher.is_line_list:
        is_of_deaths = request.counted == "deaths" and "onset" in export.publisher.columns
        uses = ("closed",) if is_of_deaths else ("entered", "notified")
        places = [export.columns[use] for use in uses if use in export.columns]
        places = [place for place in places if place != taken]
        # Some years of an export have the column of a date, and leave it empty.
        filled = [p for p in places if len(layout.sample_of(p)) >= len(layout.sample) / 2]
        if places:
            return Reports((filled or places)[0])
    if (wide := _headings(layout)) is not None:
        return wide
    delays = [place for place, title in enumerate(layout.titles) if has_word(title, DELAYS)]
    if len(delays) == 1 and holds_numbers(layout, delays[0]):
        return Reports(delays[0], are_delays=True)
    dated = [place for place in _date_columns(layout) if place != taken]
    if len(dated) == 2 and taken is None:
        return Reports(_later_of(layout, dated))
    titled = [place for place in dated if _REPORT.search(plain(layout.titles[place]))]
    if len(found := titled or dated) == 1 and (taken is not None or len(dated) > 1):
        return Reports(found[0])
    problem = tr(
        "A nowcast needs the date of each report, or its delay, beside the date of each event. "
        "{titles} Name that column with reported=.",
        titles=titles_in_words(layout),
    )
    choices = found[:3] if len(dated) > 1 else []
    answers = {
        tr("If it is {column!r}", column=layout.name_of(place)): {
            "also_given": {**request.also_given, "reported": layout.reference_to(place)}
        }
        for place in choices
    }
    raise NoTableError(request.question(problem, answers))


def for_the_events(layout: Layout, request: Request, reports: Reports) -> Request:
    """The request, told which date is the event's, and whether the rows hold counts."""
    columns = dict(request.columns)
    if reports.headings:
        first = next(iter(reports.headings))
        role = "deaths" if request.counted == "deaths" else "cases"
        return replace(request, columns=columns | {role: first}, patients=False, counted=None)
    request = completed(request, layout)
    others = [place for place in _date_columns(layout) if place != reports.column]
    onsets = [place for place in others if has_word(layout.titles[place], words.ONSETS)]
    if not recognise(layout).is_declared and len(events := onsets or others) == 1:
        columns.setdefault("date", layout.reference_to(events[0]))
    roles = words.roles_of(layout.titles)
    personal = words.PATIENT_TITLES | words.AGE_TITLES
    is_personal = any(words.squeezed(title) in personal for title in layout.titles)
    may_count = not is_personal and any(
        layout.sample_of(place) and holds_numbers(layout, place) and not is_no_count(layout, place)
        for place in range(len(layout.titles))
        if place not in (reports.column, *others, *roles.values())
    )
    is_list = request.patients is None and not (may_count or {*roles, *columns} & set(COUNTS))
    return replace(request, columns=columns, patients=True if is_list else request.patients)


def _headings(layout: Layout) -> Reports | None:
    found = {p: _DELAY_TITLE.fullmatch(plain(title)) for p, title in enumerate(layout.titles)}
    delays = {
        place: str(int(match[1]) + (">" in layout.titles[place]))
        for place, match in found.items()
        if match
    }
    if len(delays) >= 3 and min(map(int, delays.values())) <= 1:
        return Reports(headings=delays, are_delays=True)
    releases = period_columns(layout.titles)
    if releases and set(_date_columns(layout)) - set(releases):
        return Reports(headings={place: layout.titles[place] for place in releases})
    return None


def _named_date(layout: Layout, request: Request) -> int | None:
    named = request.columns.get("date")
    return None if named is None else position_of(named, layout, "columns")


def _dated(layout: Layout, place: int) -> bool:
    title = layout.titles[place]
    is_titled = has_word(title, words.DATES) or title.upper().startswith("DT")
    return holds_dates(layout, place) and (is_titled or not holds_numbers(layout, place))


def _date_columns(layout: Layout) -> list[int]:
    # InfoDengue's versao_modelo is the day on which its model last ran, and not a report's.
    others = frozenset({"nasc", "nascimento", "birth", "nacimiento", "modelo"})
    places = (place for place, title in enumerate(layout.titles) if not has_word(title, others))
    return [place for place in places if _dated(layout, place)]


def _later_of(layout: Layout, pair: list[int]) -> int:
    """A report follows its event. If the first rows cannot show that, the titles decide."""
    rows = [row for row in layout.sample if len(row) > max(pair)]
    texts = [text for place in pair for text in with_separators([row[place] for row in rows])]
    try:
        days = pd.Series(parse_dates(texts, None, lenient=True)[0]).to_numpy().reshape(2, -1)
        lead = int((days[1] > days[0]).sum()) - int((days[0] > days[1]).sum())
    except ValueError:
        lead = 0
    if lead:
        return pair[lead > 0]
    return max(pair, key=lambda place: (bool(_REPORT.search(plain(layout.titles[place]))), place))
