"""The record that passes from stage to stage, and the first stage: open the file."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from epicourse.counts.place_names import find_region, plain
from epicourse.language import tr
from epicourse.reading.opening.cells import Part, read_cells
from epicourse.reading.opening.columnar import Columnar
from epicourse.reading.opening.containers import is_workbook, parts
from epicourse.reading.opening.decoding import LEGACY_ENCODINGS, find_encoding
from epicourse.reading.opening.layout import Layout, NoTableError, find_layout, layout_of
from epicourse.reading.plan import Plan, completed, make_plan, position_of
from epicourse.reading.publishers.recognising import Export
from epicourse.reading.request import Request, listed
from epicourse.reading.titles import COUNTS, FILE_TITLE, PLACES


@dataclass(frozen=True, eq=False)
class Source:
    """The table in the file. Its cells are read when they are first asked for."""

    parts: list[Part]
    _read: dict[int, pd.Series] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def layout(self) -> Layout:
        return self.parts[0].layout

    def columns(self, positions: list[int]) -> pd.DataFrame:
        if unread := [place for place in positions if place not in self._read]:
            self._read.update(read_cells(self.parts, unread).items())
        return pd.DataFrame({place: self._read[place] for place in positions}, copy=False)

    def title(self, position: int) -> str:
        return FILE_TITLE if position == len(self.layout.titles) else self.layout.name_of(position)

    def reference_to(self, position: int) -> str | int:
        is_file = position == len(self.layout.titles)
        return FILE_TITLE if is_file else self.layout.reference_to(position)


@dataclass(frozen=True, eq=False)
class Draft:
    """A reading under way. Each stage takes one and returns the next."""

    request: Request
    source: Source
    plan: Plan
    rows: pd.DataFrame  # a column for each role, and `row`: where in the source it came from
    notes: tuple[str, ...] = ()
    origins: dict[str, str] = field(default_factory=dict)  # each role's column, for messages
    marks: dict[str, Any] = field(default_factory=dict)  # see counts/marks.py
    is_weekly: bool = False
    absent_is_zero: bool = False  # the file leaves out whatever had nothing to report
    places: pd.DataFrame = field(default_factory=pd.DataFrame)
    aliases: dict[str, str] = field(default_factory=dict)
    place_notes: dict[str, list[str]] = field(default_factory=dict)
    conflicts: dict[str, str] = field(default_factory=dict)
    delays: pd.Series | None = None  # in a line list, the rows reported after each number of days

    def then(self, *notes: str, **changes: Any) -> "Draft":
        return dataclasses.replace(self, notes=(*self.notes, *notes), **changes)

    @property
    def counts(self) -> list[str]:
        return [role for role in COUNTS if role in self.rows]

    @property
    def export(self) -> Export:
        return self.plan.export

    @property
    def chosen_columns(self) -> set[int]:
        """The columns in which `where` chooses rows."""
        return {position_of(column, self.source.layout, "where") for column in self.request.where}

    @property
    def date_title(self) -> str:
        roles = self.plan.roles
        return self.source.layout.titles[roles["date"]] if "date" in roles else ""

    @property
    def unused(self) -> list[int]:
        """The columns that have no role. In an archive of several tables, the file's name is one."""
        used = {*self.plan.roles.values(), *self.plan.headings}
        width = len(self.source.layout.titles) + (len(self.source.parts) > 1)
        return [place for place in range(width) if place not in used]

    def key_of_region(self) -> str | None:
        """The place that was asked for, if it is one of `places`."""
        try:
            return find_region(self.request.region or "", self.places["code"], self.aliases)
        except ValueError:
            return None

    def cells(self, positions: list[int]) -> pd.DataFrame:
        """Columns of the source, lined up with `rows`."""
        if not positions:
            return pd.DataFrame(index=self.rows.index)
        rows = self.rows["row"].to_numpy()
        columns = {p: texts.array[rows] for p, texts in self.source.columns(positions).items()}
        return pd.DataFrame(columns, self.rows.index, copy=False)

    def only(self, is_kept: pd.Series | np.ndarray) -> pd.DataFrame:
        """Some of the rows, numbered afresh, since a national list's index is as large as its dates."""
        mask = np.asarray(is_kept)
        if mask.all():
            return self.rows
        return pd.DataFrame({role: self.rows[role].array[mask] for role in self.rows}, copy=False)

    def text(self, position: int) -> pd.Series:
        return self.cells([position])[position]


def first_draft(request: Request) -> Draft:
    """The file's table, with the columns that have a role, as text."""
    return draft_of(open_source(request, make_plan), request)


