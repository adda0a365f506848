"""Say which place each row of a file is about."""

import itertools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epicourse.counts.place_names import (
    BRAZIL,
    BRAZIL_CODE,
    STATES,
    UNASSIGNED,
    UNNAMED,
    code_in,
    has_right_check_digit,
    plain,
    state_called,
)
from epicourse.reading.opening.cells import distinct_rows
from epicourse.reading.titles import PLACES, TOTALS

TOTAL = "Total"
NOT_A_TOWN = ("importados", "caso sem localiza", "municipio ignorado")
BRASILIA = 530010  # the Federal District's only municipality
_INDENT = r"^\.{3,}\s"  # TabNet puts dots before a town that stands under its region
_CODED_NAME = re.compile(r"(\d{2}|\d{6,7})\s+(?:-\s+)?([^\W\d].*)")  # TabNet's "350950 CAMPINAS"


@dataclass(frozen=True)
class Place:
    key: str
    level: str
    code: float = np.nan


def identify(rows: pd.DataFrame, unnamed: str) -> tuple[pd.DataFrame, np.ndarray]:
    """The places (`code`, `level`, by key), and for each row the position of its place."""
    places, positions, _ = identify_with_aliases(rows, unnamed)
    return places, positions


def identify_with_aliases(
    rows: pd.DataFrame,
    unnamed: str,
    names: Callable[[], Mapping[int, str]] = dict,
    is_official: bool = False,
) -> tuple[pd.DataFrame, np.ndarray, dict[str, str]]:
    """As `identify`, and the key for each other text by which the file calls a place.

    `names` has those of the towns that are given only by a code. `is_official` says that the codes
    are a line list's, which are IBGE's whatever their last digit.
    """
    present = [role for role in PLACES if role in rows]
    if not present:
        only = pd.DataFrame({"code": np.nan, "level": "place"}, [unnamed])
        return only, np.zeros(len(rows), int), {}
    written, variant = distinct_rows(rows[present])
    written = written.apply(
        lambda column: column.str.replace(_INDENT, "", regex=True).map(code_in)
    ).reset_index(drop=True)
    labels = _with_codes_apart(pd.DataFrame({role: written.get(role, "") for role in PLACES}))
    labels = _as_official(labels) if is_official else _in_context(labels, unnamed)
    labels = _with_names(labels, names)
    described = pd.DataFrame([_place(**row) for row in labels.to_dict("records")])
    if len(described) == 1 and described.loc[0, "key"] == UNNAMED:
        described["key"] = unnamed

    described["key"] = _one_key_each(described)
    position, _ = pd.factorize(described["key"].map(plain))
    places = (
        described.groupby(position).first().set_index("key").rename_axis(None)[["code", "level"]]
    )
    keys = places.index[position]
    return places, position.astype(np.int32)[variant], _aliases(written, labels, keys, unnamed)


def _with_codes_apart(labels: pd.DataFrame) -> pd.DataFrame:
    """Move a code that stands in a column of names, alone or before the name, to `code`."""
    rows = labels.to_dict("records")
    for row, role in itertools.product(rows, ("state", "city", "place")):
        text = row[role]
        match = _CODED_NAME.fullmatch(text)
        if match and len(match[1]) == 2 and state_called(match[1]) == state_called(match[2]):
            row[role] = match[2] if state_called(match[1]) else text
        elif match and len(match[1]) > 2 and state_called(match[1][:2]):
            row.update({role: "", "code": match[1], "city": match[2]})
        elif role == "city" and _is_ibge(text) and not row["code"]:
            row.update(city="", code=text)
    return pd.DataFrame(rows)


def _as_official(labels: pd.DataFrame) -> pd.DataFrame:
    """The Ministry's systems are about Brazil, and give Brasília's districts their own codes."""
    is_state = labels["state"].map(state_called).notna()
    labels = labels.assign(state=labels["state"].where(is_state, ""), are_ibge=True)
    is_inside = labels["code"].str.fullmatch(r"53(?!0000)\d{4,5}").to_numpy(bool)
    labels.loc[is_inside, ["city", "code"]] = "Brasília", str(BRASILIA)
    return labels


def _with_names(labels: pd.DataFrame, names: Callable[[], Mapping[int, str]]) -> pd.DataFrame:
    is_coded = labels["code"].map(_is_ibge) & labels["are_ibge"]
    codes = labels["code"].str[:6]
    is_nameless = is_coded & ~codes.isin(codes[is_coded & (labels["city"] != "")])
    if is_nameless.any():
        known = names()
        labels.loc[is_nameless, "city"] = [known.get(int(code), "") for code in codes[is_nameless]]
    return labels


def names_in(text: str) -> set[str]:
    """The plain texts by which a cell may be asked for: all of it, or its code or its name."""
    match = _CODED_NAME.fullmatch(text.strip())
    return {plain(name) for name in (code_in(text), *(match.groups() if match else ()))}


def _is_ibge(code: str) -> bool:
    return code.isdecimal() and len(code) in (6, 7) and state_called(code[:2]) is not None


