"""Give each row its place, looking for the region that was asked for wherever it may be."""

from epicourse.counts.place_names import (
    UnknownPlaceError,
    code_in,
    find_region,
    plain,
    state_called,
)
from epicourse.language import tr
from epicourse.reading.draft import Draft
from epicourse.reading.opening.samples import holds_numbers
from epicourse.reading.request import listed
from epicourse.reading.titles import PLACE_WORDS, PLACES, candidates, has_word
from epicourse.reading.where.places import identify_with_aliases, names_in


def with_places(draft: Draft) -> Draft:
    placed = _with_reach_noted(_placed(draft))
    request = draft.request
    if not request.region:
        return placed
    if _has_region(placed):
        _require_one_level(draft, placed)
        return placed
    if (renamed := _by_official_name(placed)) is not None:
        return renamed
    if "place" not in request.columns and (column := _column_with_region(draft)) is not None:
        rows = draft.rows.drop(columns=PLACES, errors="ignore")
        return _placed(
            draft.then(
                tr("The places were read from {column!r}.", column=draft.source.title(column)),
                rows=rows.assign(place=draft.cells([column])[column]),
                plan=draft.plan.without(PLACES).with_role("place", column),
            )
        )
    if set(PLACES) & set(draft.rows):
        return placed  # choosing the region fails later, with the nearest names
    return placed.then(*_require_one_place(draft))


def _placed(draft: Draft) -> Draft:
    request = draft.request
    is_official = draft.export.publisher.is_line_list and "place" not in draft.rows
    places, positions, aliases = identify_with_aliases(
        draft.rows, request.file_name, request.towns.names, is_official
    )
    if len(places) == 1 and "serial" in draft.export.columns:
        aliases[plain(request.file_name)] = places.index[0]
    rows = draft.rows.drop(columns=PLACES, errors="ignore").assign(place=positions.astype("int32"))
    return draft.then(rows=rows, places=places, aliases=aliases)


def _with_reach_noted(draft: Draft) -> Draft:
    """A town's own export has patients from other towns, but only the few who came to it."""
    place = draft.export.columns.get("notifying_town")
    if place is None or place in draft.plan.roles.values() or len(draft.places) < 2:
        return draft
    if draft.text(place).value_counts(normalize=True).iloc[0] < 0.9:
        return draft
    return draft.then(
        tr(
            "Nearly every row has the same town in {column!r}, so the counts for any other town, "
            "or for a state, are only a part of its own.",
            column=draft.source.title(place),
        )
    )


def _by_official_name(placed: Draft) -> Draft | None:
    """Find a town by IBGE's name for it, where the file has its code with another name or none."""
    request, codes = placed.request, placed.places["code"]
    towns = codes[placed.places["level"] == "municipality"].dropna()
    if towns.empty or code_in(str(request.region)).isdecimal():
        return None
    names, wanted = request.towns.names(), plain(str(request.region))
    found = [
        key
        for key, code in towns.items()
        if (name := plain(names.get(int(code), "")))
        and wanted in (name, f"{name} {key[-2:].lower()}")
    ]
    if len(found) == 1:
        return placed.then(aliases=placed.aliases | {wanted: found[0]})
    if not names and len(codes) == 1 and codes.index[0][0].isdecimal():
        note = tr(
            "The file has only a code, so nothing confirms that it is about {region}.",
            region=request.region,
        )
        return placed.then(note, aliases=placed.aliases | {wanted: codes.index[0]})
    return None


def _require_one_level(draft: Draft, placed: Draft) -> None:
    """Abroad, a department and one of its provinces may share a name, each in its own column."""
    request, roles, key = draft.request, draft.plan.roles, placed.key_of_region()
    if key is None or "/" in str(request.region) or request.columns.keys() & set(PLACES):
        return
    if placed.places.loc[key, "level"] not in ("province", "place"):
        return
    own = _columns_with(draft, [roles[role] for role in PLACES if role in roles])
    levels = candidates(draft.source.layout.titles, "state")
    if "city" in roles and roles["city"] in own:
        rivals = levels if request.patients or "/" in key else []
        own = {roles["city"]: own[roles["city"]]}
    else:
        rivals = [p for p in draft.unused if has_word(draft.source.title(p), PLACE_WORDS)]
    added_up = {str(column) for column in request.sum_over}
    rivals = [p for p in rivals if not {draft.source.title(p), str(p)} & added_up]
    found = _columns_with(draft, [p for p in rivals if p not in draft.chosen_columns])
    if found and own:
        _require_same_rows(draft, own | found)


