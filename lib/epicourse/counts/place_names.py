"""Turn what a person types (a name, an abbreviation, an IBGE code) into one place of a table."""

import difflib
import re
import unicodedata
from collections.abc import Mapping

import pandas as pd

from epicourse.language import phrase, tr

# Abbreviation: (IBGE code, name) of the 27 federal units.
STATES = {
    "RO": (11, "Rondônia"), "AC": (12, "Acre"), "AM": (13, "Amazonas"), "RR": (14, "Roraima"),
    "PA": (15, "Pará"), "AP": (16, "Amapá"), "TO": (17, "Tocantins"), "MA": (21, "Maranhão"),
    "PI": (22, "Piauí"), "CE": (23, "Ceará"), "RN": (24, "Rio Grande do Norte"),
    "PB": (25, "Paraíba"), "PE": (26, "Pernambuco"), "AL": (27, "Alagoas"), "SE": (28, "Sergipe"),
    "BA": (29, "Bahia"), "MG": (31, "Minas Gerais"), "ES": (32, "Espírito Santo"),
    "RJ": (33, "Rio de Janeiro"), "SP": (35, "São Paulo"), "PR": (41, "Paraná"),
    "SC": (42, "Santa Catarina"), "RS": (43, "Rio Grande do Sul"),
    "MS": (50, "Mato Grosso do Sul"), "MT": (51, "Mato Grosso"), "GO": (52, "Goiás"),
    "DF": (53, "Distrito Federal"),
}  # fmt: skip
BRAZIL, BRAZIL_CODE = "Brasil", 76
LONGEST_NAME = 200
# The words that we put in a key are English in any language, and may be typed as they are shown.
HEALTH_REGION, UNASSIGNED, UNNAMED = " (health region)", "Unassigned", phrase("Unnamed")
_AS_IN_KEYS = {
    " estado$": " state",
    " regiao de saude": " health region",
    "^municipio ignorado": "unassigned",
    "^sem nome$": "unnamed",
}

# The seventh digit of a municipality's code checks the other six, except in these nine.
IRREGULAR_CODES = {2201919, 2201988, 2202251, 2611533, 3117836, 3152131, 4305871, 5203939, 5203962}


class UnknownPlaceError(ValueError):
    """No place has the name or code that was given."""


def plain(text: str) -> str:
    """Lower case, without accents or punctuation: 'São Paulo/SP' becomes 'sao paulo sp'."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return " ".join(re.findall(r"[^\W_]+", re.sub("['’`]", "", letters.casefold())))


def code_in(text: str) -> str:
    """A code or a year without what a spreadsheet adds: "4.127.700" and "4127700.0" are 4127700."""
    text = text.strip()
    if re.fullmatch(r"[1-9]\d{0,2}([., \u00a0])\d{3}(\1\d{3})*", text):
        return re.sub(r"\D", "", text)
    return match[1] if (match := re.fullmatch(r"(\d+)[.,]0+", text)) else text


_STATE_CALLED = {
    plain(str(name)): state for state, both in STATES.items() for name in (state, *both)
}


def state_called(text: str) -> str | None:
    """The abbreviation of the federal unit with this name, abbreviation or code, if any."""
    return _STATE_CALLED.get(plain(text))


def display_name(key: str) -> str:
    return tr("{name} (state)", name=STATES[key][1]) if key in STATES else shown_key(key)


def shown_key(key: str) -> str:
    """A key with our own words in the current language. `find_region` takes it back."""
    name, _, state = key.rpartition("/")
    if name.endswith(HEALTH_REGION):
        name = name.removesuffix(HEALTH_REGION)
        return tr("{name} (health region)/{state}", name=name, state=state)
    if name == UNASSIGNED:
        return tr("Unassigned/{state}", state=state)
    return tr(UNNAMED) if key == UNNAMED else key


def spellings(key: str) -> set[str]:
    """Every plain text that may mean the place with this key."""
    names = {key, key.rsplit("/", 1)[0]}
    if key in STATES:
        names |= {STATES[key][1], f"{STATES[key][1]} (state)"}
    if plain(key) in ("brasil", "brazil"):
        names |= {"Brasil", "Brazil", "BR"}
    return {plain(name) for name in names}


def has_right_check_digit(code: int) -> bool:
    products = (int(digit) * weight for digit, weight in zip(str(code // 10), (1, 2) * 3))
    check_digit = -sum(product // 10 + product % 10 for product in products) % 10
    return code % 10 == check_digit or code in IRREGULAR_CODES


def without_check_digit(code: int) -> int:
    """The six-digit form of a seven-digit IBGE code. Shorter codes are returned as they are."""
    if not 10**6 <= code < 10**7:
        return code
    if not has_right_check_digit(code):
        raise UnknownPlaceError(
            tr(
                "{code} is not an IBGE code: its last digit does not check. Is it a typo?",
                code=code,
            )
        )
    return code // 10


def find_region(
    region: str | int, codes: pd.Series, aliases: Mapping[str, str] | None = None
) -> str:
    """The key of the one place that `region` names. `codes` holds IBGE codes, indexed by key.

    `aliases` gives the key for further plain texts.
    """
    text = code_in(str(region))
    forms = tr('Write "Brasil", a state as "SP", a municipality as "Campinas/SP", or an IBGE code.')
    if region is None or not plain(text) or len(text) > LONGEST_NAME:
        raise ValueError(tr("The region is empty or too long to be a name. {forms}", forms=forms))
    if text in codes.index:
        return text
    alias = (aliases or {}).get(plain(text))
    if text.isdecimal():
        if alias:
            return alias
        matches = list(codes.index[codes == without_check_digit(int(text))])
        if not matches:
            raise UnknownPlaceError(
                tr(
                    "No place in this data has the IBGE code {text}. {forms}",
                    text=text,
                    forms=forms,
                )
            )
        return matches[0]

    keys_by_spelling: dict[str, list[str]] = {}
    for key in codes.index:
        for spelling in spellings(key):
            keys_by_spelling.setdefault(spelling, []).append(key)
    wanted = plain(text)
    matches = keys_by_spelling.get(wanted) or keys_by_spelling.get(_as_in_keys(wanted), [])
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise ValueError(
            tr(
                "More than one place is called {text!r}. Choose: {places}.",
                text=text,
                places=_listed(matches),
            )
        )
    if alias:
        return alias
    near = [spelling for spelling in keys_by_spelling if spelling.startswith(f"{wanted} ")]
    near += difflib.get_close_matches(wanted, keys_by_spelling, n=5, cutoff=0.75)
    candidates = list(dict.fromkeys(key for name in near for key in keys_by_spelling[name]))[:8]
    advice = tr("Did you mean {places}?", places=_listed(candidates)) if candidates else forms
    raise UnknownPlaceError(
        tr("No place in this data is called {text!r}. {advice}", text=text, advice=advice)
    )


def _as_in_keys(text: str) -> str:
    for shown, word in _AS_IN_KEYS.items():
        text = re.sub(shown, word, text)
    return text


def _listed(keys: list[str]) -> str:
    return ", ".join(
        tr('"{key}" (the state)', key=key) if key in STATES else f'"{shown_key(key)}"'
        for key in keys
    )
