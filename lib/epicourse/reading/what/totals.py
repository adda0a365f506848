"""Decide whether counts are new or cumulative, and lay their totals on a calendar."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from epicourse.counts.dates import UNIT
from epicourse.counts.panel import EVERYWHERE, Panel
from epicourse.language import phrase, tr
from epicourse.reading.draft import Draft
from epicourse.reading.what.numbers import parse_numbers

MOST_DAYS, MOST_CELLS = 36_525, 100_000_000
LONG_ENOUGH = 14  # reports that hardly ever fall, before we dare call them cumulative
SERIES = ["place", "part"]
_CUMULATIVE = {
    "cases": phrase("The cases were taken to be cumulative."),
    "deaths": phrase("The deaths were taken to be cumulative."),
}
_NEW = {
    "cases": phrase("The cases were taken to be new in each period."),
    "deaths": phrase("The deaths were taken to be new in each period."),
}
_NOT_IN_THE_TOTALS = {
    "cases": phrase("Any cases of the periods without a count are not in the totals."),
    "deaths": phrase("Any deaths of the periods without a count are not in the totals."),
}
_PART_ABSENT = {
    "cases": phrase("On some days a part had no total of cases, so its last one was used."),
    "deaths": phrase("On some days a part had no total of deaths, so its last one was used."),
}
_TOTALS_OR_NEW = {
    "cases": phrase("The cases could be running totals or new counts, in {column}."),
    "deaths": phrase("The deaths could be running totals or new counts, in {column}."),
}


def with_numbers(draft: Draft) -> Draft:
    rows, notes = draft.rows.copy(deep=False), []
    for role in (*draft.counts, "population"):
        if role in rows:
            if draft.request.patients and role != "population":  # "0" and "1" are their own codes
                rows[role] = rows[role].cat.codes
                continue
            texts = rows[role].cat.remove_unused_categories().cat
            numbers, found = parse_numbers(list(texts.categories), draft.origins[role])
            rows[role] = numbers[texts.codes]
            notes += found
    return draft.then(*dict.fromkeys(notes), rows=rows)


def as_panel(draft: Draft) -> Panel:
    rows = _in_order(draft.rows)
    days, keys = _calendar(draft), draft.places.index
    fill = draft.absent_is_zero or draft.request.missing == "zero"
    notes, place_notes = list(draft.notes), dict(draft.place_notes)
    tables = {counted: np.full((len(days), len(keys)), np.nan) for counted in ("cases", "deaths")}
    in_doubt = rows["place"].isin(keys.get_indexer(list(draft.conflicts)))
    if doubt := draft.conflicts.get(keys[0] if in_doubt.all() else draft.key_of_region() or ""):
        raise ValueError(doubt)
    for role, is_total in _kinds(draft, rows[~in_doubt] if draft.conflicts else rows).items():
        counted = role.rsplit("_")[-1]
        reported = rows[[*SERIES, "date", role]].dropna()
        tables[counted] = _totals(reported, role, is_total, days, len(keys), fill)
        if "_" not in role:
            notes.append(tr((_CUMULATIVE if is_total else _NEW)[counted]))
        if not is_total and len(keys) == 1 and np.isnan(tables[counted]).any():
            notes.append(tr(_NOT_IN_THE_TOTALS[counted]))
        for place in _with_absent_parts(reported) if is_total else ():
            note = tr(_PART_ABSENT[counted])
            place_notes[keys[place]] = [*place_notes.get(keys[place], []), note]
    if draft.request.missing == "zero":
        notes.append(tr("Days without a row were taken to have nothing new."))
    elif not fill and len(keys) == 1 and rows["date"].nunique() < len(days):
        notes.append(tr('If the days without a row had nothing new, give missing="zero".'))

    cases, deaths = (
        pd.DataFrame(tables[counted], days, keys, copy=False) for counted in ("cases", "deaths")
    )
    return Panel(
        draft.places.assign(population=_populations(rows, len(keys))),
        cases,
        deaths,
        {**place_notes, EVERYWHERE: notes},
        conflicts=draft.conflicts,
        aliases=draft.aliases,
        marks=draft.marks,
    )


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    order = np.lexsort((rows["date"], rows["part"], rows["place"]))
    return rows.drop(columns="row", errors="ignore").take(order).reset_index(drop=True)


def _calendar(draft: Draft) -> pd.DatetimeIndex:
    first, last = draft.rows["date"].min(), draft.rows["date"].max()
    span, places = (last - first).days + 1, len(draft.places)
    if span > MOST_DAYS or span * places > MOST_CELLS:
        raise ValueError(
            tr(
                "The dates span {span:,} days, from {first} to {last}, for {places:,} place(s). "
                "The limits are {most_days:,} days, and {most_cells:,} days × places. Is a year "
                "mistyped?",
                span=span,
                first=first.year,
                last=last.year,
                places=places,
                most_days=MOST_DAYS,
                most_cells=MOST_CELLS,
            )
        )
    return pd.date_range(first, last, freq="7D" if draft.is_weekly else "D", name="date", unit=UNIT)


def _totals(
    rows: pd.DataFrame, role: str, is_total: bool, days: pd.DatetimeIndex, places: int, fill: bool
) -> np.ndarray:
    """Days × places. A part that is absent on a day keeps its last total."""
    cell = (days.get_indexer(rows["date"]), rows["place"].to_numpy())
    table = np.full((len(days), places), np.nan)
    if is_total and not rows["part"].any():
        table[cell] = rows[role]
    else:
        new = _steps(rows, role).fillna(rows[role]) if is_total else rows[role]
        table[cell] = 0
        np.add.at(table, cell, new.to_numpy())
        table = np.where(np.isnan(table), np.nan, np.nancumsum(table, axis=0))
    if not fill:
        return table
    filled = pd.DataFrame(table).ffill()
    return (filled if is_total else filled.fillna(0)).to_numpy()


def _steps(rows: pd.DataFrame, role: str) -> pd.Series:
    """Each report less the one before. The rows of a series are together, and in order."""
    is_first = (rows["place"].diff() != 0) | (rows["part"].diff() != 0)
    return rows[role].diff().mask(is_first)


def _with_absent_parts(rows: pd.DataFrame) -> list[int]:
    if not rows["part"].any():
        return []
    parts = rows.groupby(["place", "date"]).size()
    is_short = parts < parts.groupby(level="place").cummax()
    return list(parts.index[is_short].unique("place"))


def _populations(rows: pd.DataFrame, places: int) -> np.ndarray:
    """The latest of each place. Parts give either the whole's population, or each its own."""
    if "population" not in rows:
        return np.full(places, np.nan)
    changes = rows[_steps(rows, "population") != 0]  # few rows, since a population seldom changes
    latest = (
        changes[changes["population"] > 0].groupby(SERIES)["population"].last().groupby("place")
    )
    return (
        latest.first().where(latest.nunique() == 1, latest.sum()).reindex(range(places)).to_numpy()
    )