def _in_context(labels: pd.DataFrame, unnamed: str) -> pd.DataFrame:
    """Settle what only the whole file can tell, so that each row can then be read alone."""
    labels = labels.copy()
    others = [role for role in PLACES if role != "place"]
    has_others = (labels[others] != "").any(axis=None)
    if not has_others and _are_states(labels["place"], fewest=3):
        is_state = labels["place"].map(state_called).notna()
        labels["state"] = labels["place"].where(is_state, "")
        labels["place"] = labels["place"].mask(is_state, "")
    elif has_others and not labels.duplicated(others).any():  # a coarser name, such as "Nordeste"
        labels["place"] = labels["place"].where((labels[others] == "").all(axis=1), "")

    # "PA" is not Pará in a file of another country's states.
    states = labels["state"][~labels["state"].map(plain).isin({"", *TOTALS})]
    if states.nunique() > 1 and not _are_states(states) and (labels["country"] == "").all():
        labels["country"] = unnamed
    elif set(STATES) <= set(states.map(state_called)):
        labels["country"] = labels["country"].mask(labels["country"] == "", BRAZIL)

    long_codes = labels["code"][labels["code"].str.fullmatch(r"\d{7}")].drop_duplicates()
    # The seventh digit only checks, so IBGE's codes that differ in it are one, mistyped.
    checked = [has_right_check_digit(int(code)) for code in long_codes]
    labels["are_ibge"] = not long_codes.str[:6].duplicated().any() or np.mean(checked) >= 1 / 3
    return labels


def _are_states(names: pd.Series, fewest: int = 1) -> bool:
    distinct = {plain(name) for name in names} - {"", "brasil", "brazil", *TOTALS}
    states = [name for name in distinct if state_called(name)]
    return len(states) >= fewest and len(states) > len(distinct) / 2


def _place(country: str, state: str, city: str, place: str, code: str, are_ibge: bool) -> Place:
    names = (country, state, city, place)
    is_total = any(plain(name) in TOTALS for name in names)
    country, state, city, place = ("" if plain(name) in TOTALS else name for name in names)
    number = float(code[:6]) if are_ibge and _is_ibge(code) else np.nan

    in_brazil = plain(country) in ("", "brasil", "brazil")
    unit = state_called(state or (code[:2] if number > 0 else "")) if in_brazil else None
    if unit and number > 0:  # a town lies in one state, whatever the row says beside it
        unit = state_called(code[:2])
    whole = _in_state(unit, city, number) if unit else _elsewhere(country, state, city, code)
    if place and plain(place) in ("brasil", "brazil") and (whole is None or whole.key == BRAZIL):
        return Place(BRAZIL, "country", BRAZIL_CODE)
    if place and whole is None:
        return Place(place, "place")
    if place and whole is not None and plain(place) != plain(whole.key):
        level = "province" if whole.level == "country" else "place"
        return Place(f"{place}/{whole.key}", level)
    return whole or Place(TOTAL if is_total else UNNAMED, "country" if is_total else "place")


def _in_state(state: str, city: str, code: float) -> Place:
    if code % 10_000 == 0 or plain(city).startswith(NOT_A_TOWN):
        return Place(f"{UNASSIGNED}/{state}", "unassigned", code)
    if city or code > 0:
        name = city.removesuffix(f"/{state}") or f"{code:.0f}"
        return Place(f"{name}/{state}", "municipality", code)
    return Place(state, "state", STATES[state][0])


def _elsewhere(country: str, state: str, city: str, code: str) -> Place | None:
    if city:
        return Place(f"{city}/{state}" if state else city, "place")
    if plain(state or country) in ("brasil", "brazil"):
        return Place(BRAZIL, "country", BRAZIL_CODE)
    if state and plain(state) != plain(country):
        return Place(f"{state}/{country}" if country else state, "province")
    if country:
        return Place(country, "country")
    return Place(code, "place") if code and code != str(BRAZIL_CODE) else None


def _one_key_each(described: pd.DataFrame) -> pd.Series:
    """One town has one key however it is spelt, and two towns with one name have two."""
    keys, codes = described["key"], described["code"]
    named = keys.mask(keys.str.match(r"\d{6}/"))
    is_town = described["level"] == "municipality"
    keys = named.groupby(codes.where(is_town)).transform("first").fillna(keys)
    shared = codes.groupby(keys.map(plain)).transform("nunique") > 1
    return keys.mask(shared, keys + codes.map(" ({:.0f})".format))


def _aliases(
    written: pd.DataFrame, labels: pd.DataFrame, keys: pd.Index, unnamed: str
) -> dict[str, str]:
    aliases: dict[str, set[str]] = {}
    for texts, code, key in zip(written.to_numpy(), labels["code"], keys):
        names = [plain(text) for text in texts]
        own = [name for name, text in zip(names, texts) if _CODED_NAME.fullmatch(text)]
        if key in (BRAZIL, TOTAL) and set(names) & TOTALS:
            own += ["total", plain(unnamed), *(set(names) & TOTALS)]
        elif "city" in written and "/" in key:  # a town's other spellings
            own.append(f"{names[written.columns.get_loc('city')]} {plain(key.rsplit('/')[-1])}")
        if _is_ibge(code) and "/" in key:
            own.append(f"{code[:6]} {plain(key.rsplit('/')[-1])}")
        for name in [*own, plain(code)]:
            aliases.setdefault(name, set()).add(key)
    return {name: min(found) for name, found in aliases.items() if name and len(found) == 1}
