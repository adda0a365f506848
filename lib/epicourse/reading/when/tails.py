"""Mark the last counts as unfinished, where reports for them are still coming in."""

import re

import pandas as pd

from epicourse.counts.marks import FIRST_DAYS, INCOMPLETE_AFTER
from epicourse.counts.place_names import plain
from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.draft import Draft
from epicourse.reading.titles import has_word
from epicourse.reading.what.numbers import is_blank, is_number, parse_numbers
from epicourse.reading.when.strays import LATE, last_busy_day

DAYS_TO_COMPLETE, MOST_DAYS_TO_COMPLETE = 14, 84
SHARE_IN = 0.9  # of a day's reports, before it counts as complete
LONGEST_PAUSE, LONGEST_TAIL = pd.Timedelta(weeks=4), pd.Timedelta(weeks=40)
STATUS = frozenset({"situacao", "situation", "status"})
_UNFINISHED = re.compile(r"\b(incomplet|estimad|estimated|provis|prelimin|parcia|partial)")


def mark_incomplete_tail(draft: Draft) -> Draft:
    """Counts by the date of onset or of death go on growing for weeks, as the reports come in."""
    found = [tail for tail in (_by_its_publisher(draft), _by_its_dates(draft)) if tail]
    if not found:
        return draft
    complete, note = min(found, key=lambda tail: tail[0])
    return draft.then(note, marks=draft.marks | {INCOMPLETE_AFTER: f"{complete:%Y-%m-%d}"})


def _by_its_dates(draft: Draft) -> tuple[pd.Timestamp, str] | None:
    text = draft.date_title or next(iter(draft.source.layout.above.splitlines()[1:2]), "")
    events = (words.DEATHS, words.OUTCOMES) if "date" in draft.plan.roles else ()
    is_known = draft.export.is_declared or words.squeezed(text) == "datainise"
    if not (is_known or has_word(text, words.ONSETS, *events)):
        return None
    last = _last_day(draft) + pd.Timedelta(days=6 if draft.marks.get(FIRST_DAYS) else 0)
    complete = last - pd.Timedelta(days=_days_to_complete(draft))
    return complete, (
        tr(
            "Reports for these dates take weeks to come in, so the counts after "
            "{complete:%Y-%m-%d} are probably incomplete, and may look like a fall.",
            complete=complete,
        )
    )


def _last_day(draft: Draft) -> pd.Timestamp:
    """Where the file ends, whatever a few mistyped dates say."""
    dates = draft.rows["date"]
    if draft.request.patients:
        added = dates[draft.rows[draft.counts[0]] != "1"]  # deaths, beside the rows of their cases
        by_day = dates.value_counts().sub(added.value_counts(), fill_value=0)
        return last_busy_day(by_day[by_day > 0])
    distinct = dates.drop_duplicates().sort_values()
    is_alone = (distinct.diff() > LATE).iloc[-2:].cummax() & (len(distinct) > 8)
    return distinct.drop(is_alone.index[is_alone]).iloc[-1]


def _days_to_complete(draft: Draft) -> int:
    """Two weeks, or longer if the file's own delays say so."""
    if draft.delays is None or draft.delays.sum() == 0:
        return DAYS_TO_COMPLETE
    share = draft.delays.cumsum() / draft.delays.sum()
    return int(min(max((share >= SHARE_IN).idxmax(), DAYS_TO_COMPLETE), MOST_DAYS_TO_COMPLETE))


def _by_its_publisher(draft: Draft) -> tuple[pd.Timestamp, str] | None:
    """The last run of dates with an estimate above the count, or with a status that says so."""
    if draft.request.patients:
        return None
    marked = _above_the_count(draft) | _with_unfinished_status(draft)
    dates, tails = draft.rows["date"], []
    for place, is_marked in marked.items():
        first = end = dates.max()
        for day in dates[is_marked].drop_duplicates().sort_values(ascending=False):
            if first - day > LONGEST_PAUSE:
                break
            first = day
        # Estimates that run through a whole file are of something else, such as unreported cases.
        is_tail = draft.export.is_declared or (end - first < LONGEST_TAIL and first > dates.min())
        if is_marked[dates >= first].any() and is_tail:
            tails.append((first, draft.source.title(place)))
    if not tails:
        return None
    first, title = min(tails)
    is_last_day = draft.is_weekly and not draft.marks.get(FIRST_DAYS)
    complete = first - pd.Timedelta(days=7 if is_last_day else 1)
    return complete, (
        tr(
            "{title!r} shows that the counts after {complete:%Y-%m-%d} are still incomplete. They "
            "may look like a fall.",
            title=title,
            complete=complete,
        )
    )


def _above_the_count(draft: Draft) -> dict[int, pd.Series]:
    place = draft.export.columns.get("estimate")
    if place is None or place in draft.plan.roles.values():
        return {}
    # InfoDengue's estimate is of all the notifications, whichever column is counted.
    counted = draft.export.columns.get("new_cases")
    counts = draft.rows[draft.counts[0]] if counted is None else draft.text(counted)
    return {place: _numbers(draft.text(place)) >= _numbers(counts) + 0.5}


def _with_unfinished_status(draft: Draft) -> dict[int, pd.Series]:
    marked = {}
    for place in draft.unused:
        if has_word(draft.source.title(place), STATUS):
            texts = draft.text(place)
            marked[place] = texts.isin([t for t in texts.unique() if _UNFINISHED.search(plain(t))])
    return marked


def _numbers(texts: pd.Series) -> pd.Series:
    distinct = [t if is_number(t) and not is_blank(t) else "" for t in texts.cat.categories]
    return pd.Series(parse_numbers(distinct, tr("The estimate"))[0][texts.cat.codes], texts.index)
