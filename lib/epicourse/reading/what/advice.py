"""When no column of counts is recognised: which columns are fair guesses, and which are not."""

import re

from epicourse.counts.place_names import code_in, plain
from epicourse.language import phrase, tr
from epicourse.reading import titles as words
from epicourse.reading.opening.layout import Layout
from epicourse.reading.opening.samples import holds_numbers, titles_in_words
from epicourse.reading.request import Request
from epicourse.reading.titles import PLACES, has_word
from epicourse.reading.what.numbers import is_blank

MOST_OFFERED = 2
_IF_NEW = {
    "cases": phrase("If {name!r} holds new cases"),
    "deaths": phrase("If {name!r} holds new deaths"),
}
_IF_TOTAL = {
    "cases": phrase("If {name!r} holds a running total of cases"),
    "deaths": phrase("If {name!r} holds a running total of deaths"),
}
_IDENTIFIERS = frozenset({"id", "uuid", "code", "cod", "codigo"})
_ILLNESS = re.compile(
    r"\b(ili(total)?\b|dengue|chik|zika|covid|srag|influenza|notific|fever|febre)"
)
_FRACTION = re.compile(r"^-|[.,](?!\d{3}\b)\d*[1-9]|^0[.,]")


def is_no_count(layout: Layout, place: int) -> bool:
    """Whether a column's title says that it holds rates, codes or the like."""
    title = layout.titles[place]
    if "%" in title or has_word(title, words.RATES, _IDENTIFIERS):
        return True
    return has_word(title, words.NOT_COUNTS) and not words.count_role(title)


def _may_be_counts(layout: Layout, place: int) -> bool:
    values = [code_in(text) for text in layout.sample_of(place) if not is_blank(text)]
    if not values or not holds_numbers(layout, place) or is_no_count(layout, place):
        return False
    if has_word(layout.titles[place], words.OTHER_MEASURES - words.DEFINITIONS):
        return False
    if any(_FRACTION.search(text) for text in values):
        return False
    if words.count_role(layout.titles[place]):
        return True
    numbers = [int(text) for text in values if text.isdecimal()]
    steps = {after - before for before, after in zip(numbers, numbers[1:])}
    is_serial = len(numbers) > 3 and steps in ({0}, {1}, {-1})
    is_code = len(numbers) > 0 and min(numbers) >= 10**5 and len(set(map(len, values))) == 1
    return not is_serial and not (is_code and len(set(numbers)) < len(numbers))


def question_on_counts(
    layout: Layout, request: Request, roles: dict[str, int], free: list[int]
) -> str:
    fair = [place for place in free if _may_be_counts(layout, place)]
    titled = [place for place in fair if words.count_role(layout.titles[place])]
    titled = titled or [place for place in fair if _ILLNESS.search(plain(layout.titles[place]))]
    offered = titled or (fair if len(fair) == 1 else [])
    has_places = bool(set(roles) & set(PLACES))
    answers: dict[str, dict[str, object]] = {}
    for place in offered if len(offered) <= MOST_OFFERED else ():
        answers |= _answers_for(layout, place, roles)
    problem = tr(
        "The dates were found in {column!r}, but no column of cases or deaths was recognised. {titles}",
        column=layout.name_of(roles["date"]),
        titles=titles_in_words(layout),
    )
    if not answers:
        problem += " " + tr(
            'If one holds counts, give its title as in columns={"new_cases": ...}, or as '
            '"total_cases", "new_deaths" or "total_deaths".'
        )
        if len(fair) > 1 and not has_places and any(layout.titles):
            problem += " " + tr("If each column is a place, give its title as region=.")
    dates = list(zip(*(layout.sample_of(roles[r]) for r in roles if r != "population")))
    has_numbers = any(holds_numbers(layout, place) for place in free)
    if not titled and (len(set(dates)) < len(dates) or not has_numbers):
        answers[tr("If each row is one patient")] = {"patients": True}
    return request.question(problem, answers)


def _answers_for(layout: Layout, place: int, roles: dict[str, int]) -> dict[str, dict[str, object]]:
    """New counts, or a running total, but not one that the title or the first rows rule out."""
    name, column = layout.name_of(place), layout.reference_to(place)
    counted = (words.count_role(name) or ("cases",))[0].rsplit("_")[-1]
    places = [position for role, position in roles.items() if role in PLACES]
    rows = [row for row in layout.sample if len(row) > max([place, *places])]
    texts = [code_in(row[place]) for row in rows if all(row[p] == rows[0][p] for p in places)]
    numbers = [int(text) for text in texts if text.isdecimal()]
    steps = [after - before for before, after in zip(numbers, numbers[1:])]
    turns = min(sum(step < 0 for step in steps), sum(step > 0 for step in steps))
    is_total = has_word(name, words.CUMULATIVE - words.TOTALS)
    answers: dict[str, dict[str, object]] = {}
    if not is_total:
        answers[tr(_IF_NEW[counted], name=name)] = {"columns": {f"new_{counted}": column}}
    if is_total or (not has_word(name, words.NEW) and turns <= len(steps) / 10):
        question = tr(_IF_TOTAL[counted], name=name)
        answers[question] = {"columns": {f"total_{counted}": column}}
    return answers
