"""Lists with a row for each patient: every row is a case, and some are deaths."""

import re

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from epicourse.counts.marks import DISEASE
from epicourse.counts.place_names import plain
from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.draft import Draft
from epicourse.reading.publishers.diseases import ARBOVIRUSES, label_of
from epicourse.reading.request import listed
from epicourse.reading.titles import has_word
from epicourse.reading.what.numbers import is_blank

_NOT_BY_IT = re.compile(r"\b(outr[ao]s?|otr[ao]s?|other|investiga\w*|nao|not?)\b")


def count_patients(draft: Draft) -> Draft:
    """In a line list, each row counts one."""
    if not draft.request.patients:
        return draft
    role = _declared_role(draft)
    return draft.then(
        tr(
            "Each row was counted as one patient, by the date in {column}.",
            column=draft.origins["date"],
        ),
        rows=draft.rows.assign(**{role: _ones(np.ones(len(draft.rows), bool))}),
        origins=draft.origins | {role: tr("the number of rows")},
        absent_is_zero=True,
    )


def _declared_role(draft: Draft) -> str:
    """Cases or deaths, where the dictionary settles it. Otherwise `name_counts` looks for clues."""
    export, date = draft.export, draft.plan.roles.get("date")
    if not export.is_declared or draft.request.counted or date == export.columns.get("ended"):
        return "new_count"
    if date == export.columns.get("died") or "onset" not in export.publisher.columns:
        return "new_deaths"
    return "new_cases" if export.first_of("outcome", "died") is not None else "new_count"


def count_deaths(draft: Draft) -> Draft:
    """Keep only the deaths where those are counted. Beside an export's cases, add its deaths."""
    request, export = draft.request, draft.export
    if not request.patients:
        return draft
    if draft.counts == ["new_deaths"]:
        return _only_deaths(draft)
    date = export.first_of("died", "ended", "closed")
    if request.counted or "date" in request.columns or date is None:
        return draft
    if export.first_of("outcome", "died") is None or (found := _deaths(draft)) is None:
        return draft
    is_death, notes = found
    deaths = draft.rows[is_death].assign(date=draft.text(date)[is_death])
    rows = pd.concat(
        [table.drop(columns="date") for table in (draft.rows, deaths)], ignore_index=True
    )
    is_added = np.repeat([False, True], [len(draft.rows), len(deaths)])
    rows = rows.assign(
        date=union_categoricals([draft.rows["date"], deaths["date"]]),
        new_cases=_ones(~is_added),
        new_deaths=_ones(is_added),
    )
    return draft.then(
        *notes,
        tr("Deaths were counted by the date in {column!r}.", column=draft.source.title(date)),
        rows=rows,
        origins=draft.origins | {"new_deaths": tr("the number of rows")},
    )


def _only_deaths(draft: Draft) -> Draft:
    export, request = draft.export, draft.request
    outcome, date = export.columns.get("outcome"), draft.plan.roles.get("date")
    is_outcome_date = date == export.columns.get("ended")
    is_death_date = not is_outcome_date and (
        date == export.columns.get("died") or has_word(draft.date_title, words.DEATHS)
    )
    if (found := _deaths(draft)) is not None:
        is_death, notes = found
        if not is_death.any():
            raise ValueError(
                tr("No row is a death. {notes} Count the cases instead.", notes=" ".join(notes))
            )
        return draft.then(*notes, rows=draft.rows[is_death])
    if is_death_date or request.where:
        return draft
    if outcome is not None:
        values = sorted(map(str, draft.text(outcome).unique()))
        title = draft.source.title(outcome)
        raise ValueError(
            tr(
                "It is not clear which values of {title!r} are deaths. It holds {names}. Keep "
                'those that are with where={{"{title}": [...]}}.',
                title=title,
                names=listed(values, 8),
            )
        )
    if is_outcome_date:
        raise ValueError(
            tr(
                "{date_title!r} is the date of a death or of a discharge, and no column says "
                "which. Get the export with its column of outcomes, EVOLUCAO.",
                date_title=draft.date_title,
            )
        )
    return draft


def _deaths(draft: Draft) -> tuple[pd.Series, list[str]] | None:
    """Which rows are deaths from the disease, and notes. None if the file does not say."""
    columns, publisher = draft.export.columns, draft.export.publisher
    # Each of SINAN's forms has its own outcomes, and only those of three diseases are declared.
    has_codes = publisher.death and (
        "disease" not in columns or draft.marks.get(DISEASE) in ARBOVIRUSES
    )
    if "outcome" in columns:
        outcomes, title = draft.text(columns["outcome"]), draft.source.title(columns["outcome"])
        values = [str(value) for value in outcomes.unique()]
        in_words = [value for value in values if has_word(value, words.DEATHS)]
        own = [value for value in in_words if not _NOT_BY_IT.search(plain(value))]
        others = [v for v in in_words if v not in own and not plain(v).startswith("n")]
        if has_codes:
            own += [value for value in values if label_of(value) == publisher.death]
            others += [value for value in values if label_of(value) in publisher.other_deaths]
        if columns["outcome"] in draft.chosen_columns:
            own, others = own + others, []
        if has_codes or in_words or (draft.export.is_declared and not publisher.death):
            label = listed(own or [publisher.death or "Óbito"])
            notes = [tr("A death is a row with {label} in {title!r}.", label=label, title=title)]
            if rows := outcomes.isin(others).sum():
                notes.append(
                    tr(
                        "The file's {rows:,} death(s) from other causes, or under investigation, "
                        "do not count.",
                        rows=rows,
                    )
                )
            return outcomes.isin(own), notes
    if "died" in columns and "onset" in publisher.columns:
        dates, title = draft.text(columns["died"]), draft.source.title(columns["died"])
        is_empty = dates.isin([text for text in dates.cat.categories if is_blank(text)])
        return ~is_empty, [
            tr("A death is a row with a date in {title!r}, whatever its cause.", title=title)
        ]
    return None


def _ones(counts: np.ndarray) -> pd.Categorical:
    return pd.Categorical.from_codes(counts.astype(np.int8), ["0", "1"])
