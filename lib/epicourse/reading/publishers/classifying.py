"""Stages that tell one disease from another, and a probable case from a discarded one."""

import re

import numpy as np
import pandas as pd

from epicourse.counts.marks import DISEASE, SEVERAL_DISEASES
from epicourse.counts.place_names import plain
from epicourse.language import phrase, tr
from epicourse.reading.draft import Draft
from epicourse.reading.opening.cells import distinct_rows
from epicourse.reading.publishers.diseases import (
    ARBOVIRUSES,
    KNOWN,
    disease_of,
    diseases_in,
    is_code,
    label_of,
    shown_disease,
)
from epicourse.reading.request import listed
from epicourse.reading.titles import COUNTS

USES = ("disease", "classification", "outcome", "void")


def classify(draft: Draft) -> Draft:
    """Apply `disease` and `probable`, and mark what the rows that remain are about."""
    if draft.request.probable and not draft.export.columns.keys() & {"classification", "probable"}:
        draft = draft.then(tr("No column says which cases were discarded, so all of them count."))
    if DISEASE in draft.marks:
        return draft
    if not draft.export.columns.keys() & {"disease", "classification"}:
        return _marked_by_its_words(draft)
    kinds, which = _kinds_of_row(draft)
    draft, kinds = _one_disease(draft, kinds)
    draft, kinds = _probable(draft, kinds)
    kept = draft.then(rows=draft.only(np.isin(np.arange(which.max() + 1), kinds.index)[which]))
    if not kinds["final"].any():
        return _marked_by_its_words(kept)
    return _marked(kept, kinds)


def _kinds_of_row(draft: Draft) -> tuple[pd.DataFrame, np.ndarray]:
    """What each combination of codes means and how many `rows` have it, and which each row has."""
    publisher, columns = draft.export.publisher, draft.export.columns
    uses = [use for use in USES if use in columns]
    written, which = distinct_rows(pd.DataFrame({use: draft.text(columns[use]) for use in uses}))
    written = pd.DataFrame({use: written.get(use, "") for use in USES}).reset_index(drop=True)
    labels = written["classification"].map(label_of)
    classed = [
        publisher.classes.get(label) or "".join(diseases_in(text)[:1])
        for label, text in zip(labels, written["classification"])
    ]
    notified = _notified(draft, written["disease"].map(disease_of), set(classed) - {""})
    is_void = written["void"].map(label_of) == (publisher.void or None)
    kinds = {
        "rows": np.bincount(which),
        "code": written["disease"].map(lambda text: plain(text).replace(" ", "")),
        "notified": notified,
        "final": [own or first for own, first in zip(classed, notified)],
        "is_void": is_void | (written["outcome"].map(plain) == "cancelado"),
        "is_discarded": [
            label in _discarded(draft, disease, classed) or _says_discarded(text)
            for label, text, disease in zip(labels, written["classification"], notified)
        ],
    }
    return pd.DataFrame(kinds), which


def _notified(draft: Draft, written: pd.Series, classed: set[str]) -> pd.Series:
    """The disease that each row was notified as. DATASUS cuts some codes short, to "A92."."""
    hinted = set(_hints(draft)) or classed
    hint = next(iter(hinted)) if len(hinted) == 1 else ""
    for name in (hint, draft.request.disease):
        if name in ("chikungunya", "zika"):
            written = written.replace("a92", name)
    named = set(written) - {""}
    if named:
        return written.replace("", named.pop()) if len(named) == 1 else written
    return written.replace("", draft.export.publisher.disease or hint)


def _discarded(draft: Draft, disease: str, classed: list[str]) -> tuple[str, ...]:
    """The classes that discard a case. Each of SINAN's forms has its own."""
    if not disease:  # dengue and chikungunya share a form
        disease = "dengue" if any(classed) else draft.request.disease or ""
    return draft.export.publisher.discarded.get(disease, ())


def _says_discarded(text: str) -> bool:
    return bool(re.search(r"\b(descartad|discarded)", plain(text)))


