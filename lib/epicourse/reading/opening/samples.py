"""What the first rows of a table say about its columns."""

from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.opening.layout import Layout
from epicourse.reading.request import listed
from epicourse.reading.titles import has_word
from epicourse.reading.what.numbers import is_blank, is_number
from epicourse.reading.when.dates import is_date, with_separators
from epicourse.reading.when.weeks import written_week


def holds_dates(layout: Layout, place: int) -> bool:
    sample = layout.sample_of(place)
    if has_word(layout.titles[place], words.WEEKS):  # 20221 is a week here, not a day number
        sample = [text for text in sample if not (text.isdecimal() and written_week(text))]
    if layout.titles[place].lower().startswith(("dt", "data", "fecha", "date")):
        sample = with_separators(sample)
    dated = sum(map(is_date, sample))
    return dated > 0 and dated >= (len(sample) - 3) / 2


def holds_numbers(layout: Layout, place: int) -> bool:
    sample = [text for text in layout.sample_of(place) if not is_blank(text)]
    numbers = [text for text in sample if is_number(text) and text.count(".") != 2]
    return len(numbers) >= len(sample) / 2


def free_columns(layout: Layout, roles: dict[str, int]) -> list[int]:
    unused = (place for place in range(len(layout.titles)) if place not in roles.values())
    return [place for place in unused if layout.titles[place] or layout.sample_of(place)]


def titles_in_words(layout: Layout) -> str:
    if not any(layout.titles):
        return tr(
            "The table has {count} column(s), counted from 0, and no titles.",
            count=len(layout.titles),
        )
    return tr("The titles are {names}.", names=listed([title for title in layout.titles if title]))
