"""Read a file of counts: by its publisher's dictionary, or else by what its columns are called."""

import dataclasses
import inspect
import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, Literal

from epicourse.counts.checks import require_whole
from epicourse.counts.outbreak import Outbreak
from epicourse.counts.panel import Panel
from epicourse.counts.place_names import BRAZIL, UnknownPlaceError, plain, shown_key, spellings
from epicourse.language import tr
from epicourse.reading.draft import first_draft
from epicourse.reading.opening.cells import explaining_damage
from epicourse.reading.publishers.classifying import classify
from epicourse.reading.publishers.diseases import disease_of
from epicourse.reading.publishers.tables import keep_wholes, read_place_codes, split_measures
from epicourse.reading.request import Column, Request, as_list, listed
from epicourse.reading.together.releases import require_distinct_lists, with_repeats_noted
from epicourse.reading.together.strata import separate_parts
from epicourse.reading.what.counted import name_counts, split_indicators
from epicourse.reading.what.patients import count_deaths, count_patients
from epicourse.reading.what.shapes import (
    drop_empty_cells,
    keep_wanted_rows,
    lengthen,
    read_tabnet_dashes,
)
from epicourse.reading.what.totals import as_panel, with_numbers
from epicourse.reading.when.dating import with_dates
from epicourse.reading.when.rhythm import find_weeks
from epicourse.reading.when.tails import mark_incomplete_tail
from epicourse.reading.where.locating import with_places
from epicourse.reading.where.places import TOTAL
from epicourse.reading.where.wholes import with_wholes

STAGES = (
    require_distinct_lists,
    # Which rows are wanted?
    keep_wanted_rows,
    keep_wholes,
    split_measures,
    classify,
    read_place_codes,
    # Every shape becomes a row for each count.
    lengthen,
    read_tabnet_dashes,
    drop_empty_cells,
    # What is counted?
    count_patients,
    split_indicators,
    name_counts,
    count_deaths,
    # When, how many, and where?
    with_dates,
    find_weeks,
    mark_incomplete_tail,
    with_numbers,
    with_places,
    # What is left that shares a place and a day?
    separate_parts,
)


def panel_of(request: Request) -> Panel:
    with explaining_damage(request.path):
        draft = first_draft(request)
        for stage in STAGES:
            draft = stage(draft)
    if draft.request.patients:
        panel = with_wholes(as_panel(draft), is_line_list=True)
    else:
        panel = with_wholes(with_repeats_noted(as_panel(draft)), is_line_list=False)
    return _with_populations(panel, request) if draft.export.is_declared else panel


def _with_populations(panel: Panel, request: Request) -> Panel:
    places = panel.places
    is_lacking = places["population"].isna() & places["code"].notna()
    if not is_lacking.any() or "population" in request.also_given:
        return panel
    found = places["code"][is_lacking].map(dict(request.towns.populations())).dropna()
    note = tr("The file gives no population, so the Ministry's figure for 2019 was used.")
    notes = {key: [*panel.notes.get(key, ()), note] for key in found.index}
    places = places.assign(population=places["population"].fillna(found.astype(float)))
    return dataclasses.replace(panel, places=places, notes=panel.notes | notes)


def read(
    path: str | os.PathLike[str],
    *,
    region: str | int | None = None,
    until: str | date | None = None,
    population: int | None = None,
    **options: Any,
) -> Outbreak:
    """One region of a CSV, archive or spreadsheet file. `.notes` lists every guess and repair.

    `region` may be left out if the file is about one place. For `options`, see `read_panel`.
    """
    if population is not None:
        require_whole(1, 10**11, population=population)
    also = {"until": until, "population": population}
    request = make_request(path, also, region=region or None, **options)
    panel = panel_of(request)
    outbreak = panel.outbreak(chosen_place(panel, request), until)
    if population is not None:
        return dataclasses.replace(outbreak, population=int(population))
    if outbreak.population is None:
        note = tr("The file gives no population. Methods that need one take it from population=.")
        return dataclasses.replace(outbreak, notes=(*outbreak.notes, note))
    return outbreak


