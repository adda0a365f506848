"""Stages for what a publisher's tables hold besides the counts: scales, strata and measures."""

import pandas as pd

from epicourse.counts.marks import DISEASE
from epicourse.counts.place_names import BRAZIL, code_in, state_called
from epicourse.language import tr
from epicourse.reading.draft import Draft
from epicourse.reading.plan import position_of
from epicourse.reading.publishers.diseases import label_of, shown_disease
from epicourse.reading.publishers.recognising import find_title
from epicourse.reading.request import listed
from epicourse.reading.titles import PLACES


def keep_wholes(draft: Draft) -> Draft:
    """Of rows by scale, age or sex, keep the counts for everyone, unless the user chose others."""
    layout, request = draft.source.layout, draft.request
    chosen = {position_of(c, layout, "where") for c in (*request.where, *request.sum_over)}
    for title, whole in draft.export.publisher.wholes.items():
        place = find_title(layout, title)
        if place is None or place in chosen:
            continue
        is_whole = draft.text(place).map(label_of) == whole
        if title == "escala" and not is_whole.any():
            raise ValueError(
                tr(
                    "The file has only rates, as {title!r} says. Get the rows with {whole!r} too.",
                    title=title,
                    whole=whole,
                )
            )
        if is_whole.any() and not is_whole.all():
            note = tr(
                "Only the rows with {whole!r} in {title!r} were kept.",
                whole=whole,
                title=layout.titles[place],
            )
            draft = draft.then(note, rows=draft.rows[is_whole])
    return draft


def split_measures(draft: Draft) -> Draft:
    """InfoGripe's long table has rows of cases and rows of deaths, for each disease."""
    place, measures = draft.export.columns.get("measure"), draft.export.publisher.measures
    if place is None or len(draft.counts) != 1:
        return draft
    labels, (role,) = draft.text(place).map(label_of), draft.counts
    present = [name for name, pair in measures.items() if labels.isin(pair).any()]
    if not present:
        return draft
    disease = draft.request.disease or present[0]
    if disease not in present:
        problem = tr(
            "The file has no rows of {disease}. It has {names}.",
            disease=shown_disease(disease),
            names=listed(present),
        )
        raise ValueError(
            draft.request.question(problem, {tr("For the first"): {"disease": present[0]}})
        )
    rows, origins = draft.rows.drop(columns=role), dict(draft.origins)
    for new, label in zip(("new_cases", "new_deaths"), measures[disease]):
        if (labels == label).any():
            rows[new] = draft.rows[role].astype(str).where(labels == label, "").astype("category")
            origins[new] = tr(
                "the rows with {labels} in {title!r}",
                labels=repr(label),
                title=draft.source.title(place),
            )
    return draft.then(
        rows=rows[labels.isin(measures[disease])],
        origins=origins,
        plan=draft.plan.with_role("indicator", place),
        marks=draft.marks | {DISEASE: disease},
    )


def read_place_codes(draft: Draft) -> Draft:
    """InfoGripe writes the country among the states, and InfoDengue the town inside `id`."""
    rows, serial = draft.rows, draft.export.columns.get("serial")
    if draft.export.is_declared and "state" in rows and "BR" in rows["state"].cat.categories:
        states = rows["state"].map(lambda text: BRAZIL if text == "BR" else text)
        return draft.then(rows=rows.assign(state=states.astype("category")))
    if serial is None or set(PLACES) & set(rows):
        return draft
    towns = draft.text(serial).astype(str).map(_town_in)
    if (towns == "").any():
        return draft
    return draft.then(
        tr(
            "The town's code was read from the start of {column!r}.",
            column=draft.source.title(serial),
        ),
        rows=rows.assign(code=pd.Categorical(towns)),
    )


def _town_in(serial: str) -> str:
    digits = code_in(serial)
    is_whole = digits.isdecimal() and len(digits) >= 13 and digits[7:9] == "20"
    return digits[:7] if is_whole and state_called(digits[:2]) else ""