def _kinds(draft: Draft, rows: pd.DataFrame) -> dict[str, bool]:
    """For each column of counts, whether it is cumulative."""
    request, kinds = draft.request, dict[str, bool]()
    unclear = [role for role in draft.counts if "_" not in role]
    for role in draft.counts:  # cases come first, and may settle what deaths leave open
        reported = rows[[*SERIES, "date", role]].dropna()
        is_total: bool | None
        if request.patients:
            is_total = False
        elif request.cumulative is not None and (role in unclear or not unclear):
            is_total = request.cumulative
        elif role in unclear:
            before = next(iter(kinds.values()), None)
            is_total = _guess(reported, role, before, titled_alike=len(unclear) == 2)
        else:
            is_total = role.startswith("total")
            # "Total de casos" is sometimes the day's total.
            if is_total and role not in request.columns and _looks_daily(_steps(reported, role), 4):
                is_total = None
        if is_total is None:
            raise ValueError(_question(draft, role, is_titled=role not in unclear))
        kinds[role] = is_total
    return kinds


def _looks_daily(steps: pd.Series, fewest_falls: int = 2) -> bool:
    """Daily counts fall about as often and as far as they rise."""
    falls, rises = steps[steps < 0], steps[steps > 0]
    return len(falls) >= max(fewest_falls, len(rises) / 4) and -falls.sum() >= rises.sum() / 4


def _guess(rows: pd.DataFrame, role: str, before: bool | None, titled_alike: bool) -> bool | None:
    """Whether a column is cumulative, or None where it may be either."""
    steps = _steps(rows, role)
    falls, rises = (steps < 0).sum(), (steps > 0).sum()
    if _looks_daily(steps):
        return False
    hardly_falls = len(rows) >= LONG_ENOUGH and rises >= max(3, 8 * falls)
    if hardly_falls and not _may_be_rising_daily(rows, steps):
        return True
    if not rows[role].any():
        return True if before is None else before
    if before is None or not (titled_alike or before == (falls == 0 or hardly_falls)):
        return None
    return before


def _may_be_rising_daily(rows: pd.DataFrame, steps: pd.Series) -> bool:
    """Daily counts that rise fast hardly fall either, but they do fall once their steps are noisy.

    So count the falls that steps of this mean and spread would make if they could be negative.
    """
    falls = (steps < 0).sum()
    nearby = steps.where(steps >= 0).rolling(7, center=True, min_periods=4)
    expected_falls = ndtr(-nearby.mean() / nearby.std().where(nearby.std() > 0)).sum()
    if expected_falls >= 4 and falls <= expected_falls / 3:
        return False
    by_day = steps.clip(lower=0).groupby(rows["date"]).sum().iloc[1:]
    first_half, second_half = by_day.iloc[: len(by_day) // 2], by_day.iloc[len(by_day) // 2 :]
    speeds_up = second_half.median() > 1.3 * first_half.median()
    return bool(speeds_up or falls > (steps > 0).sum() / 25)


def _question(draft: Draft, role: str, is_titled: bool) -> str:
    counted, origin = role.rsplit("_")[-1], draft.origins[role]
    problem = tr(_TOTALS_OR_NEW[counted], column=origin)
    answers: dict[str, dict[str, object]] = {
        tr("If each is the total so far"): {"cumulative": True},
        tr("If each is that period's own"): {"cumulative": False},
    }
    if is_titled:
        problem += " " + tr("The title says total, but they often fall.")
        if len(draft.counts) > 1 and role in draft.plan.roles:  # cumulative= would miss this one
            column = draft.source.reference_to(draft.plan.roles[role])
            roles = (f"total_{counted}", f"new_{counted}")
            answers = {text: {"columns": {new: column}} for text, new in zip(answers, roles)}
    return draft.request.question(problem, answers)