def _one_disease(draft: Draft, kinds: pd.DataFrame) -> tuple[Draft, pd.DataFrame]:
    request, publisher = draft.request, draft.export.publisher
    present = _by_size(kinds, "final")
    if not request.disease or not present:
        return draft, kinds
    if publisher.is_syndrome and request.disease == publisher.disease:
        return draft, kinds
    wanted = kinds["final"] == request.disease
    if is_code(request.disease):
        wanted |= kinds["code"].str.startswith(request.disease)
    if not wanted.any():
        is_comparable = request.disease in KNOWN and (present[0] in KNOWN or is_code(present[0]))
        if len(set(kinds["notified"])) == 1 and not is_comparable:
            return draft, kinds  # one disease, which the user knows by another name
        answers = {
            tr("For {disease}", disease=shown_disease(name)): {"disease": name}
            for name in present[:3]
        }
        problem = tr(
            "No row is of {disease}. The file has {names}.",
            disease=shown_disease(request.disease),
            names=listed(present, 8),
        )
        raise ValueError(request.question(problem, answers))
    if not wanted.all():
        draft = draft.then(
            tr(
                "Kept the {count:,} of {rows:,} rows that are of {disease}, by {titles}.",
                count=kinds["rows"][wanted].sum(),
                rows=kinds["rows"].sum(),
                disease=shown_disease(request.disease),
                titles=_titles(draft, "disease", "classification"),
            )
        )
    return draft, kinds[wanted].assign(notified=request.disease, final=request.disease)


def _probable(draft: Draft, kinds: pd.DataFrame) -> tuple[Draft, pd.DataFrame]:
    """The Ministry's probable cases are all that were notified and have not been discarded."""
    request, publisher = draft.request, draft.export.publisher
    is_asked = request.probable
    if is_asked is None:
        is_asked = request.for_findings and bool(request.patients)
    is_other = kinds["final"].isin(ARBOVIRUSES) & (kinds["final"] != kinds["notified"])
    causes = {
        "discarded": kinds["is_discarded"],
        "other": is_other & (len(_by_size(kinds, "notified")) == 1),
        "void": kinds["is_void"],
    }
    notes = []
    kept = kinds
    for cause, applies in causes.items():
        if rows := kept["rows"][applies[kept.index]].sum():
            titles = _titles(draft, *(USES[2:] if cause == "void" else ["classification"]))
            notes.append(tr((_LEFT_OUT if is_asked else _KEPT)[cause], rows=rows, titles=titles))
            kept = kept[~applies[kept.index]]
    has_codes = publisher.discarded and "classification" in draft.export.columns
    if has_codes and not notes and not kinds["final"].isin(ARBOVIRUSES).any():
        notes.append(
            tr(
                "Discarded cases count too, unless where= chooses classes in {titles}. Its codes "
                "differ from one disease to another.",
                titles=_titles(draft, "classification"),
            )
        )
    if not is_asked or (request.probable is None and _is_chosen(draft, "classification")):
        return draft.then(*([] if is_asked or not request.patients else notes)), kinds
    if kept.empty:
        problem = tr("Every row was discarded or cancelled, so there is no probable case.")
        raise ValueError(request.question(problem, {tr("To count them"): {"probable": False}}))
    return draft.then(*notes), kept


_LEFT_OUT = {
    "discarded": phrase(
        "Only probable cases count. The file's {rows:,} row(s) marked discarded in {titles} were "
        "left out."
    ),
    "other": phrase(
        "Only probable cases count. The file's {rows:,} row(s) marked classed as another disease "
        "in {titles} were left out."
    ),
    "void": phrase(
        "Only probable cases count. The file's {rows:,} row(s) marked cancelled or duplicate in "
        "{titles} were left out."
    ),
}
_KEPT = {
    "discarded": phrase(
        "Every notification counts, and {rows:,} in the file are marked discarded in {titles}. To "
        "leave those out, give probable=True."
    ),
    "other": phrase(
        "Every notification counts, and {rows:,} in the file are marked classed as another disease "
        "in {titles}. To leave those out, give probable=True."
    ),
    "void": phrase(
        "Every notification counts, and {rows:,} in the file are marked cancelled or duplicate in "
        "{titles}. To leave those out, give probable=True."
    ),
}


