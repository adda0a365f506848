"""Calendar days: as people type them, as cut-offs, and as we write them in a note."""

from datetime import date
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicourse.counts.marks import has_first_days
from epicourse.language import formatted, tr, trn

FARTHEST_DAY, MOST_RANGES = 20_000, 6
UNIT = pd.date_range("2020-01-01", periods=1).unit  # pandas' usual: "ns" in version 2, then "us"
Counts = TypeVar("Counts", pd.Series, pd.DataFrame)


class TooEarlyError(ValueError):
    """A cut-off lies before the `first` day of the data."""

    def __init__(self, name: str, first: pd.Timestamp) -> None:
        super().__init__(name, first)
        self.name, self.first = name, first
        self.message = tr(
            "The data for {name} starts on {first:%Y-%m-%d}. Choose a later `until`.",
            name=name,
            first=first,
        )

    def __str__(self) -> str:
        return self.message


def as_day(value: str | date, name: str) -> pd.Timestamp:
    """A calendar day. Text must be ISO, since 03/04/2020 means two different days."""
    try:
        day = date.fromisoformat(value.strip()) if isinstance(value, str) else value
        day = pd.Timestamp(day) if isinstance(day, np.datetime64) else day
        return pd.Timestamp(date(day.year, day.month, day.day))
    except (ValueError, AttributeError, TypeError):
        raise ValueError(
            tr('{name} must be a date such as "2020-08-16", not {value!r}.', name=name, value=value)
        ) from None


def in_date_order(counts: Counts, name: str) -> Counts:
    """The rows, oldest first. Labels that are not dates, such as row numbers, keep their order."""
    days = _as_dates(counts.index)
    if days is None or days.is_monotonic_increasing:
        return counts
    if days.hasnans or days.has_duplicates:
        raise ValueError(
            tr("{name} has an empty or repeated date. Keep one row for each date.", name=name)
        )
    return counts.iloc[days.argsort()]


def _as_dates(labels: pd.Index) -> pd.Index | None:
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return labels
    if labels.inferred_type not in ("datetime", "date", "string"):
        return None
    days = pd.to_datetime(labels, format="ISO8601", errors="coerce", utc=True)
    return None if days.hasnans else days


def last_days(counts: Counts) -> pd.DatetimeIndex:
    """The day on which each row's count is complete, which for a week is its last."""
    days = pd.DatetimeIndex(counts.index).tz_localize(None).normalize()
    return days + pd.Timedelta(days=6) if has_first_days(counts) else days


def cut_off(counts: Counts, until: str | date | None, name: str) -> tuple[Counts, list[str]]:
    """The rows up to `until`, with a note if the data ends before that day.

    A week is kept only if it has ended by then.
    """
    if until is None:
        return counts, []
    counts = in_date_order(counts, name)
    ends = last_days(counts)
    day, (first, last) = as_day(until, "until"), ends[[0, -1]]
    if day < first:
        raise TooEarlyError(name, first)
    notes = (
        [tr("The data ends on {last:%Y-%m-%d}, before {day:%Y-%m-%d}.", last=last, day=day)]
        if day > last
        else []
    )
    return counts.iloc[: (ends <= day).sum()], notes


def day_ranges(days: pd.DatetimeIndex) -> str:
    """Sorted days as text, with each unbroken run written as "first to last". Many are cut short."""
    breaks = np.flatnonzero(np.diff(days) != np.timedelta64(1, "D"))
    starts, ends = [0, *(breaks + 1)], [*breaks, len(days) - 1]
    runs = [
        formatted(days[start], "%Y-%m-%d")
        if days[start] == days[end]
        else tr("{first:%Y-%m-%d} to {last:%Y-%m-%d}", first=days[start], last=days[end])
        for start, end in zip(starts[:MOST_RANGES] if len(days) else [], ends)
    ]
    if len(starts) > MOST_RANGES:
        return trn(
            "{days} and {count:,} more day(s) up to {last:%Y-%m-%d}",
            "{days} and {count:,} more day(s) up to {last:%Y-%m-%d}",
            len(days) - starts[MOST_RANGES],
            days=", ".join(runs),
            last=days[-1],
        )
    return ", ".join(runs)


def days_since(first: pd.Timestamp, dates: Any) -> tuple[pd.DatetimeIndex, NDArray[np.float64]]:
    """One date or many as an index, with the number of days from `first` to each."""
    listed = pd.Index([dates] if isinstance(dates, str | date) else dates)
    if not isinstance(listed, pd.DatetimeIndex) or listed.hasnans:
        listed = pd.DatetimeIndex([as_day(day, tr("Each date")) for day in listed])
    t = (listed.tz_localize(None) - first).days.to_numpy(float)
    if t.max(initial=0) > FARTHEST_DAY:
        raise ValueError(
            tr(
                "{day:%Y-%m-%d} is over {most:,} days after the start.",
                day=listed.max(),
                most=FARTHEST_DAY,
            )
        )
    return listed, t
