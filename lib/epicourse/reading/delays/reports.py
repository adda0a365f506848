"""Bring every shape to one: a row for each `date`, day it was `reported`, and `count` added."""

import numpy as np
import pandas as pd

from epicourse.counts.marks import FIRST_DAYS
from epicourse.counts.place_names import plain
from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.delays.columns import Reports
from epicourse.reading.draft import Draft
from epicourse.reading.plan import position_of
from epicourse.reading.request import listed
from epicourse.reading.titles import has_word
from epicourse.reading.together.overlaps import overlap_by_name
from epicourse.reading.what.numbers import parse_numbers
from epicourse.reading.when.dating import days_in, read_dates

LONGEST_DELAY = 3650


def report_rows(draft: Draft, reports: Reports) -> tuple[pd.DataFrame, list[str]]:
    if reports.headings:
        rows = _from_a_column_each(draft, reports.headings, reports.are_delays)
    else:
        assert reports.column is not None
        rows = _from_one_column(draft, reports.column, reports.are_delays)
    if draft.request.patients:
        return rows, []
    rows = rows.dropna(subset="count")
    if rows["reported"].isna().any():
        raise ValueError(
            tr("Some counts have no date of report, and no delay. Correct those rows.")
        )
    rows = rows.assign(series=_series(draft, rows, reports)).sort_values(["series", "reported"])
    steps = rows.groupby("series")["count"].diff()
    if not _are_totals(draft, steps):
        return rows, [tr("Each count was taken for what one report added.")]
    note = tr("Each count was taken for the total that was known at its report.")
    return rows.assign(count=steps.fillna(rows["count"])), [note]


def _from_one_column(draft: Draft, place: int, are_delays: bool) -> pd.DataFrame:
    if are_delays:
        title = draft.source.title(place)
        reported = _after(draft, _numbers(draft, place), title)
    else:
        reported = days_in(draft, place)
    counts = draft.rows[draft.counts[0]]
    columns = {"date": draft.rows["date"], "reported": reported, "count": counts}
    return pd.DataFrame(columns, copy=False)


def _from_a_column_each(draft: Draft, headings: dict[int, str], are_delays: bool) -> pd.DataFrame:
    draft.source.columns(list(headings))  # in one pass
    texts = list(headings.values())
    if are_delays:
        reported = [_after(draft, pd.Series(float(text), draft.rows.index), "") for text in texts]
    else:
        reported = list(read_dates(texts, draft)[0])
    return pd.concat(
        pd.DataFrame({"date": draft.rows["date"], "reported": day, "count": _numbers(draft, place)})
        for place, day in zip(headings, reported)
    )


def _numbers(draft: Draft, place: int) -> pd.Series:
    texts = draft.text(place).cat.remove_unused_categories().cat
    numbers, _ = parse_numbers(list(texts.categories), repr(draft.source.title(place)))
    return pd.Series(numbers[texts.codes], draft.rows.index)


def _after(draft: Draft, delays: pd.Series, title: str) -> pd.Series:
    """Delays are in the unit of the rows, unless their title says. A week's count from its end."""
    in_weeks = has_word(title, words.WEEKS) or (
        draft.is_weekly and not has_word(title, words.DAYS, frozenset({"dias", "days"}))
    )
    days = delays * (7 if in_weeks else 1) + (6 if draft.marks.get(FIRST_DAYS) and in_weeks else 0)
    return draft.rows["date"] + pd.to_timedelta(days.where(days.abs() < LONGEST_DELAY), unit="D")


def _series(draft: Draft, rows: pd.DataFrame, reports: Reports) -> np.ndarray:
    """Number the rows that follow one count through its reports. Strata add up only if asked."""
    source, request = draft.source, draft.request
    added_up = [position_of(column, source.layout, "sum_over") for column in request.sum_over]
    parts = draft.cells(added_up).assign(place=draft.rows["place"], date=draft.rows["date"])
    series = parts.groupby(list(parts), observed=True).ngroup()[rows.index].to_numpy()
    keys = pd.DataFrame({"series": series, "reported": rows["reported"].to_numpy()}, rows.index)
    if request.repeats != "sum" and keys.duplicated().any():
        raise ValueError(_question_on_parts(draft, keys, reports))
    for place in added_up:
        if _overlaps(draft, place):
            title = source.title(place)
            problem = tr(
                "The rows of {title!r} cannot be added up, since some hold the others.", title=title
            )
            raise ValueError(request.question(problem, _answers(draft, [place])))
    return series


def _question_on_parts(draft: Draft, keys: pd.DataFrame, reports: Reports) -> str:
    source, request = draft.source, draft.request
    others = [p for p in draft.unused if p != reports.column and p not in (reports.headings or ())]
    others = [place for place in others if not words.is_measure(source.title(place))]
    labels = draft.cells(others).loc[keys.index].reset_index(drop=True)
    groups = [keys[key].to_numpy() for key in keys]
    apart = [p for p in others if labels[p].groupby(groups).nunique().max() > 1]
    names = [source.reference_to(place) for place in apart]
    problem = tr("Several rows have the same dates of event and of report.")
    if not apart:
        return request.question(problem, {tr("If each is a part of the count"): {"repeats": "sum"}})
    problem += " " + tr("They differ in {names}.", names=listed(list(map(str, names))))
    return request.question(problem, _answers(draft, apart))


def _labels(draft: Draft, place: int) -> list[str]:
    """A column's values, with that of its own total first."""
    values = map(str, draft.text(place).unique())
    return sorted(values, key=lambda text: plain(text) not in {*words.TOTALS, "00", "0"})


def _overlaps(draft: Draft, place: int) -> bool:
    values = _labels(draft, place)
    return plain(values[0]) in words.TOTALS or bool(overlap_by_name(tuple(values), True))


def _answers(draft: Draft, columns: list[int]) -> dict[str, dict[str, object]]:
    """Keep one kind of row where the kinds overlap, and add up the others."""
    name = draft.source.reference_to
    where = {name(p): _labels(draft, p)[0] for p in columns if _overlaps(draft, p)}
    summed = dict.fromkeys([*draft.request.sum_over, *map(name, columns)])
    changes = {"where": where, "sum_over": [c for c in summed if c not in where] or ()}
    return {
        tr("To keep one kind") if where else tr("If they are parts of one whole"): dict(changes)
    }


def _are_totals(draft: Draft, steps: pd.Series) -> bool:
    """From one report to the next, totals seldom fall, and what each adds falls as far as it rose."""
    request, role = draft.request, draft.counts[0]
    if request.cumulative is not None:
        return request.cumulative
    rises, falls = steps.clip(lower=0).sum(), -steps.clip(upper=0).sum()
    if falls > rises / 2 or request.repeats == "sum" or not steps.notna().any():
        return False
    if rises and falls < rises / 8:  # "new_cases" in each release is still that day's total so far
        return True
    if role.startswith("total"):
        return True
    answers = {
        tr("If each is the total known at that report"): {"cumulative": True},
        tr("If each is what that report added"): {"cumulative": False},
    }
    raise ValueError(
        request.question(tr("The counts could be totals, or what was added."), answers)
    )
