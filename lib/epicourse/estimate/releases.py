"""Check a table of releases before a nowcast learns from it."""

import warnings

import numpy as np
import pandas as pd

from epicourse.counts.dates import day_ranges
from epicourse.language import phrase, tr

FEWEST_RELEASES = 4  # two give a ladder, and two more give it errors
STRAY_EVENTS, STRAY_SHARE = 3, 0.05  # more early reports than both, and the release is at fault
FEWEST_CHANGES = 10  # where releases bring this many, chance does not explain one that brings none
FAULTS_OF = {
    "rows": (
        phrase('The rows of known must be dates, such as "2020-10-12". Use pd.to_datetime.'),
        phrase("The rows of known have an empty or repeated date. Give each once."),
    ),
    "columns": (
        phrase('The columns of known must be dates, such as "2020-10-12". Use pd.to_datetime.'),
        phrase("The columns of known have an empty or repeated date. Give each once."),
    ),
}


def as_dates(labels: pd.Index, name: str) -> pd.DatetimeIndex:
    not_dates, repeated = FAULTS_OF[name]
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if pd.api.types.is_numeric_dtype(labels):
        raise ValueError(tr(not_dates))
    try:
        dates = pd.DatetimeIndex(pd.to_datetime(labels, format="ISO8601"))
    except (ValueError, TypeError):
        raise ValueError(tr(not_dates)) from None
    dates = dates.tz_localize(None).normalize()
    if dates.hasnans or dates.has_duplicates:
        raise ValueError(tr(repeated))
    return dates


def checked_releases(known: pd.DataFrame) -> pd.DataFrame:
    """`known` in order and without gaps, with a row for every day or week to the last release."""
    if not isinstance(known, pd.DataFrame) or len(known) < 2:
        raise ValueError(
            tr(
                "known must be a DataFrame with a row for each day or week of event, two at least, "
                "and a column for each release date."
            )
        )
    table = known.set_axis(as_dates(known.index, "rows")).dropna(how="all", axis="columns")
    _require_enough(table)
    table = table.set_axis(as_dates(table.columns, "columns"), axis="columns")
    try:
        numbers = table.to_numpy(float, na_value=np.nan)
    except (ValueError, TypeError):
        raise ValueError(
            tr("known must hold counts. Convert its text with pd.to_numeric.")
        ) from None
    table = pd.DataFrame(numbers, table.index, table.columns).sort_index().sort_index(axis=1)
    table = table.ffill(axis="columns").fillna(0)
    if not np.isfinite(table.to_numpy()).all() or (table.to_numpy() < 0).any():
        raise ValueError(
            tr("known must hold totals of zero or more, not changes between releases.")
        )
    table = _without_early_reports(table)
    _require_no_stray_release(table)
    table = _without_repeats(table)
    _require_enough(table)
    _require_totals(table)
    gaps = (table.index[1:] - table.index[:-1]).days.to_numpy()
    period = 1 if (gaps % 7).any() else 7
    if period == 1 and np.median(gaps) > 6:
        raise ValueError(tr("The rows of known must be days, or weeks dated by the same weekday."))
    last = table.columns[-1] + pd.Timedelta(days=period - 1)  # a week may be dated by its end
    return table.reindex(pd.date_range(table.index[0], last, freq=f"{period}D"), fill_value=0)


def _require_enough(table: pd.DataFrame) -> None:
    if table.shape[1] < FEWEST_RELEASES:
        raise ValueError(
            tr(
                "Too few releases: {has}. A nowcast learns the delays and its own errors "
                "from earlier releases, and needs at least {fewest_releases}. Add earlier ones.",
                has=table.shape[1],
                fewest_releases=FEWEST_RELEASES,
            )
        )


def _without_early_reports(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out a few counts that were released before their events, and refuse many."""
    ahead = table.index.to_numpy()[:, None] - table.columns.to_numpy()
    week = np.timedelta64(7, "D")  # a week may be dated by its end
    early = table.where(ahead >= week, 0)
    if not early.to_numpy().any():
        return table
    is_wrong = early.sum() > np.maximum(STRAY_EVENTS, STRAY_SHARE * table.sum())
    if is_wrong.mean() > 0.5 and early.to_numpy().sum() > table.to_numpy()[ahead <= -week].sum():
        raise ValueError(
            tr(
                "known has counts that were released before their events. Its rows must be the "
                "dates of event and its columns the releases: try known.T."
            )
        )
    if is_wrong.any():
        release = is_wrong.idxmax()
        raise ValueError(
            tr(
                "The release of {release:%Y-%m-%d} has {events:,.0f} events that are "
                "dated after it, such as those of {day:%Y-%m-%d}. "
                "Correct the date of that release or of those events.",
                release=release,
                events=early[release].sum(),
                day=early[release].idxmax(),
            )
        )
    events = early.max(axis="columns")
    warnings.warn(
        tr(
            "{events:,.0f} event(s) of {days} were released "
            "before they happened, and were left out of those releases. Check their dates.",
            events=events.sum(),
            days=day_ranges(events.index[events > 0]),
        ),
        stacklevel=4,
    )
    return table - early


def _require_no_stray_release(table: pd.DataFrame) -> None:
    """A release after a long pause should show events from that pause. A mistyped one has none."""
    last_event = table.index[table.to_numpy().any(axis=1)].max()
    before, after = table.columns[:-1], table.columns[1:]
    pauses = (after - before).days.to_numpy()
    is_long = pauses > max(14, 3 * np.sort(pauses)[(len(pauses) - 1) // 2])
    is_stray = is_long & (last_event < before + (after - before) / 2)
    if is_stray.any():
        first = int(is_stray.argmax())
        raise ValueError(
            tr(
                "The release of {release:%Y-%m-%d} comes {days:,} days after the one "
                "before, but has no event after {last_event:%Y-%m-%d}. Correct its date, or leave it "
                "out. If the date is right, its counts are old enough to need no nowcast.",
                release=after[first],
                days=pauses[first],
                last_event=last_event,
            )
        )


def _without_repeats(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out a release that was not updated: it would make recent counts look older."""
    changes = pd.Series(np.abs(np.diff(table.to_numpy())).sum(axis=0), table.columns[1:])
    repeats = changes == 0
    if not repeats.any():
        return table
    recent = changes[~repeats].rolling(3, min_periods=1).min().reindex(changes.index).ffill()
    is_stale = repeats & (recent >= FEWEST_CHANGES)
    if np.median(np.diff(table.columns)) < np.timedelta64(4, "D"):
        # Daily releases may repeat every weekend, which the ladder's weekly steps allow for.
        by_weekday = repeats.groupby(changes.index.day_of_week)
        is_stale &= (by_weekday.transform("mean") <= 0.5) | (by_weekday.transform("sum") < 2)
    stale = changes.index[is_stale]
    if len(stale):
        warnings.warn(
            tr(
                "The release of {days} repeats the one before it, and was left out. "
                "The nowcast is that of {day:%Y-%m-%d}.",
                days=day_ranges(stale),
                day=table.columns.difference(stale)[-1],
            ),
            stacklevel=4,
        )
    return table.drop(columns=stale)


def _require_totals(table: pd.DataFrame) -> None:
    counts = table.to_numpy()
    if table.index[1] > table.columns[-1]:
        raise ValueError(
            tr("known needs at least two rows up to its last release. Add earlier ones.")
        )
    if counts[:, -1].sum() < counts.max(axis=1).sum() / 2:
        raise ValueError(
            tr(
                "The last release has lost most of the earlier counts. If known holds only what each "
                'release added, give known.fillna(0).cumsum(axis="columns").'
            )
        )