def open_source(request: Request, accept: Callable[[Layout, Request], object]) -> Source:
    """The file's table. `accept` raises NoTableError for a sheet or file that is not the one."""
    if not request.path.exists():
        raise ValueError(
            tr("There is no file at {path}. Check the path.", path=request.path.absolute())
        )
    in_workbook = is_workbook(request.path)
    tables = _tables(request, in_workbook, accept)
    notes = []
    if in_workbook:
        part = _chosen_sheet(tables, request) if accept is make_plan else tables[0]
        if others := [other.name for other in tables if other is not part]:
            notes.append(
                tr("Sheets not read: {names}. Choose one with sheet=.", names=listed(others, 8))
            )
        tables = [part]
    elif any(other.layout.titles != tables[0].layout.titles for other in tables):
        answers = {tr("For {name!r}", name=part.name): {"sheet": part.name} for part in tables[:3]}
        names = listed([part.name for part in tables])
        raise ValueError(
            request.question(
                tr("The archive holds different tables: {names}.", names=names), answers
            )
        )

    encoding = tables[0].layout.encoding
    if tables[0].name:
        notes.insert(0, tr("Read from {names}.", names=listed([part.name for part in tables], 8)))
    if encoding in LEGACY_ENCODINGS and not request.encoding:
        notes.append(tr("The text is not UTF-8, and was read as {encoding}.", encoding=encoding))
    return Source(tables, notes=tuple(notes))


def draft_of(source: Source, request: Request) -> Draft:
    layout = source.layout
    request = completed(request, layout)
    plan = make_plan(layout, request)
    chosen = [position_of(column, layout, "where") for column in request.where]
    # One pass over the file, for all that the stages are known to need.
    wanted = {*plan.roles.values(), *plan.headings, *chosen, *plan.export.needed(plan.roles)}
    cells = source.columns(sorted(wanted))
    rows = pd.DataFrame({role: cells[place] for role, place in plan.roles.items()}, cells.index)
    origins = {role: repr(layout.name_of(place)) for role, place in plan.roles.items()}
    notes = [*source.notes, *layout.notes, *plan.notes, *_how_it_was_read(plan, layout)]
    return Draft(
        request,
        source,
        plan,
        rows.assign(row=np.arange(len(rows), dtype=np.int32)),
        tuple(notes),
        origins,
    )


def _how_it_was_read(plan: Plan, layout: Layout) -> list[str]:
    export = plan.export
    if not export.is_declared:
        return []
    notes = [
        tr(
            "The titles are those of {name}, whose dictionary was followed.",
            name=export.publisher.name,
        )
    ]
    places = {plan.roles[role] for role in PLACES if role in plan.roles}
    titles = listed([layout.name_of(place) for place in sorted(places)])
    if not places or not export.publisher.is_line_list:
        return notes
    if places <= {export.columns.get(role) for role in PLACES}:
        return [*notes, tr("Places are by residence, from {titles}.", titles=titles)]
    return [
        *notes,
        tr("Places are from {titles}, which need not be where the patients live.", titles=titles),
    ]


def _tables(
    request: Request, in_workbook: bool, accept: Callable[[Layout, Request], object]
) -> list[Part]:
    """Each sheet or archived file that holds a table of counts."""
    named = [*request.columns.values(), *request.where, *request.sum_over]
    found, failures, names = [], [], []
    for name, opener in parts(request.path, request.sheet is not None, request.encoding):
        names.append(name)
        if request.sheet is not None and plain(name) != plain(request.sheet):
            continue
        size = 0
        try:
            if isinstance(opener, Columnar):
                layout = layout_of(opener)
            else:
                encoding = "utf-8" if in_workbook else find_encoding(opener, request.encoding)
                layout = find_layout(opener, encoding, named)
            size = len(layout.titles) * len(layout.sample)
            accept(layout, request)
            found.append(Part(name, opener, layout))
        except NoTableError as error:
            failures.append((size, name, error))
    if found:
        return found
    if failures:
        _, name, failure = max(failures, key=lambda failed: failed[0])
        raise (
            NoTableError(tr("In {name!r}: {failure}", name=name, failure=failure))
            if name
            else failure
        )
    if request.sheet is not None and any(names):
        raise ValueError(
            tr(
                "There is no sheet {sheet!r}. Choose from: {names}.",
                sheet=request.sheet,
                names=listed(names),
            )
        )
    if request.sheet is not None:
        raise ValueError(tr("sheet= is for workbooks and archives. Leave it out."))
    raise NoTableError(
        tr(
            "The archive holds no CSV, text, DBF, DBC or Parquet file. Unpack it, and give the table."
        )
    )


def _chosen_sheet(sheets: list[Part], request: Request) -> Part:
    """The first, unless each sheet is a place."""
    if not request.region or set(make_plan(sheets[0].layout, request).roles) & set(PLACES):
        return sheets[0]
    wanted = {plain(name) for name in (str(request.region), str(request.region).rsplit("/")[0])}
    for sheet in sheets:
        if plain(sheet.name) in wanted:
            return sheet
    alike = [sheet.name for sheet in sheets if sheet.layout.titles == sheets[0].layout.titles]
    if len(alike) > 1 and not make_plan(sheets[0].layout, request).headings:
        raise ValueError(
            request.question(
                tr(
                    "The sheets {names} have the same titles, and none is called {region!r}.",
                    names=listed(alike),
                    region=request.region,
                ),
                {tr("For {name!r}", name=name): {"sheet": name} for name in alike[:2]},
            )
        )
    return sheets[0]
