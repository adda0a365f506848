"""Find a table's separator and header from its first lines."""

import codecs
import csv
import io
import itertools
from collections.abc import Collection
from dataclasses import dataclass

from epicourse.counts.place_names import plain, state_called
from epicourse.language import tr
from epicourse.reading.opening.columnar import Columnar
from epicourse.reading.opening.containers import Opener, require_size
from epicourse.reading.opening.decoding import LONGEST_LINE, on_error, require_few_rows
from epicourse.reading.titles import (
    DATES,
    MINISTRY_REGIONS,
    MINISTRY_TITLES,
    WEEKS,
    has_word,
    roles_of,
)
from epicourse.reading.what.numbers import is_number
from epicourse.reading.when.dates import is_date
from epicourse.reading.when.weeks import is_marked_week, written_week

SEPARATORS = ";\t,|"
HEADER_WITHIN, SAMPLE_ROWS = 40, 200


class NoTableError(ValueError):
    """Nothing in a file or sheet looks like a table of counts."""


@dataclass(frozen=True)
class Layout:
    encoding: str
    separator: str
    first_row: int  # the line on which the data starts
    titles: list[str]  # empty texts, if there is no header
    above: str  # whatever stands above the table
    sample: list[list[str]]  # the first rows
    notes: tuple[str, ...] = ()

    def sample_of(self, position: int) -> list[str]:
        """The first filled cells of a column."""
        return [row[position] for row in self.sample if position < len(row) and row[position]]

    def name_of(self, position: int) -> str:
        return self.titles[position] or tr("column {position}", position=position)

    def reference_to(self, position: int) -> str | int:
        """What a user types to mean this column."""
        title = self.titles[position]
        return title if title and self.titles.count(title) == 1 else position


@dataclass(frozen=True)
class _Line:
    cells: list[str]
    start: int
    end: int  # a cell in quotes may run over several lines

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def has_date(self) -> bool:
        return any(is_date(cell) or is_marked_week(cell) for cell in self.cells[:12])

    @property
    def is_data(self) -> bool:
        return self.has_date or any(map(is_number, self.cells[:200]))


def find_layout(opener: Opener, encoding: str, named: Collection[object]) -> Layout:
    """The best reading of the first lines. `named` holds the titles that the user mentioned."""
    with opener() as file:
        head = file.read(2 * LONGEST_LINE)
    decoder = codecs.getincrementaldecoder(encoding)(on_error(encoding))
    text = decoder.decode(head).lstrip("\ufeff")
    if text.lstrip().lower().startswith(("<!doctype", "<html", "version https://git-lfs")):
        raise NoTableError(
            tr("This is a web page or a link, not the table. Download the raw file.")
        )

    readings = []
    for separator in SEPARATORS:
        if lines := _split(text, separator):
            evidence, place = max(
                (_evidence(lines, place, named), -place)
                for place in range(min(len(lines), HEADER_WITHIN))
            )
            readings.append((evidence, len(lines[-place].cells), separator, lines, -place))
    if not readings:
        raise NoTableError(tr("The file is empty, or is not text."))
    *_, separator, lines, place = max(readings, key=lambda reading: reading[:2])
    return _layout(encoding, separator, lines, place, named)


def layout_of(table: Columnar) -> Layout:
    require_few_rows(table.rows)
    require_size(table.size)
    return Layout("utf-8", "", 0, table.titles, "", table.first_rows(SAMPLE_ROWS))


def period_columns(titles: list[str]) -> list[int]:
    """In a header with one column for each day or week, those columns."""
    periods = [place for place, title in enumerate(titles) if _is_period(title)]
    if len(periods) < 3 or len(periods) <= len([title for title in titles if title]) / 2 - 6:
        return []
    coded = [int(titles[place]) for place in periods if titles[place].isdecimal()]
    counts_beside = any(is_number(title) and not _is_period(title) for title in titles)
    return [] if coded and (counts_beside or coded != sorted(set(coded))) else periods


def _is_period(title: str) -> bool:
    if title.isdecimal():  # 20220404 or 202214, but not a count
        return (len(title) == 8 and is_date(title)) or (
            len(title) == 6 and bool(written_week(title))
        )
    week = written_week(title)
    return is_date(title) or bool(week and (week.is_marked or week.year) and not is_number(title))


def _split(text: str, separator: str) -> list[_Line]:
    stream = io.StringIO(text, newline=None)
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    lines, start = [], 0
    try:
        for cells in itertools.islice(reader, HEADER_WITHIN + SAMPLE_ROWS):
            lines.append(_Line([cell.strip() for cell in cells], start, reader.line_num))
            start = reader.line_num
    except csv.Error:
        pass
    return [line for line in lines if line.filled]


def _title_score(lines: list[_Line], place: int, named: Collection[object]) -> int:
    """How much of a line is titles that we know, or that the user named."""
    line = lines[place]
    score = 10 * sum(cell in named for cell in line.filled)
    if _heads_periods(lines, place):
        return score + 3 + len(roles_of(line.cells))
    if line.has_date:
        return score
    roles = roles_of(line.cells).keys() - {"count"}  # "n" and "total" may stand anywhere
    dates = any(has_word(cell, DATES, WEEKS) and not state_called(cell) for cell in line.cells)
    return score + (len(roles) or dates)


def _heads_periods(lines: list[_Line], place: int) -> bool:
    """Whether a line has a date for each column. A patient's row has several dates too."""
    if not (periods := period_columns(lines[place].cells)):
        return False
    if place and sum(has_word(cell, DATES) for cell in lines[place - 1].cells) > 1:
        return False
    nearby = lines[max(0, place - 1) : place] + lines[place + 1 : place + 2]
    beside = [cell for other in nearby for cell in other.cells[periods[0] : periods[-1] + 1]]
    return not any(is_date(cell) and not is_number(cell) for cell in beside[:50])


def _evidence(lines: list[_Line], place: int, named: Collection[object]) -> tuple[int, ...]:
    """How well a line serves to begin the table. Tuples compare from the left."""
    line, following = lines[place], lines[place + 1 : place + 3]
    score = _title_score(lines, place, named)
    if len(line.filled) < 2:  # a caption, unless there is nothing better
        return 0, False, False, False, score
    heads_data = any(other.is_data and len(other.filled) > 1 for other in following)
    if following and not following[0].is_data and len(following[0].filled) == len(line.filled):
        following = following[1:]  # a second line of titles, such as abbreviations
    heads_dates = not line.is_data and any(other.has_date for other in following[:1])
    return score, bool(score) and heads_data, heads_dates or line.has_date, True, score


def _layout(
    encoding: str, separator: str, lines: list[_Line], place: int, named: Collection[object]
) -> Layout:
    line = lines[place]
    above = "\n".join(" ".join(other.filled) for other in lines[:place])
    sample = [other.cells for other in lines[place + 1 :]]
    if _title_score(lines, place, named) or not line.is_data:
        return Layout(encoding, separator, line.end, line.cells, above, sample)

    titles = [""] * len(line.cells)
    notes: tuple[str, ...] = ()
    if len(titles) in MINISTRY_TITLES and plain(line.cells[0]) in MINISTRY_REGIONS:
        titles = MINISTRY_TITLES[len(titles)]
        notes = (tr("There is no header, so the Ministry's was assumed."),)
    return Layout(encoding, separator, line.start, titles, above, [line.cells, *sample], notes)
