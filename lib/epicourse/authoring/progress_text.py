"""A student's progress as a table, and a sentence on where to go on."""

import itertools
import sys
import textwrap

from epicourse.authoring.plain_text import plain
from epicourse.authoring.progress import SavedChapter, Standing, State
from epicourse.language import tr

STATES: tuple[State, ...] = ("solved", "tried", "not begun")
WIDTH = 88


def describe(saved: list[SavedChapter]) -> str:
    readable = [chapter for chapter in saved if not chapter.problem]
    counted = _furthest_versions(readable)
    solved, tried, rest = (sum(len(c.having(state)) for c in counted) for state in STATES)
    sentences = [
        *(
            tr("Left out: {problem}", problem=chapter.problem)
            for chapter in saved
            if chapter.problem
        ),
        tr(
            "You have solved {solved} of {total} exercises, and tried {tried} more. "
            "Only what you have saved counts.",
            solved=solved,
            total=solved + tried + rest,
            tried=tried,
        ),
        *_where_to_go_on(counted),
    ]
    wrapped = [textwrap.fill(sentence, WIDTH, break_on_hyphens=False) for sentence in sentences]
    text = "\n".join([*_table(readable), "", *wrapped])
    encoding = sys.stdout.encoding or "utf-8"  # a redirected console may have no Greek letters
    return text.encode(encoding, "replace").decode(encoding)


def _furthest_versions(saved: list[SavedChapter]) -> list[SavedChapter]:
    """Of each chapter, the version with the most work in it, or else the newest."""
    return [
        max(
            reversed(list(versions)),
            key=lambda c: (len(c.having("solved")), len(c.having("tried"))),
        )
        for _, versions in itertools.groupby(saved, lambda chapter: chapter.number)
    ]


def _table(saved: list[SavedChapter]) -> list[str]:
    rows = [[tr("Chapter"), tr("Solved"), tr("Tried"), tr("Not begun")]]
    for chapter in saved:
        numbers = [" ".join(s.exercise.number for s in chapter.having(state)) for state in STATES]
        if chapter.standings and len(chapter.having("not begun")) == len(chapter.standings):
            numbers[-1] = tr("all {count}", count=len(chapter.standings))
        rows.append([chapter.path.stem, *(listed or "-" for listed in numbers)])
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _where_to_go_on(chapters: list[SavedChapter]) -> list[str]:
    """From the last chapter that was worked in, since a reader may skip chapters on purpose."""
    begun = [c.number for c in chapters if c.having("solved") or c.having("tried")]
    unsolved = [(c, s) for c in chapters for s in c.standings if s.state != "solved"]
    if not unsolved:
        return [tr("Every exercise is solved.")] if begun else []
    ahead = [(c, s) for c, s in unsolved if c.number >= max(begun, default=0)]
    chapter, standing = (ahead or unsolved)[0]
    go_on = tr("Go on with exercise {name} in {path}.", name=_name(standing), path=chapter.path)
    sentences = [f"{go_on} {standing.advice}".strip()]
    earlier = [
        s.exercise.number for c, s in unsolved if s.state == "tried" and c.number < chapter.number
    ]
    if earlier:
        sentences.append(
            tr("Still open in earlier chapters: {numbers}.", numbers=", ".join(earlier))
        )
    return sentences


def _name(standing: Standing) -> str:
    exercise = standing.exercise
    return f"{exercise.number} ({plain(exercise.title)})" if exercise.title else exercise.number
