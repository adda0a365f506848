"""Settle what the numbers count: cases, deaths, or something else."""

import pandas as pd

from epicourse.language import phrase, tr
from epicourse.reading import titles as words
from epicourse.reading.draft import Draft
from epicourse.reading.request import joined, listed
from epicourse.reading.titles import COUNTS, PLACES, has_word

MOST_INDICATORS = 60


def split_indicators(draft: Draft) -> Draft:
    """Where a column says what each row counts, keep the rows of cases and those of deaths."""
    if len(draft.counts) > 1 or draft.request.patients or draft.request.counted:
        return draft
    (role,) = draft.counts
    if role.endswith("deaths") or draft.export.is_declared:
        return draft
    added_up = {str(column) for column in draft.request.sum_over}
    for place, texts in draft.cells(_columns_of_words(draft)).items():
        values = [str(value) for value in texts.unique()]
        if len(values) > MOST_INDICATORS or {draft.source.title(place), str(place)} & added_up:
            continue
        chosen = _indicators(values)
        has_cases = any(found.endswith("cases") for found in chosen)
        if not chosen or not (has_cases or len(values) == 1 or role.endswith("count")):
            continue  # "Cura" and "Óbito" under "casos" are parts of the cases
        kept = {found: [value] for found, value in chosen.items()}
        definitions, notes = [value for value in values if _is_definition(value)], []
        if len(definitions) > 1 and _take_turns(draft, texts.isin(definitions)):
            notes.append(
                tr(
                    "The cases follow more than one definition, which all count: {names} in {column!r}.",
                    names=listed(definitions),
                    column=draft.source.title(place),
                )
            )
            if len(definitions) == len(values):
                return draft.then(*notes)
            kept = {found: definitions if "cases" in found else own for found, own in kept.items()}
        return _with_a_column_for_each(draft.then(*notes), place, kept)
    return draft


def _is_definition(label: str) -> bool:
    known = words.DEFINITIONS | words.CONFIRMED | words.CASES | {"and", "or", "e", "ou", "y"}
    return set(words.words_of(label)) <= known


def _take_turns(draft: Draft, among: pd.Series) -> bool:
    """Whether few of these rows share a place and a date, so that each is the only count."""
    keys = [role for role in (*PLACES, "date", "month", "year") if role in draft.rows]
    others = [p for p in draft.unused if has_word(draft.source.title(p), words.PLACE_WORDS)]
    cells = pd.concat([draft.rows[keys], draft.cells(others)], axis=1)[among]
    return bool(cells.duplicated(keep=False).mean() < 0.5)


def _with_a_column_for_each(draft: Draft, place: int, kept: dict[str, list[str]]) -> Draft:
    (role,), texts, title = draft.counts, draft.text(place), draft.source.title(place)
    kind = role.rpartition("_")[0]
    rows, origins = draft.rows.drop(columns=role), dict(draft.origins)
    for found, labels in kept.items():
        found = f"{kind}_{found}" if kind and "_" not in found else found
        rows[found] = draft.rows[role].astype(str).where(texts.isin(labels), "").astype("category")
        origins[found] = tr(
            "the rows with {labels} in {title!r}", labels=listed(labels), title=title
        )
    is_kept = texts.isin([label for labels in kept.values() for label in labels])
    others = [str(value) for value in texts[~is_kept].unique()]
    note = tr(
        "{count:,} row(s) of {names} in {title!r} were left out.",
        count=(~is_kept).sum(),
        names=listed(others, 8),
        title=title,
    )
    plan = draft.plan.with_role("indicator", place)
    return draft.then(*([note] if others else []), rows=rows[is_kept], origins=origins, plan=plan)


def _columns_of_words(draft: Draft) -> list[int]:
    layout = draft.source.layout
    return [
        place
        for place in draft.unused
        if place == len(layout.titles) or any(t[0].isalpha() for t in layout.sample_of(place))
    ]


def _indicators(values: list[str]) -> dict[str, str]:
    """The value that stands for cases and the one for deaths, by role: a total if there is one."""
    chosen: dict[str, tuple[str, str]] = {}
    for role, position in words.roles_of(values).items():
        if role in COUNTS and not role.endswith("count"):
            chosen.setdefault(role.rsplit("_")[-1], (role, values[position]))
    return dict(chosen.values())


