"""Give each column its role, from the titles, the first rows and what the user said."""

from dataclasses import dataclass, field, replace

from epicourse.counts.place_names import plain
from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.opening.layout import Layout, NoTableError, period_columns
from epicourse.reading.opening.samples import free_columns, holds_numbers, titles_in_words
from epicourse.reading.publishers.recognising import (
    Export,
    declared_roles,
    has_a_row_for_each_patient,
    recognise,
)
from epicourse.reading.request import Column, Request
from epicourse.reading.titles import COUNTS, PLACES
from epicourse.reading.what.advice import is_no_count, question_on_counts
from epicourse.reading.what.headings import Heading, other_headings
from epicourse.reading.what.numbers import is_number
from epicourse.reading.when.date_column import date_roles


@dataclass(frozen=True)
class Plan:
    roles: dict[str, int]
    headings: dict[int, Heading] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    export: Export = field(default_factory=Export)

    def with_role(self, role: str, position: int) -> "Plan":
        return replace(self, roles={**self.roles, role: position})

    def without(self, roles: list[str]) -> "Plan":
        return replace(self, roles={r: p for r, p in self.roles.items() if r not in roles})


def position_of(column: Column, layout: Layout, argument: str) -> int:
    """The column that the user means by a title or a position."""
    titles = [*layout.titles, words.FILE_TITLE]
    if column in titles and column != "":
        return titles.index(column)
    alike = [place for place, title in enumerate(titles) if plain(title) == plain(str(column))]
    if isinstance(column, str) and len(alike) == 1 and plain(column):
        return alike[0]
    if str(column).isdecimal() and int(column) < len(layout.titles):
        return int(column)
    raise NoTableError(
        tr(
            "No column has the title or position {column!r}, given in {argument}=. {titles}",
            column=column,
            argument=argument,
            titles=titles_in_words(layout),
        )
    )


def completed(request: Request, layout: Layout) -> Request:
    """The request, with `patients` settled if the table is a known export."""
    if request.patients is None and has_a_row_for_each_patient(recognise(layout), layout, request):
        return replace(request, patients=True)
    return request


def make_plan(layout: Layout, request: Request) -> Plan:
    request, export = completed(request, layout), recognise(layout)
    named = {role: position_of(c, layout, "columns") for role, c in request.columns.items()}
    declared = declared_roles(export, layout, request) if export.is_declared else None
    return replace(_plan(layout, request, named, declared), export=export)


def _plan(
    layout: Layout, request: Request, named: dict[str, int], declared: dict[str, int] | None
) -> Plan:
    roles = _recognised(layout, request, named, declared)
    counts = {role: place for role, place in roles.items() if role in COUNTS}
    is_named = any(role in COUNTS for role in named)
    others = {role: place for role, place in roles.items() if role not in COUNTS}

    if (periods := period_columns(layout.titles)) and not is_named and "date" not in named:
        headings = {place: Heading("date", layout.titles[place]) for place in periods}
        kept = {role: place for role, place in others.items() if role not in ("date", "month")}
        return Plan(kept, headings)

    if request.patients is None and _looks_like_patients(layout, counts, is_named):
        raise NoTableError(_question_on_patients(layout, request))
    given = {role: place for role, place in (declared or {}).items() if role in ("date", "year")}
    dating, notes = date_roles(layout, request, given | named, taken=set(counts.values()))
    others = {role: place for role, place in others.items() if role in (*PLACES, "population")}
    others = {role: place for role, place in others.items() if place not in dating.values()}
    others |= dating
    if request.patients:
        return Plan(others, notes=notes)
    is_settled = is_named or (declared is not None and bool(counts))
    if not is_settled and (headings := other_headings(layout, request, others, bool(counts))):
        return Plan(others, headings, notes)
    if counts:
        chosen = _one_of_each(counts)
        _require_own_titles(layout, request, {r: p for r, p in chosen.items() if r not in named})
        return Plan(others | chosen, notes=notes)

    free = free_columns(layout, others)
    is_lone = len(free) == 1 and len(others) == len(dating) and holds_numbers(layout, free[0])
    if is_lone and (request.counted or not is_no_count(layout, free[0])):
        return Plan(others | {"count": free[0]}, notes=notes)
    raise NoTableError(question_on_counts(layout, request, others, free))


