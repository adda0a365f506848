"""The table that `nowcast` takes: the total known of each date, at each release."""

import dataclasses
import os
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from epicourse.counts.dates import UNIT, as_day
from epicourse.counts.marks import DISEASE, FIRST_DAYS
from epicourse.counts.panel import Panel
from epicourse.language import tr
from epicourse.reading.delays.columns import Reports, find_reports, for_the_events
from epicourse.reading.delays.reports import report_rows
from epicourse.reading.draft import Draft, draft_of, open_source
from epicourse.reading.opening.cells import explaining_damage
from epicourse.reading.reader import STAGES, chosen_place, make_request
from epicourse.reading.request import Column, Request
from epicourse.reading.what.patients import count_deaths
from epicourse.reading.what.totals import MOST_DAYS
from epicourse.reading.when.strays import last_busy_day
from epicourse.reading.when.tails import mark_incomplete_tail
from epicourse.reading.where.locating import with_places
from epicourse.reading.where.wholes import wholes_of, with_wholes

MOST_RELEASES = 400  # of those that we date ourselves; a nowcast learns from half a year
DAY = pd.Timedelta(days=1)


def read_releases(
    path: str | os.PathLike[str],
    *,
    region: str | int | None = None,
    until: str | date | None = None,
    reported: Column | None = None,
    weekly: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """What was known of each date at each release, ready for `nowcast`.

        nowcast(read_releases("DENGBR24.dbc", region="Recife", weekly=True))

    The file is a list of patients with two dates, or has counts by their date and by their delay
    or release, in rows or in columns. `reported` names the column of reports or delays, `until` is
    the last release, and `weekly` adds days up to epidemiological weeks. The other options are
    those of `read_panel`. The result's `.attrs["notes"]` lists every guess and repair.
    """
    last = None if until is None else as_day(until, "until")
    also = {"until": until, "reported": reported, "weekly": weekly or None}
    request = make_request(path, also, region=region or None, function="read_releases", **options)
    return releases_by_place(request, reported, last, weekly)(request.region)


def releases_by_place(
    request: Request, reported: Column | None, until: pd.Timestamp | None, weekly: bool
) -> Callable[[str | int | None], pd.DataFrame]:
    """Read the file once, and return what makes the table for any of its places."""
    with explaining_damage(request.path):
        source = open_source(request, lambda layout, _: find_reports(layout, request, reported))
        reports = find_reports(source.layout, request, reported)
        draft = _events(draft_of(source, for_the_events(source.layout, request, reports)), reports)
        rows, notes = report_rows(draft, reports)
    # A town with few cases has no row on the day of the export, so all the places give that day.
    rows, releases, found = _with_releases(rows, draft, reports, until)

    def of_place(region: str | int | None) -> pd.DataFrame:
        is_wanted = draft.rows["place"].isin(_chosen_places(draft, region))
        known = _triangle(rows[is_wanted[rows.index].to_numpy()], releases, draft, weekly)
        known.attrs["notes"] = (*draft.notes, *notes, *found)
        known.attrs.update({mark: draft.marks[mark] for mark in draft.marks.keys() & {DISEASE}})
        return known

    return of_place


def _events(draft: Draft, reports: Reports) -> Draft:
    if reports.column is not None:
        title = draft.source.title(reports.column)
        if reports.column == draft.plan.roles.get("date"):
            raise ValueError(
                tr(
                    "{title!r} cannot be the date of both the event and its report. Name the first "
                    'with columns={{"date": ...}}, and the second with reported=.',
                    title=title,
                )
            )
        draft = draft.then(tr("The reports are dated by {title!r}.", title=title))
    for stage in STAGES[: STAGES.index(with_places) + 1]:
        adds_deaths = stage is count_deaths and draft.counts != ["new_deaths"]
        if not adds_deaths and stage is not mark_incomplete_tail:
            draft = stage(draft)
    return draft


def _chosen_places(draft: Draft, region: str | int | None) -> list[int]:
    places, is_line_list = draft.places.assign(population=np.nan), bool(draft.request.patients)
    empty = pd.DataFrame(0.0, [0], places.index)
    panel = with_wholes(Panel(places, empty, empty, {}, aliases=draft.aliases), is_line_list)
    key = chosen_place(panel, dataclasses.replace(draft.request, region=region))
    return list(places.index.get_indexer(wholes_of(places, is_line_list).get(key, [key])))


def _with_releases(
    rows: pd.DataFrame, draft: Draft, reports: Reports, until: pd.Timestamp | None
) -> tuple[pd.DataFrame, pd.DatetimeIndex, list[str]]:
    """The rows that can be used, the dates of release, and notes on the rest."""
    # A week that is dated by its last day may be reported before then.
    early = DAY * (6 if draft.is_weekly and not draft.marks.get(FIRST_DAYS) else 0)
    is_usable = rows["reported"] >= rows["date"] - early
    notes = []
    if lost := rows["count"][~is_usable].sum():
        notes.append(
            tr(
                "{lost:,.0f} with no date of report, or one before the event, were left out.",
                lost=lost,
            )
        )
    rows = rows if is_usable.all() else rows[is_usable]
    if not rows["count"].any():
        raise ValueError(
            tr(
                "No count was reported on or after its date. Name the date of the event with "
                'columns={"date": ...}, and that of the report with reported=.'
            )
        )
    if draft.request.patients or reports.are_delays:
        step = 7 if draft.is_weekly else 1
        last = _last_release(rows, step)
        if lost := rows["count"][rows["reported"] > last].sum():
            notes.append(
                tr(
                    "{lost:,.0f} with a date of report long after {last:%Y-%m-%d}, when the others "
                    "end, were left out.",
                    lost=lost,
                    last=last,
                )
            )
        releases = pd.date_range(end=last, periods=MOST_DAYS // step, freq=step * DAY)
        releases = releases[releases >= rows["reported"].min()]
    else:
        releases = pd.DatetimeIndex(rows["reported"].unique()).sort_values()
    if until is not None:
        if until < releases[0]:
            raise ValueError(
                tr(
                    "The first report is of {first:%Y-%m-%d}. Give a later `until`.",
                    first=releases[0],
                )
            )
        releases = releases[releases <= until]
    is_known = rows["reported"] <= releases[-1]
    return rows if is_known.all() else rows[is_known], releases, notes


def _last_release(rows: pd.DataFrame, step: int) -> pd.Timestamp:
    """One mistyped report would make every count look older, and so more complete, than it is."""
    by_day = rows.groupby("reported")["count"].sum().abs()
    by_day = by_day[by_day > 0]
    later = by_day.loc[last_busy_day(by_day) :].index.to_series()
    is_apart = (later.diff() > DAY * max(4, 2 * step)).cummax()
    return later[~is_apart].iloc[-1]


def _triangle(
    rows: pd.DataFrame, releases: pd.DatetimeIndex, draft: Draft, weekly: bool
) -> pd.DataFrame:
    if rows.empty:
        raise ValueError(
            tr("Nothing had been reported for this place by then. Give a later `until`.")
        )
    dates, last = rows["date"], releases[-1]
    is_daily = len(releases) > 1 and (np.diff(releases) == DAY).all()
    if weekly and not draft.is_weekly:
        dates = dates + pd.to_timedelta((5 - dates.dt.day_of_week) % 7, unit="D")  # to its Saturday
        releases = releases[::-7][::-1] if is_daily else releases
    if is_daily:
        releases = releases[-MOST_RELEASES:]
    step = 7 if weekly or draft.is_weekly else 1
    lead = DAY * (0 if draft.marks.get(FIRST_DAYS) else step - 1)  # from a row's first day
    if (last - dates.min()).days > MOST_DAYS:
        raise ValueError(
            tr(
                "The dates span over {most_days:,} days, the limit. Is a year mistyped?",
                most_days=MOST_DAYS,
            )
        )
    days = pd.date_range(dates.min(), last + lead, freq=step * DAY, name="date", unit=UNIT)
    added = np.zeros((len(days), len(releases)))
    cells = days.get_indexer(dates), releases.searchsorted(rows["reported"])
    np.add.at(added, cells, rows["count"].to_numpy())
    known = pd.DataFrame(added.cumsum(axis=1), days, releases.as_unit(UNIT).rename("release"))
    return known.where((days - lead).to_numpy()[:, None] <= releases.to_numpy())
