"""Keep the rows that were asked for, and bring every shape of table to one: a row for each count."""

import re

import numpy as np
import pandas as pd

from epicourse.counts.place_names import code_in, plain
from epicourse.language import phrase, tr
from epicourse.reading.draft import Draft
from epicourse.reading.opening.decoding import require_few_rows
from epicourse.reading.plan import position_of
from epicourse.reading.request import as_list, listed
from epicourse.reading.titles import TOTALS
from epicourse.reading.what.numbers import DASHES, is_blank

_COLUMN_OF_EACH = {
    "date": phrase("the column of each day or week"),
    "year": phrase("the column of each year"),
    "place": phrase("the column of each place"),
}


def keep_wanted_rows(draft: Draft) -> Draft:
    """Apply `where`."""
    for column, values in draft.request.where.items():
        place = position_of(column, draft.source.layout, "where")
        texts = draft.cells([place])[place]
        present = [str(text) for text in texts.unique()]
        found = [(value, _matching(value, present)) for value in as_list(values)]
        kept = [text for _, texts_found in found for text in texts_found]
        absent = ", ".join(repr(value) for value, texts_found in found if not texts_found)
        title = draft.source.title(place)
        missing = (
            tr("No row has {absent} in {title!r}.", absent=absent, title=title)
            if absent
            else tr("No row has a listed value in {title!r}.", title=title)
        )
        if not draft.request.patients:
            missing += " " + tr("It holds {names}.", names=listed(sorted(present), 12))
        if not kept:
            raise ValueError(missing)
        draft = draft.then(missing) if absent else draft
        wanted = texts.isin(kept)
        note = tr(
            "Kept the {count:,} of {rows:,} rows asked for in {column!r}.",
            count=wanted.sum(),
            rows=len(wanted),
            column=column,
        )
        draft = draft.then(note, rows=draft.only(wanted))
    return draft


def _matching(value: object, present: list[str]) -> list[str]:
    """Exact texts first, since "<10" and "10" are the same without their punctuation."""
    wanted = code_in(str(value))
    found = [text for text in present if code_in(text) == wanted]
    if wanted.isdecimal() and not found:
        found = [text for text in present if code_in(text).lstrip("0") == wanted.lstrip("0") != ""]
    return found or [text for text in present if plain(text) == plain(wanted) != ""]


def lengthen(draft: Draft) -> Draft:
    """From a column for each day, week, year or place, to a row for each."""
    headings = draft.plan.headings
    if not headings:
        return draft
    role = next(iter(headings.values())).role
    values = pd.Index([heading.value for heading in headings.values()])
    cells = draft.cells(list(headings))
    require_few_rows(cells.size)
    has_counts = np.zeros(len(cells), bool)
    for place in cells:  # a footnote is not a row of counts
        has_counts |= cells[place].str.contains(r"^\W*\d|^\s*[-–—]\s*$").to_numpy()
    rows, cells = draft.rows[has_counts], cells[has_counts]

    # "Cases_Eastfen" and "Deaths_Eastfen" share a row, and two columns for one day do not.
    kinds = pd.Series([heading.counts for heading in headings.values()])
    copy = kinds.groupby([values, kinds]).cumcount()
    slot, slots = pd.MultiIndex.from_arrays([values, copy]).factorize()
    long = rows.iloc[np.repeat(np.arange(len(rows)), len(slots))].reset_index(drop=True)
    long[role] = pd.Categorical(slots.get_level_values(0))[np.tile(range(len(slots)), len(rows))]
    for kind in _one_of_each(list(kinds.unique())):
        table = np.full((len(rows), len(slots)), "", object)
        table[:, slot[kinds == kind]] = cells.loc[:, (kinds == kind).to_numpy()].to_numpy(object)
        long[kind] = pd.Categorical(table.ravel())

    origins = dict.fromkeys([role, *kinds], tr(_COLUMN_OF_EACH[role]))
    return draft.then(*_left_out(draft), rows=long, origins=draft.origins | origins)


def _one_of_each(roles: list[str]) -> list[str]:
    roles = sorted(roles, key=lambda role: (not role.startswith("total"), "_" not in role))
    return list({role.rsplit("_")[-1]: role for role in reversed(roles)}.values())


def _left_out(draft: Draft) -> list[str]:
    undated = [
        title
        for title in map(draft.source.title, draft.unused)
        if re.search(r"\b(ign|ignorad[oa]|branco|unknown)\b", plain(title))
    ]
    return [
        tr("The counts under {names} have no date, and were left out.", names=listed(undated))
    ] * bool(undated)


def read_tabnet_dashes(draft: Draft) -> Draft:
    """DATASUS's TabNet gives new counts, writes zero as a dash, and leaves empty weeks out."""
    dates = draft.rows["date"].cat.categories
    is_tabnet = (
        re.search(r"(?im)^per.odo\s*:", draft.source.layout.above) and len(draft.counts) == 1
    )
    is_tabnet = is_tabnet or dates.str.fullmatch(r"Semana \d\d").sum() > len(dates) / 2
    has_total = plain(draft.source.layout.titles[-1]) in TOTALS or "Total" in dates
    if not (is_tabnet and (has_total or draft.plan.headings)):
        return draft
    rows = draft.rows.copy()
    for role in draft.counts:
        texts = rows.pop(role).astype(str)
        new_role = role if "_" in role or draft.request.cumulative else f"new_{role}"
        rows[new_role] = texts.mask(texts.str.strip().isin(DASHES), "0").astype("category")
    origins = {f"new_{role}": draft.origins[role] for role in draft.counts}
    note = tr("As in DATASUS's TabNet, a dash or an absent week was taken for zero.")
    return draft.then(note, rows=rows, origins=draft.origins | origins, absent_is_zero=True)


def drop_empty_cells(draft: Draft) -> Draft:
    """An empty cell of a wide table is no report, and must not clash with another row's."""
    if not draft.plan.headings:
        return draft
    filled = np.zeros(len(draft.rows), bool)
    for role in draft.counts:
        texts = draft.rows[role].cat
        filled |= ~np.array([is_blank(text) for text in texts.categories], bool)[texts.codes]
    if not filled.any():
        raise ValueError(tr("The table has titles, and no counts below them."))
    return draft.then(rows=draft.rows[filled])
