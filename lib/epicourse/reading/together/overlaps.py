"""Before rows are added up: is any of them the total of the others, or of some of them?"""

import itertools
import re

import numpy as np
import pandas as pd

from epicourse.counts.place_names import plain
from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.draft import Draft
from epicourse.reading.plan import position_of
from epicourse.reading.request import as_list, listed

LEVELS = frozenset(
    {"country", "nation", "national", "pais", "pays", "nacional", "region", "regional", "regiao"}
    | {"state", "estado", "estadual", "uf", "province", "provincia", "departement", "county"}
    | {"city", "municipio", "municipal"}
)
MOST_LEVELS = 4


def without_parts_of_totals(draft: Draft, column: int, others: list[int]) -> Draft:
    """Where rows are labelled as the total, keep either them or their parts: whichever has more days."""
    texts, title = draft.cells([column])[column], draft.source.title(column)
    blank_is_total = words.roles_of([title]).keys() & {"city", "state"}
    names = {*words.TOTALS, *([""] if blank_is_total else [])}
    is_total = texts.isin([text for text in texts.cat.categories if plain(text) in names])
    if is_total.all() or not is_total.any():
        return draft
    rows = draft.rows
    group = [rows["place"], *(values for _, values in draft.cells(others).items())]
    days_of_totals = rows["date"].where(is_total).groupby(group, observed=True).transform("nunique")
    days_of_parts = rows["date"].mask(is_total).groupby(group, observed=True).transform("nunique")
    note = tr(
        "{title!r} has rows for its own total, which were not added to the parts.", title=title
    )
    is_kept = is_total == (days_of_totals >= days_of_parts)
    is_alone = ~is_kept.groupby([*group, rows["date"]], observed=True).transform("any")
    # A day may have only the other kind. New counts can mix the two kinds, and totals cannot.
    if all(role.startswith("new") for role in draft.counts) or draft.request.cumulative is False:
        return draft.then(note, rows=rows[is_kept | is_alone])
    if is_alone.any():
        note += " " + tr(
            "{count:,} row(s) were left out for that, though their days have no other.",
            count=is_alone.sum(),
        )
    return draft.then(note, rows=rows[is_kept])


def overlap_in(draft: Draft, columns: list[int]) -> dict[str, str]:
    """For each place whose parts cannot be added up, the reason and the way out."""
    layout, request = draft.source.layout, draft.request
    chosen = {position_of(c, layout, "where") for c, v in request.where.items() if as_list(v)[1:]}
    labels = draft.cells([place for place in columns if place not in chosen])
    conflicts: dict[str, str] = {}
    for place in labels:
        named = draft.source.reference_to(place) in request.sum_over
        for values, places in _places_by_values(draft, labels[place]).items():
            if reason := overlap_by_name(values, named):
                question = _question(draft, place, reason, values[0], values)
                conflicts |= dict.fromkeys(draft.places.index[places], question)
        others = draft.cells([other for other in columns if other != place])
        for where, total in _totals_by_number(draft, labels[place], others).items():
            parts = [str(v) for v in labels[place][draft.rows["place"] == where].unique()]
            reason = tr("the rows of {total!r} seem to be the total of the others", total=total)
            conflicts.setdefault(
                draft.places.index[where], _question(draft, place, reason, total, parts)
            )
    return conflicts


def _places_by_values(draft: Draft, texts: pd.Series) -> dict[tuple[str, ...], list[int]]:
    pairs = pd.DataFrame({"place": draft.rows["place"], "text": texts}).drop_duplicates()
    found: dict[tuple[str, ...], list[int]] = {}
    for place, values in pairs.astype({"text": str}).groupby("place")["text"]:
        found.setdefault(tuple(sorted(values)), []).append(place)
    return found


def overlap_by_name(values: tuple[str, ...], is_named: bool) -> str | None:
    if sum(plain(value) in LEVELS for value in values) > 1:
        return tr("these are levels of area, and each holds the next")
    measures = [v for v in values if words.has_word(v, words.DEATHS, words.OTHER_MEASURES)]
    if measures and len(values) > 1 and not is_named:
        return tr("these are different things to count")
    bands = sorted((band, value) for value in values if (band := _age_band(value)))
    for ((_, end), first), ((start, _), second) in itertools.pairwise(bands):
        if start < end:
            return tr("the bands {first!r} and {second!r} overlap", first=first, second=second)
    return None


def _age_band(text: str) -> tuple[float, float] | None:
    if match := re.fullmatch(r"\D*?(\d{1,2})\s*(?:[-_–]|a|to)\s*(\d{1,3})(?: anos| years)?", text):
        start, end = float(match[1]), float(match[2])
        return (start, end) if start < end else None
    if match := re.fullmatch(r"\D*?(\d{1,2})\s*(?:\+|e mais|ou mais|and over)\D*", text):
        return float(match[1]), np.inf
    return None


def _totals_by_number(draft: Draft, texts: pd.Series, others: pd.DataFrame) -> dict[int, str]:
    """By place, a label whose count is the sum of the rest on nine days in ten.

    With levels of area, the rest add up to that count once for each further level.
    """
    rows = draft.rows
    counts = rows[draft.counts[0]].fillna(0)
    keys = [rows["place"], rows["date"], *(values for _, values in others.items())]
    groups = counts.groupby(keys, observed=True)
    largest, size = groups.transform("max"), groups.transform("size")
    times = (groups.transform("sum") - largest) / largest.where(largest > 0)
    stands_out = (counts == largest).groupby(keys, observed=True).transform("sum") == 1
    informative = stands_out & (size > 2) & (times > 0)
    is_multiple = (times.round() == times) & times.between(1, MOST_LEVELS - 1)
    holds_the_rest = is_multiple | times.between(0.97, 1)  # a total may include the unknown
    tops = pd.DataFrame({"place": rows["place"], "text": texts, "holds": holds_the_rest})
    tops = tops[informative & (counts == largest)]
    days = tops.groupby("place").size()
    held = tops.groupby(["place", "text"], observed=True)["holds"].sum()
    # In small counts, one part often equals the rest by chance.
    telling = counts[tops.index].groupby(tops["place"]).sum()
    return {
        place: str(text)
        for (place, text), times_held in held[held >= 2].items()
        if times_held >= 0.9 * days[place] and telling[place] >= 20
    }


def _question(
    draft: Draft, place: int, reason: str, total: str, values: list[str] | tuple[str, ...]
) -> str:
    request, column = draft.request, draft.source.reference_to(place)
    parts = [value for value in values if value != total][:12]
    still_summed = [other for other in request.sum_over if other != column]
    answers: dict[str, dict[str, object]] = {
        tr("To keep one of them"): {"where": {column: total}, "sum_over": still_summed or ()}
    }
    if len(parts) > 1:
        answers[tr("To add up the ones that you list")] = {
            "where": {column: parts},
            "sum_over": [*still_summed, column],
        }
    return request.question(
        tr(
            "The rows of {column!r} ({names}) cannot be added up: {reason}.",
            column=draft.source.title(place),
            names=listed(list(values), 8),
            reason=reason,
        ),
        answers,
    )