def _recognised(
    layout: Layout, request: Request, named: dict[str, int], declared: dict[str, int] | None
) -> dict[str, int]:
    """The roles that the titles give, overruled by a dictionary's, and then by the user's."""
    added_up = {position_of(column, layout, "sum_over") for column in request.sum_over}
    titles = ["" if place in named.values() else t for place, t in enumerate(layout.titles)]
    roles = words.roles_of(titles)
    if declared is None:
        roles = words.by_residence(titles, roles) if request.patients else roles
    else:
        overruled = (*PLACES, *(COUNTS if declared.keys() & set(COUNTS) else ()))
        roles = {role: place for role, place in roles.items() if role not in overruled}
        roles |= {role: place for role, place in declared.items() if place not in named.values()}
    replaced = {role for role, place in roles.items() if place in added_up}
    if replaced & {"city", "code", "state"}:  # or the code would still tell the towns apart
        replaced |= {"city", "code"}
    if "place" in named or (request.patients and declared and named.keys() & set(PLACES)):
        replaced |= set(PLACES)
    for role in named:
        if role in COUNTS:
            family = role.rsplit("_")[-1]
            replaced |= {other for other in COUNTS if other.endswith((family, "count"))}
    return {role: place for role, place in roles.items() if role not in replaced} | named


def _one_of_each(counts: dict[str, int]) -> dict[str, int]:
    """One column of cases and one of deaths are enough: the total, if there is one."""
    chosen = {}
    for counted in ("cases", "deaths", "count"):
        total, new = f"total_{counted}", f"new_{counted}"
        if total in counts:
            chosen[total] = counts[total]
        elif new in counts and counted in counts and counted != "count":
            chosen[total] = counts[counted]  # "casos" beside "casos novos" is their total
        elif new in counts:
            chosen[new] = counts[new]
        elif counted in counts:
            chosen[counted] = counts[counted]
    nameless = [role for role in chosen if role.endswith("count")]
    for role in nameless if len(chosen) > 1 else ():
        place = chosen.pop(role)
        if role != "count" and not any(other.endswith("cases") for other in chosen):
            chosen[role.replace("count", "cases")] = place  # "acumulado" beside "óbitos"
    return chosen


def _require_own_titles(layout: Layout, request: Request, counts: dict[str, int]) -> None:
    """Under a merged heading in a spreadsheet, "casos" may stand once for each place or year."""
    for role, position in counts.items():
        title = layout.titles[position]
        alike = [place for place, other in enumerate(layout.titles) if other == title]
        if role in words.ROLES and len({tuple(layout.sample_of(place)) for place in alike}) > 1:
            answers = {
                tr("For column {place}", place=place): {"columns": {role: place}}
                for place in alike[:3]
            }
            problem = tr(
                "{count} columns have the title {title!r}. Positions count from 0.",
                count=len(alike),
                title=title,
            )
            raise ValueError(request.question(problem, answers))


def _looks_like_patients(layout: Layout, counts: dict[str, int], is_named: bool) -> bool:
    if any(words.squeezed(title) in words.PATIENT_TITLES for title in layout.titles):
        return True
    if is_named:
        return False
    values = {text for place in counts.values() for text in layout.sample_of(place)}
    has_a_count = any(is_number(text) and text not in ("0", "1") for text in values)
    return not has_a_count and any(words.squeezed(t) in words.AGE_TITLES for t in layout.titles)


def _question_on_patients(layout: Layout, request: Request) -> str:
    return request.question(
        tr(
            "This looks like a list with a row for each patient. {titles}",
            titles=titles_in_words(layout),
        ),
        {tr("If it is"): {"patients": True}, tr("If its rows hold counts"): {"patients": False}},
    )