def read_panel(
    path: str | os.PathLike[str],
    *,
    dayfirst: bool | None = None,
    cumulative: bool | None = None,
    repeats: Literal["first", "last", "sum"] | None = None,
    missing: Literal["unknown", "zero"] = "unknown",
    columns: Mapping[str, Column] | None = None,
    encoding: str | None = None,
    where: Mapping[Column, Any] | None = None,
    sum_over: Column | Sequence[Column] | None = None,
    patients: bool | None = None,
    counted: Literal["cases", "deaths"] | None = None,
    sheet: str | None = None,
    weeks: Literal["epi", "iso", "first day", "last day"] | None = None,
    year: int | None = None,
    disease: str | None = None,
    probable: bool | None = None,
) -> Panel:
    """Every place in a file. The options settle what the file leaves open, and a refusal names them.

    `columns` maps roles to titles or positions. `where` keeps the rows with given values, and
    `sum_over` adds up those that differ in given columns. `repeats` is for rows that nothing tells
    apart. `missing="zero"` is for a file with rows only on days with a change, `patients=True` for
    one with a row for each patient, and `year` for weeks without one. In an official export,
    `disease` keeps one disease's rows, and `probable=True` leaves out the discarded cases.
    """
    options = dict(locals())
    return panel_of(make_request(also={}, **options))


def make_request(path: str | os.PathLike[str], also: Mapping[str, Any], **options: Any) -> Request:
    """`also` has the arguments that are applied after the reading, for advice to repeat."""
    if unknown := options.keys() - {field.name for field in dataclasses.fields(Request)}:
        known = ", ".join(list(inspect.signature(read_panel).parameters)[1:])
        raise ValueError(
            tr(
                "There is no option {option!r} for a file. Choose from: {known}.",
                option=min(unknown),
                known=known,
            )
        )
    given = {name: value for name, value in options.items() if value is not None}
    if "sum_over" in given:
        given["sum_over"] = as_list(given["sum_over"]) or ()
    if "disease" in given:
        name = getattr(given["disease"], "name", given["disease"])  # of a Disease
        given["disease"] = disease_of(name) if isinstance(name, str) else name
    also_given = {name: value for name, value in also.items() if value is not None}
    return Request(Path(path).expanduser(), also_given=also_given, **given)


def chosen_place(panel: Panel, request: Request) -> str:
    keys = list(panel.places.index)
    if len(keys) == 1 and (not request.region or keys == [request.file_name]):
        return keys[0]
    shown = [shown_key(key) for key in keys]
    if not request.region:
        problem = tr(
            "The file has {count:,} places: {names}.", count=len(keys), names=listed(shown, 5)
        )
        raise ValueError(request.question(problem, {tr("Choose one"): {"region": keys[-1]}}))
    try:
        return panel.key_of(request.region)
    except UnknownPlaceError as error:
        if plain(str(request.region)) in spellings(BRAZIL) and TOTAL in keys:
            problem = tr(
                "No place in this data is called {region!r}, since not every state is in it.",
                region=request.region,
            )
            raise UnknownPlaceError(
                request.question(problem, {tr("For all that it has"): {"region": TOTAL}})
            ) from None
        is_name = not any(letter.isdecimal() for letter in str(request.region))
        if is_name and keys[0][0].isdecimal() and not request.towns.names():
            raise UnknownPlaceError(
                tr(
                    "The file has only codes for its places, such as {names}, and the list of "
                    "their names is not on this computer. Give the IBGE code of {region}, or run "
                    "`epicourse data` when you have a connection.",
                    names=listed(shown, 3),
                    region=request.region,
                )
            ) from None
        raise UnknownPlaceError(
            tr(
                "{error} The file has {names}. If its places are in another column, name it with "
                'columns={{"place": ...}}; to add them all up, name theirs with sum_over=.',
                error=error,
                names=listed(shown, 5),
            )
        ) from None