def _has_region(draft: Draft) -> bool:
    region = str(draft.request.region)
    try:
        find_region(region, draft.places["code"], draft.aliases)
    except UnknownPlaceError:
        # A whole is added up from its parts later.
        wholes = {plain(key.rsplit("/")[-1]) for key in draft.places.index if "/" in key}
        wholes |= {"brasil", "brazil", "br"} if len(draft.places) > 1 else set()
        return plain(region) in wholes or plain(state_called(region) or "-") in wholes
    except ValueError:  # a name that several places share
        pass
    return True


def _column_with_region(draft: Draft) -> int | None:
    """The one column in which the region occurs."""
    coarser = [draft.plan.roles["place"]] if "place" in draft.plan.roles else []
    columns = [*draft.unused, *coarser]
    if draft.request.patients:
        # The others are private, and an export's are of the hospital or of the notification.
        columns = [p for p in columns if has_word(draft.source.title(p), PLACE_WORDS)]
        is_by_residence = any(role in draft.export.columns for role in PLACES)
        columns = [] if is_by_residence else columns
    elif draft.export.is_declared:
        columns = [place for place in columns if place not in draft.export.columns.values()]
    found = _columns_with(draft, columns)
    _require_same_rows(draft, found)
    return next(iter(found), None)


def _columns_with(draft: Draft, columns: list[int]) -> dict[int, bytes]:
    """Each of these columns that holds the region, with the rows in which it does."""
    region = code_in(str(draft.request.region))
    wanted = {plain(region), plain(region.rsplit("/", 1)[0])} - {""}
    found = {}
    for place, texts in draft.cells(list(dict.fromkeys(columns))).items():
        values = texts.cat.remove_unused_categories().cat.categories
        recurs = len(values) <= max(1, len(texts) / 2)  # or a count might equal the code
        matches = [text for text in values if wanted & names_in(text)]
        if matches and (recurs or not region.isdecimal()):
            found[place] = texts.isin(matches).to_numpy().tobytes()
    return found


def _require_same_rows(draft: Draft, found: dict[int, bytes]) -> None:
    if len(set(found.values())) > 1:
        request, source = draft.request, draft.source
        largest_first = sorted(found, key=lambda place: -found[place].count(1))
        answers = {
            tr("By {column!r}", column=source.title(place)): {
                "columns": {"place": source.reference_to(place)}
            }
            for place in largest_first[:3]
        }
        raise ValueError(
            request.question(
                tr("{region!r} is in several columns.", region=request.region), answers
            )
        )


def _require_one_place(draft: Draft) -> list[str]:
    """A file that names no place may be about the region, unless anything speaks against that."""
    request, source = draft.request, draft.source
    if plain(source.parts[0].name) == plain(str(request.region).rsplit("/")[0]):
        return []
    titled = [place for place in draft.unused if has_word(source.title(place), PLACE_WORDS)]
    titled = [] if draft.export.is_declared else titled
    width = len(source.layout.titles)
    has_repeats = draft.rows.duplicated("date").any() and "indicator" not in draft.plan.roles
    if request.patients or titled or (has_repeats and draft.unused and not request.sum_over):
        problem = tr(
            "No column was recognised as one of places, and {region!r} was not found.",
            region=request.region,
        )
        answers: dict[str, dict[str, object]] = {}
        in_words = [p for p in draft.unused if p >= width or not holds_numbers(source.layout, p)]
        for place in (titled or ([] if request.patients else in_words))[:2]:
            title = source.title(place)
            if not request.patients:
                values = sorted(map(str, draft.cells([place])[place].unique()))
                problem += " " + tr(
                    "{title!r} holds {names}.", title=title, names=listed(values, 8)
                )
            answers[tr("If {title!r} has the places", title=title)] = {
                "columns": {"place": source.reference_to(place)}
            }
        answers[tr("If the whole file is about it")] = {"region": None}
        raise ValueError(request.question(problem, answers))
    return [
        tr(
            "The file names no place, so nothing confirms that it is about {region}.",
            region=request.region,
        )
    ]
