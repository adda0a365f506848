"""Notice a release that only repeats the one before."""

import dataclasses
import itertools

import numpy as np
import pandas as pd

from epicourse.counts.dates import day_ranges
from epicourse.counts.panel import EVERYWHERE, Panel
from epicourse.language import tr
from epicourse.reading.draft import Draft
from epicourse.reading.titles import FILE_TITLE

ENOUGH = 20  # rows or cases, so that an exact repeat is no chance
ENOUGH_PLACES = 4
_CHANGING = ("classification", "outcome", "closed", "died", "ended", "void")


def require_distinct_lists(draft: Draft) -> Draft:
    """Two releases of one line list in an archive would count each patient twice."""
    source, request = draft.source, draft.request
    is_archive = len(source.parts) > 1 and request.path.is_file()
    if not request.patients or not is_archive or FILE_TITLE in request.sum_over:
        return draft
    places = sorted({*draft.plan.roles.values(), *draft.export.columns.values()})
    # A later release may change a patient's class and outcome, and leaves the rest as it was.
    changing = [draft.export.columns.get(use) for use in _CHANGING]
    steady = [p for p in places if p not in changing or p == draft.plan.roles.get("date")]
    rows = pd.util.hash_pandas_object(draft.cells(steady), index=False)
    tables = rows.groupby(draft.text(len(source.layout.titles)), observed=True)
    counts = sorted(((len(own), name, own.value_counts()) for name, own in tables), key=_by_size)
    for (size, name, own), (_, later, other) in itertools.combinations(counts, 2):
        shared = np.minimum(own, other.reindex(own.index, fill_value=0)).sum()
        if size >= ENOUGH and shared >= 0.98 * size:
            whole = next(part.name for part in source.parts if later in part.name)
            answers: dict[str, dict[str, object]] = {
                tr("If they are releases of one list"): {"sheet": whole},
                tr("If they hold different patients"): {
                    "sum_over": [*request.sum_over, FILE_TITLE]
                },
            }
            problem = tr(
                "The rows of {name!r} seem to be in {later!r} too.", name=name, later=later
            )
            raise ValueError(request.question(problem, answers))
    return draft


def _by_size(table: tuple[int, str, pd.Series]) -> tuple[int, str]:
    return table[:2]


def with_repeats_noted(panel: Panel) -> Panel:
    """Note the days on which every total, or every place's new count, is that of the day before."""
    new = panel.cases.diff()
    everywhere = new.sum(axis=1, min_count=1)
    was_busy = everywhere.shift().rolling(7, min_periods=3).median() >= ENOUGH
    same_totals = was_busy & (new.abs().sum(axis=1, min_count=1) == 0)
    same_counts = ((new > 0).sum(axis=1) >= ENOUGH_PLACES) & (everywhere >= ENOUGH)
    same_counts &= new.diff().abs().sum(axis=1, min_count=1) == 0
    days = panel.cases.index[same_totals | same_counts]
    if days.empty:
        return panel
    note = tr(
        "{days}: the cases only repeat the release before, so that day's own were probably not "
        "published.",
        days=day_ranges(days),
    )
    notes = panel.notes | {EVERYWHERE: [*panel.notes[EVERYWHERE], note]}
    return dataclasses.replace(panel, notes=notes)
