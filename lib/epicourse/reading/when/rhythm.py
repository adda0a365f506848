"""Say what the dates mean: days or weeks, first or last days, of report or of onset."""

import numpy as np
import pandas as pd

from epicourse.counts.dates import day_ranges
from epicourse.counts.marks import FIRST_DAYS
from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.draft import Draft
from epicourse.reading.titles import has_word

SUNDAY, MONDAY = 6, 0
FEWEST_WEEKS = 6  # on one weekday, before a line list is taken to be dated by weeks


def find_weeks(draft: Draft) -> Draft:
    """See whether real dates are a week apart, and which day of its week each one is."""
    if draft.is_weekly:
        return draft
    distinct = pd.DatetimeIndex(draft.rows["date"].unique()).sort_values()
    is_one_weekday = len(distinct) >= FEWEST_WEEKS and len(set(distinct.day_of_week)) == 1
    if draft.request.patients and not is_one_weekday:
        return draft
    usual = int(np.bincount(distinct.day_of_week).argmax())
    moves = _moves_to_weekday(distinct, usual)
    is_said = draft.request.weeks in ("first day", "last day")
    if moves is None or (len(distinct) < 3 and not is_said):
        if is_said:
            raise ValueError(tr("weeks= was given, but the dates are not whole weeks apart."))
        return draft
    notes = []
    if len(moves):
        notes.append(
            tr("{days}: moved to the weekday of the other dates.", days=day_ranges(moves.index))
        )
    rows = draft.rows.assign(date=draft.rows["date"].replace(moves.to_dict()))
    if _are_first_days(draft, usual):
        notes.append(tr("The counts are weekly. Each date is the first day of its week."))
        marks = {FIRST_DAYS: rows["date"].iloc[0].day_name()}
        return draft.then(*notes, rows=rows, is_weekly=True, marks=draft.marks | marks)
    note = tr("The counts are weekly. Each date was taken for its week's last day.")
    notes.append(
        note if is_said else note + " " + tr('If it is the first, give weeks="first day".')
    )
    return draft.then(*notes, rows=rows, is_weekly=True)


def _moves_to_weekday(distinct: pd.DatetimeIndex, usual: int) -> pd.Series | None:
    """For each odd date, the free day on the usual weekday beside it; None if this is no rhythm."""
    odd = distinct[distinct.day_of_week != usual]
    if len(odd) > len(distinct) / 4:
        return None
    taken, moves = set(distinct), {}
    for day in odd:
        ahead = (usual - day.day_of_week) % 7
        shifts = sorted((ahead, ahead - 7), key=abs)
        near = [day + np.timedelta64(shift, "D") for shift in shifts if abs(shift) <= 4]
        free = [other for other in near if other not in taken]
        if not free:
            return None
        moves[day] = free[0]
        taken.add(free[0])
    return pd.Series(list(moves.values()), odd, dtype=odd.dtype)


def _are_first_days(draft: Draft, weekday: int) -> bool:
    if draft.request.weeks in ("first day", "last day"):
        return draft.request.weeks == "first day"
    title = draft.date_title
    if has_word(title, words.ENDS) or has_word(title, words.ONSETS):
        return False
    if has_word(title, words.STARTS):
        return True
    # A week is named after its first day: Monday in ISO's calendar, Sunday in Brazil's.
    in_brazil = has_word(title, frozenset({"semana", "se", "epiweek"}))
    return has_word(title, words.WEEKS) and (weekday == MONDAY or (weekday == SUNDAY and in_brazil))