def name_counts(draft: Draft) -> Draft:
    """A lone column may hold deaths whatever its title says: look at all that surrounds it."""
    request, role = draft.request, draft.counts[0]
    kind, _, titled = role.rpartition("_")
    is_settled = role in request.columns or "indicator" in draft.plan.roles
    is_settled = is_settled or bool(request.patients and titled != "count")
    if len(draft.counts) > 1 or is_settled or (titled == "deaths" and not request.counted):
        return draft.then(_what_was_read(draft))

    counted, notes = request.counted, []
    if counted is None:
        clues = _clues(draft)
        suggested = set(clues.values())
        if suggested <= {"cases"} or (titled == "cases" and _says_cases(clues)):
            counted = "cases"
        elif suggested == {"deaths"} and titled == "count":
            counted = "deaths"
        else:
            clue = next(text for text, meaning in clues.items() if meaning != "cases")
            problem = tr(
                "It is not clear what is counted in {column}: {clue}.",
                column=draft.origins[role],
                clue=clue,
            )
            answers = {
                tr("If they are cases"): {"counted": "cases"},
                tr("If they are deaths"): {"counted": "deaths"},
            }
            raise ValueError(request.question(problem, answers))
        if titled == "count" and clues:
            notes.append(tr(_TAKEN_FOR[counted], clue=next(iter(clues))))
        elif titled == "count":
            notes.append(tr('The counts were taken for cases, unless counted="deaths" is given.'))
    new_role = f"{kind}_{counted}".lstrip("_")
    renamed = draft.then(
        rows=draft.rows.rename(columns={role: new_role}),
        origins=draft.origins | {new_role: draft.origins[role]},
    )
    return renamed.then(_what_was_read(renamed), *notes)


def _says_cases(clues: dict[str, str]) -> bool:
    """Under a title of cases, only a clue of deaths alone, or a date of death, raises a doubt."""
    return not {"deaths", "outcome"} & set(clues.values())


def _clues(draft: Draft) -> dict[str, str]:
    """Each thing in the file that hints at what is counted, in words, and what it hints at."""
    layout, roles = draft.source.layout, draft.plan.roles
    texts = {
        "file": draft.request.file_name,
        "sheet": draft.source.parts[0].name,
        "above": layout.above,
    }
    if "count" in roles:
        title = layout.titles[roles["count"]]
        if meaning := _meaning(title):  # the column's own title outweighs the rest
            clue = _SPEAKS_OF["title"][meaning]
            return {tr(clue, title=title): meaning}
    clues = {}
    values = draft.rows[draft.counts[0]].cat.categories
    if values.str.fullmatch(r"\d+[.,](?!\d{3}$)\d*[1-9]\d*").sum() > len(values) / 2:
        clues[tr("most of its values are not whole numbers")] = "other"
    for source, text in texts.items():
        if meaning := _meaning(text):
            clues[tr(_SPEAKS_OF[source][meaning])] = meaning
    if "date" in roles:
        title = layout.titles[roles["date"]]
        is_outcome = roles["date"] == draft.export.columns.get("ended")
        if has_word(title, words.DEATHS) and not is_outcome:
            return {tr("{title!r} is a date of death", title=title): "deaths"}
        if has_word(title, words.OUTCOMES) or is_outcome:
            clues[tr("{title!r} is the date of a death or a discharge", title=title)] = "outcome"
    return clues


_TAKEN_FOR = {
    "cases": phrase("The counts were taken for cases, since {clue}."),
    "deaths": phrase("The counts were taken for deaths, since {clue}."),
}
_SPEAKS_OF = {
    "title": {
        "cases": phrase("the title {title!r} speaks of cases"),
        "deaths": phrase("the title {title!r} speaks of deaths"),
        "both": phrase("the title {title!r} speaks of both cases and deaths"),
        "other": phrase("the title {title!r} speaks of something that is neither cases nor deaths"),
    },
    "file": {
        "cases": phrase("the file's name speaks of cases"),
        "deaths": phrase("the file's name speaks of deaths"),
        "both": phrase("the file's name speaks of both cases and deaths"),
        "other": phrase("the file's name speaks of something that is neither cases nor deaths"),
    },
    "sheet": {
        "cases": phrase("the name of the sheet or table speaks of cases"),
        "deaths": phrase("the name of the sheet or table speaks of deaths"),
        "both": phrase("the name of the sheet or table speaks of both cases and deaths"),
        "other": phrase(
            "the name of the sheet or table speaks of something that is neither cases nor deaths"
        ),
    },
    "above": {
        "cases": phrase("the text above the table speaks of cases"),
        "deaths": phrase("the text above the table speaks of deaths"),
        "both": phrase("the text above the table speaks of both cases and deaths"),
        "other": phrase(
            "the text above the table speaks of something that is neither cases nor deaths"
        ),
    },
}


def _meaning(text: str) -> str | None:
    lines = text.splitlines()

    def mentions(*vocabularies: frozenset[str]) -> bool:
        return any(has_word(line, *vocabularies) for line in lines)

    if mentions(words.DEATHS, words.MORTALITY):
        return "both" if mentions(words.CASES) else "deaths"
    if mentions(words.OTHER_MEASURES - {"suspeitos", "suspected", "descartados"}, words.RATES):
        return "other"
    return "cases" if mentions(words.CASES, words.CONFIRMED) else None


def _what_was_read(draft: Draft) -> str:
    origins = dict.fromkeys(draft.origins[role] for role in draft.counts)
    note = tr("Counts were read from {columns}.", columns=joined(origins))
    unused = [draft.source.title(place) for place in draft.unused]
    is_guessed = not draft.request.patients and not draft.export.is_declared
    if len(draft.counts) == 1 and unused and is_guessed:
        note += " " + tr("Columns not used: {names}.", names=listed(unused, 8))
    return note
