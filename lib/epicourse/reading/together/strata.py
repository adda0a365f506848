"""Rows that share a place and a day: copies, corrections, or parts of a whole?

Nothing that tells such rows apart is ignored. A doubt blocks only the places that it is about.
"""

import numpy as np
import pandas as pd

from epicourse.counts.notes import Note
from epicourse.counts.place_names import shown_key
from epicourse.language import phrase, tr
from epicourse.reading import titles as words
from epicourse.reading.draft import Draft
from epicourse.reading.plan import position_of
from epicourse.reading.request import joined, listed
from epicourse.reading.titles import PLACES
from epicourse.reading.together.overlaps import overlap_in, without_parts_of_totals
from epicourse.reading.what.numbers import is_blank, is_number
from epicourse.reading.when.dates import is_date

CELL = ["place", "date"]
KEYS = [*CELL, "part"]
ROWS_AT_A_TIME = 1_000_000


def separate_parts(draft: Draft) -> Draft:
    """Afterwards no two rows have the same `place`, `part` and `date`."""
    draft = draft.then(rows=draft.rows.assign(part=np.int8(0)).reset_index(drop=True))
    if draft.request.patients:
        return draft.then(rows=_tallied(draft))
    if not draft.request.sum_over and not _repeated(draft).any():
        return draft

    layout, request = draft.source.layout, draft.request
    added_up = [position_of(column, layout, "sum_over") for column in request.sum_over]
    dividers = _dividers(draft, added_up)
    kinds = [place for place in dividers if place in added_up or _is_kind(draft, place)]
    summed = kinds if request.repeats == "sum" else added_up
    if summed:
        draft = _as_parts(draft, summed)
    return _settle_repeats(draft, [place for place in dividers if place not in summed], kinds)


def _tallied(draft: Draft) -> pd.DataFrame:
    """The patients of each place and day. Some places at a time, so that millions fit in memory."""
    rows = draft.rows
    batches = len(rows) // ROWS_AT_A_TIME + 1
    batch = rows["place"].to_numpy() % batches
    tallies = []
    for number in range(batches):
        some = draft.only(batch == number).astype(dict.fromkeys(draft.counts, np.float64))
        tallies.append(_merged(draft.then(rows=some), "sum"))
    return pd.concat(tallies, ignore_index=True)


def _repeated(draft: Draft) -> pd.Series:
    """The rows with a count that another row also has. Cases and deaths may be on separate rows."""
    rows = draft.rows
    repeated = rows.duplicated(KEYS, keep=False)
    if "indicator" not in draft.plan.roles:
        return repeated
    return rows.assign(measure=_measure(draft)).duplicated([*KEYS, "measure"], keep=False)


def _measure(draft: Draft) -> pd.Series:
    """Whether a row is of deaths, in a table with separate rows for cases and for deaths."""
    texts = draft.text(draft.plan.roles["indicator"])
    deaths = [role for role in draft.counts if role.endswith("deaths")]
    return texts.isin(texts[draft.rows[deaths].notna().any(axis=1)].unique())


def _dividers(draft: Draft, first: list[int]) -> list[int]:
    """The fewest columns that tell the repeated rows apart: words before numbers, few before many."""
    repeated, roles = _repeated(draft), draft.plan.roles
    spellings = [place for role, place in roles.items() if role in PLACES]
    labels = draft.cells([place for place in {*draft.unused, *spellings} if place not in first])
    labels = labels[repeated].apply(lambda column: column.cat.remove_unused_categories())

    def is_numeric(place: int) -> bool:
        return all(is_number(t) or is_blank(t) for t in labels[place].cat.categories[:200])

    candidates = [
        place
        for place in labels
        if not (is_numeric(place) and _is_measure(draft.source.title(place)))
    ]
    candidates.sort(key=lambda place: (is_numeric(place), labels[place].nunique(), place))
    given = [*first, *([roles["indicator"]] if "indicator" in roles else [])]
    keys = pd.concat([draft.rows[CELL], draft.cells(given)], axis=1)[repeated]
    group = keys.groupby(list(keys), observed=True).ngroup()
    found = list(first)
    for place in candidates:
        finer = group.groupby([group, labels[place]], observed=True).ngroup()
        if finer.nunique() > group.nunique():
            group = finer
            found.append(place)

    # A town's class on a map tells some rows apart, but the town's name does that and more.
    for place in found[len(first) :]:
        rest = [other for other in found if other != place and other not in first]
        without = pd.concat([keys, labels[rest]], axis=1)
        is_enough = without.groupby(list(without), observed=True).ngroups == group.nunique()
        if is_enough and all(_is_kind(draft, other) for other in rest):
            found.remove(place)
    return found


def _is_measure(title: str) -> bool:
    return words.is_measure(title) or words.squeezed(title) in words.TOTALS


def _is_kind(draft: Draft, place: int) -> bool:
    """Whether a column sorts rows into kinds, as sex does, and a row's number or time does not."""
    texts = draft.cells([place])[place]
    values = [str(value) for value in texts.unique()]
    if any(is_date(value) and not is_number(value) for value in values[:20]):
        return False
    is_wide = bool(draft.plan.headings) or draft.rows["date"].nunique() == 1
    return is_wide or len(values) < len(texts) * 0.9


