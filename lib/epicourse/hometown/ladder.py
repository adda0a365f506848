"""A place and the larger ones that hold it: its health region, its state, and Brazil."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import pandas as pd

from epicourse.analysis.findings import Refusal
from epicourse.counts.dates import TooEarlyError
from epicourse.counts.marks import SEVERE_ONLY
from epicourse.counts.outbreak import Outbreak
from epicourse.counts.panel import Panel
from epicourse.counts.place_names import BRAZIL, STATES, display_name
from epicourse.counts.series import by_day
from epicourse.data.builtin import (
    DEFAULT_SOURCE,
    EDITIONS,
    SIVEP,
    last_day_of,
    load,
    may_have,
    whole_panel,
)
from epicourse.data.downloads import DataUnavailableError
from epicourse.data.severe import HINDSIGHT, WHAT_IT_COUNTS
from epicourse.hometown.answer import NoAnswerError
from epicourse.language import current_language, tr

Result = TypeVar("Result")


@dataclass(frozen=True)
class Rung:
    name: str
    outbreak: Callable[[], Outbreak]  # raises ValueError if no edition has it on that date


@dataclass
class Climb(Generic[Result]):
    """The result for the smallest place that has one, and what the smaller ones lacked."""

    result: Result | None = None
    outbreak: Outbreak | None = None
    reasons: list[tuple[str, str]] = field(default_factory=list)  # each a place and a sentence
    refusals: dict[str, Refusal] = field(default_factory=dict)


def climb(rungs: Sequence[Rung], question: Callable[[Outbreak], Result]) -> Climb[Result]:
    way: Climb[Result] = Climb()
    for rung in rungs:
        try:
            outbreak = rung.outbreak()
            way.result, way.outbreak = question(outbreak), outbreak
            break
        except ValueError as reason:
            said = too_early(reason) if isinstance(reason, TooEarlyError) else str(reason)
            way.reasons.append((rung.name, said))
            if isinstance(reason, NoAnswerError):
                way.refusals[rung.name] = reason.refusal
                if reason.refusal.is_beside_the_point:  # and so it is in a larger region
                    break
    return way


def story_of(way: Climb[Result]) -> list[str]:
    """Why each smaller place has no result, what the result is about, and what it counts."""
    story = [
        tr("No result for {place}. {reason}", place=place, reason=reason)
        for place, reason in way.reasons
    ]
    if way.outbreak is None:
        return story
    name, last_day = way.outbreak.name, last_day_counted(way.outbreak)
    if way.reasons:
        story.append(
            tr(
                "So this is about the larger region {name}, to {last_day:%Y-%m-%d}. It is not about "
                "{smaller}, where the opposite may be true.",
                name=name,
                last_day=last_day,
                smaller=way.reasons[0][0],
            )
        )
    else:
        story.append(
            tr("This is about {name}, to {last_day:%Y-%m-%d}.", name=name, last_day=last_day)
        )
    if way.outbreak.cases.attrs.get(SEVERE_ONLY):
        story += [tr(WHAT_IT_COUNTS), tr(HINDSIGHT)]
    return story


def last_day_counted(outbreak: Outbreak) -> pd.Timestamp:
    """The last day of the last week, where weeks are dated by their first."""
    return by_day(outbreak.cases, "cases").index[-1]


def too_early(error: TooEarlyError) -> str:
    return tr("The data starts on {first:%Y-%m-%d}. Choose a later date.", first=error.first)


def _panel(source: str) -> Panel:
    return _kept_panel(source, current_language())


@functools.cache  # by language too, since the data holds its notes
def _kept_panel(source: str, language: str) -> Panel:
    return whole_panel(source)


def ladder(region: str | int, day: pd.Timestamp | None, source: str | None = None) -> list[Rung]:
    try:
        panel = _panel(source or DEFAULT_SOURCE)
    except DataUnavailableError:
        stand_in = load(
            region, until=day, source=source
        )  # raises again, unless a chapter allows it
        return [Rung(stand_in.name, lambda: stand_in)]
    key = panel.key_of(region)
    larger = [panel.places.loc[key].get("health_region"), key.rsplit("/")[-1]]
    if key in STATES:  # Brazil says too little about a town
        larger.append(BRAZIL)
    keys = dict.fromkeys([key, *(name for name in larger if name in panel.places.index)])
    return [Rung(display_name(k), functools.partial(_outbreak, k, day, source)) for k in keys]


def _outbreak(key: str, day: pd.Timestamp | None, source: str | None) -> Outbreak:
    return _kept_outbreak(key, day, source, current_language())


@functools.lru_cache(maxsize=1024)
def _kept_outbreak(
    key: str, day: pd.Timestamp | None, source: str | None, language: str
) -> Outbreak:
    """From the first of the Ministry's editions that has the place on that day, or else SIVEP."""
    if source is not None:
        return _panel(source).outbreak(key, day)
    ends = []
    for edition in (*EDITIONS, SIVEP):
        if may_have(edition, key) and key in _panel(edition).places.index:
            if day is None or day <= last_day_of(edition):
                return _panel(edition).outbreak(key, day)
            ends.append(last_day_of(edition))
    raise ValueError(
        tr(
            "No edition of the data has it on that date. Its last day is {day:%Y-%m-%d}.",
            day=max(ends),
        )
    )
