"""From totals as published to daily counts, with a sentence on each flaw."""

import pandas as pd

from epicourse.counts.dates import Counts, day_ranges, in_date_order
from epicourse.counts.falls import Fall, falls_in, without_slips
from epicourse.language import phrase, tr

MOST_FALLS_LISTED = 5
FALLS = {
    "correction": phrase(
        "The total of {what} fell by {size:,.0f} on {day:%Y-%m-%d}; that was cancelled against the "
        "days before."
    ),
    "slip": phrase(
        "The total of {what} fell by {size:,.0f} on {day:%Y-%m-%d}; it came back, so the low total "
        "was ignored."
    ),
    "unconfirmed": phrase(
        "The total of {what} fell by {size:,.0f} on {day:%Y-%m-%d}; no later report confirms that, "
        "so it was ignored."
    ),
    "restart": phrase(
        "The total of {what} fell by {size:,.0f} on {day:%Y-%m-%d}; that was taken for a new start "
        "of the count, and the earlier counts were kept."
    ),
}


def daily_counts(cumulative: Counts) -> Counts:
    """Daily counts that are never negative, oldest first.

    A total that falls withdraws counts that were announced earlier, so each total is lowered to
    the smallest one that follows it: C'(t) = min over s >= t of C(s). That cancels a negative day
    against the days just before it. A missing day stays NaN; the next report has its counts.
    A fall that is a slip of reporting, and no correction, is set aside first (see `falls.py`).
    """
    totals = _oldest_first(cumulative)
    lowered = without_slips(totals).clip(lower=0).iloc[::-1].cummin().iloc[::-1]
    return lowered - lowered.ffill().shift(1).fillna(0)


def _oldest_first(cumulative: Counts) -> Counts:
    totals = in_date_order(cumulative, "cumulative")
    if not isinstance(totals.index, pd.DatetimeIndex):  # then only the totals can tell the order
        steps = totals.astype(float).diff().to_numpy()
        if ((steps < 0).sum(axis=0) > (3 * (steps > 0).sum(axis=0)).clip(min=8)).any():
            raise ValueError(
                tr(
                    "cumulative falls far more often than it rises, so it is not a running total "
                    "with the oldest row first. Index it by date, with pd.to_datetime."
                )
            )
    return totals


def describe_flaws(cumulative: pd.Series, what: str) -> list[str]:
    """Sentences on a series' opening backlog, missing days and negative days.

    `what` is a plural noun in the current language. No word of a translation may agree with it.
    """
    published = cumulative.dropna()
    if published.empty:
        return [tr("There are no counts of {what}.", what=what)]
    notes = []
    steps = published.diff().fillna(published.iloc[0])
    opening = steps.iloc[:2][steps.iloc[:2] > 0].head(1)
    if len(opening) and opening.iloc[0] >= 10 and opening.iloc[0] > 2 * steps.iloc[2:6].median():
        notes.append(
            tr(
                "The series opens with {count:,.0f} {what} on {day:%Y-%m-%d}, probably a backlog "
                "from earlier days.",
                count=opening.iloc[0],
                what=what,
                day=opening.index[0],
            )
        )
    missing = cumulative.index[cumulative.isna()]
    if len(missing):
        notes.append(
            tr(
                "No report of {what} on {days}. Such a day is NaN, not zero, and a running total "
                "has its counts in the next report.",
                what=what,
                days=day_ranges(missing),
            )
        )
    return notes + _describe_falls(falls_in(published.to_numpy(float)), published.index, what)


def _describe_falls(falls: list[Fall], days: pd.DatetimeIndex, what: str) -> list[str]:
    by_size = sorted(falls, key=lambda fall: (fall.kind == "correction", -fall.size))
    listed, others = by_size[:MOST_FALLS_LISTED], by_size[MOST_FALLS_LISTED:]
    notes = [
        tr(FALLS[fall.kind], what=what, size=fall.size, day=days[fall.start])
        for fall in sorted(listed, key=lambda fall: fall.start)
    ]
    if others:
        notes.append(
            tr(
                "It also fell on {count:,} other day(s), by {size:,.0f} in all, and was repaired "
                "in the same ways.",
                count=len(others),
                size=sum(fall.size for fall in others),
            )
        )
    return notes
