"""`epicourse translations`."""

import argparse
import textwrap
from pathlib import Path

from epicourse.commands import Commands
from epicourse.language import ENGLISH, speaking, tr


def compare(options: argparse.Namespace) -> None:
    from epicourse.authoring.lessons import find_lesson, lessons
    from epicourse.authoring.translations import mark_current, twin_of

    if options.mark_current is not None and not options.chapters:
        raise ValueError(tr("Say which chapter you have mended, before --mark-current."))
    with speaking(ENGLISH):
        originals = lessons()
    numbers = {find_lesson(chapter).name[:2] for chapter in options.chapters}
    lines = []
    for english in originals:
        if numbers and english.name[:2] not in numbers:
            continue
        portuguese = twin_of(english)
        if portuguese is None:
            lines.append(tr("{file} has no translation.", file=english.name))
            continue
        if options.mark_current is not None:
            mark_current(english, portuguese, options.mark_current)
        lines += _lagging_cells(english, portuguese)
    if lines:
        print("\n".join(lines))
        raise ValueError(tr("Mend those cells. Then give their chapter, with --mark-current."))
    print(tr("The Portuguese is current."))


def _lagging_cells(english: Path, portuguese: Path) -> list[str]:
    from epicourse.authoring.lessons import read_notebook
    from epicourse.authoring.translations import lag_of

    lag = lag_of(read_notebook(english), read_notebook(portuguese))
    kinds = [
        (tr("its English has changed"), lag.stale),
        (tr("only in English"), lag.missing),
        (tr("only in Portuguese"), lag.surplus),
    ]
    return [
        f"{portuguese.name}, {cell.get('id')} ({kind}): {textwrap.shorten(cell.source, 50)}"
        for kind, cells in kinds
        for cell in cells
    ]


def add_commands(commands: Commands) -> None:
    command = commands.add_parser(
        "translations", help=tr("list the Portuguese cells that are behind the English")
    )
    command.add_argument("chapters", nargs="*", metavar="CHAPTER")
    command.add_argument(
        "--mark-current",
        nargs="*",
        metavar="ID",
        help=tr("record that these cells are mended; with no id, all of the chapter's"),
    )
    command.set_defaults(run=compare)