def _as_parts(draft: Draft, columns: list[int]) -> Draft:
    """Number the parts that are to be added up, unless some of them hold the others."""
    for place in columns:
        draft = without_parts_of_totals(draft, place, [p for p in columns if p != place])
    conflicts = overlap_in(draft, columns)
    labels = draft.cells(columns)
    part = labels.groupby(columns, observed=True).ngroup()
    return draft.then(
        tr(
            "The rows of each {names} were added up.",
            names=listed([draft.source.title(p) for p in columns]),
        ),
        rows=draft.rows.assign(part=part),
        conflicts=draft.conflicts | conflicts,
    )


def _settle_repeats(draft: Draft, dividers: list[int], kinds: list[int]) -> Draft:
    repeated, repeats = _repeated(draft), draft.request.repeats
    rows = draft.rows[repeated]
    labels = draft.cells(dividers)[repeated]
    keys = [rows[key] for key in KEYS]
    if "indicator" in draft.plan.roles:
        keys.append(_measure(draft)[repeated])

    def differ(values: pd.DataFrame) -> pd.DataFrame:
        """By place and day, whether the repeated rows differ in each column."""
        if values.columns.empty:
            return pd.DataFrame(index=rows.set_index(CELL).index.unique().sort_values())
        return (values.groupby(keys, observed=True).nunique() > 1).groupby(level=CELL).any()

    in_counts, in_labels = differ(rows[draft.counts]).any(axis=1), differ(labels)
    share_differing = (
        in_labels.groupby(level="place")
        .sum()
        .div(draft.rows.groupby("place")["date"].nunique(), axis=0)
    )
    notes: dict[str, list[str]] = {}
    conflicts, questions, asked_for = {}, {}, draft.key_of_region()
    for place, disagree in in_counts.groupby(level="place"):
        key, days = draft.places.index[place], disagree.index.get_level_values("date")
        shares = share_differing.loc[place]
        apart = tuple(shares.index[shares > 0])
        sorts_rows = any(shares[column] > 0.5 for column in apart if column in kinds)
        is_settled = (
            repeats and not sorts_rows and not (repeats == "sum" and _has_dates(labels, apart))
        )
        if apart and not is_settled:
            if (apart, sorts_rows) not in questions or key == asked_for:
                own = labels[list(apart)][rows["place"] == place]
                questions[apart, sorts_rows] = _question_on_parts(draft, own, sorts_rows)
            problem = tr("{place} has several rows a day.", place=shown_key(key))
            conflicts[key] = f"{problem} {questions[apart, sorts_rows]}"
        elif disagree.any() and not repeats:
            conflicts[key] = _question_on_copies(draft, key, days[disagree.to_numpy()][0])
        note = (
            phrase("{days}: listed more than once; repeats={repeats!r} was applied.")
            if repeats
            else phrase("{days}: listed more than once; the same counts were kept once.")
        )
        notes[key] = [Note.of(note, days=days, repeats=repeats)]
    return draft.then(
        rows=_merged(draft, repeats or "first"),
        place_notes=draft.place_notes | notes,
        conflicts=conflicts | draft.conflicts,
    )


def _has_dates(labels: pd.DataFrame, columns: tuple[int, ...]) -> bool:
    """Rows that differ in a date may be editions of one count, so only sum_over= adds them."""
    texts = (text for place in columns for text in labels[place].cat.categories[:20])
    return any(is_date(text) and not is_number(text) for text in texts)


def _merged(draft: Draft, how: str) -> pd.DataFrame:
    numbers = [role for role in (*draft.counts, "population") if role in draft.rows]
    groups = draft.rows.groupby(KEYS, sort=False)
    merged = groups[numbers].last() if how == "last" else groups[numbers].first()
    if how == "sum":
        merged[draft.counts] = groups[draft.counts].sum(min_count=1)
    return merged.reset_index()


def _question_on_copies(draft: Draft, key: str, day: pd.Timestamp) -> str:
    return draft.request.question(
        tr(
            "{place} has rows for {day:%Y-%m-%d} that disagree, and no column tells them apart. If "
            "they are two places with one name, add a column of states or codes.",
            place=shown_key(key),
            day=day,
        ),
        {
            tr('If the last row corrects the others (or give repeats="first")'): {
                "repeats": "last"
            },
            tr("If each row is a part of the day's count"): {"repeats": "sum"},
        },
    )


def _question_on_parts(draft: Draft, labels: pd.DataFrame, sorts_rows: bool) -> str:
    source, request = draft.source, draft.request
    names = [source.reference_to(place) for place in labels]
    held = [
        f"{source.title(place)!r} ({listed([str(v) for v in labels[place].unique()], 6)})"
        for place in labels
    ]
    unset = {"repeats": None} if sorts_rows else {}
    example = {name: str(text) for name, text in zip(names, labels.iloc[0])}
    answers: dict[str, dict[str, object]] = {
        tr("To keep one kind"): {"where": example, **unset},
        tr("If they are parts of one whole"): {"sum_over": [*request.sum_over, *names], **unset},
    }
    for place in labels:
        if words.has_word(source.title(place), words.PLACE_WORDS) and place in draft.unused:
            region = example[source.reference_to(place)]
            columns = {"place": source.reference_to(place)}
            answers[tr("If they are places")] = {"region": region, "columns": columns, **unset}
    if not sorts_rows:
        answers[tr("If the last row corrects the others")] = {"repeats": "last"}
    return request.question(tr("They differ in {columns}.", columns=joined(held)), answers)