def _is_chosen(draft: Draft, use: str) -> bool:
    return draft.export.columns.get(use) in draft.chosen_columns


def _marked(draft: Draft, kinds: pd.DataFrame) -> Draft:
    notified, final = _by_size(kinds, "notified"), _by_size(kinds, "final")
    publisher = draft.export.publisher
    if len(final) == 1 and final != ["unspecified"]:
        return draft.then(marks=draft.marks | {DISEASE: final[0]})
    if len(notified) == 1 or len(final) == 1:
        causes = [name for name in final if name != publisher.disease]
        note = tr(
            "Cases of every cause were added up, {names} among them. To keep one, by {titles}, "
            "give disease=.",
            names=listed(causes),
            titles=_titles(draft, "classification"),
        )
        notes = [note] if publisher.is_syndrome else []
        return draft.then(*notes, marks=draft.marks | {DISEASE: (notified or final)[0]})
    use = "disease" if notified else "classification"
    return draft.then(
        tr(
            "{titles} holds {count:,} diseases or conditions, which all count: {names}. To keep "
            "one, give disease= with its name or code.",
            titles=_titles(draft, use),
            count=len(final),
            names=listed(final, 6),
        ),
        marks=draft.marks | {DISEASE: SEVERAL_DISEASES},
    )


def _marked_by_its_words(draft: Draft) -> Draft:
    """No column says which disease it is, but the publisher, a title or the file's name may."""
    publisher, asked, hints = draft.export.publisher, draft.request.disease, _hints(draft)
    counts = [draft.source.title(p) for role, p in draft.plan.roles.items() if role in COUNTS]
    notes = []
    if "probable" in draft.export.columns and not draft.request.probable:
        notes.append(
            tr(
                "These are all the notifications. For those in {titles}, which were not discarded, "
                "give probable=True.",
                titles=_titles(draft, "probable"),
            )
        )
    if publisher.counts_by_disease.get(asked or "") in counts:
        disease = asked
    elif publisher.disease in ARBOVIRUSES:  # InfoDengue's three downloads have the same titles
        others = [name for name in hints if name in ARBOVIRUSES[1:]]
        disease = asked if asked in ARBOVIRUSES else (others or [publisher.disease])[0]
        if disease != asked:
            notes.append(
                tr(
                    "The disease was taken to be {disease}. If it is not, give disease=.",
                    disease=disease,
                )
            )
    elif publisher.disease:
        disease = publisher.disease
    elif len(hints) == 1 and not asked:
        disease = hints[0]
        notes.append(
            tr(
                "The disease was taken to be {disease}, from the file's name or titles.",
                disease=shown_disease(disease),
            )
        )
    else:
        return draft
    return draft.then(*notes, marks=draft.marks | {DISEASE: disease})


def _hints(draft: Draft) -> list[str]:
    """The diseases named by the titles of the counts, or above them, or in the file's name."""
    source = draft.source
    counts = [source.title(place) for role, place in draft.plan.roles.items() if role in COUNTS]
    inner = source.parts[0].name if draft.export.is_declared else ""
    texts = (" ".join(counts), source.layout.above, draft.request.file_name, inner)
    return next(filter(None, map(diseases_in, texts)), [])


def _by_size(kinds: pd.DataFrame, column: str) -> list[str]:
    sizes = kinds.groupby(column)["rows"].sum().sort_values(ascending=False, kind="stable")
    return [name for name in sizes.index if name]


def _titles(draft: Draft, *uses: str) -> str:
    columns = draft.export.columns
    return listed([draft.source.title(columns[use]) for use in uses if use in columns])
