"""`epicourse progress`."""

import argparse
from pathlib import Path

from epicourse.commands import Commands
from epicourse.language import current_language, tr


def show_progress(options: argparse.Namespace) -> None:
    from epicourse.authoring.languages import OWN_COPIES
    from epicourse.authoring.progress import read_progress
    from epicourse.authoring.progress_text import describe

    copies = [OWN_COPIES[current_language()], *OWN_COPIES.values()]
    folder = options.folder or next(filter(Path.is_dir, copies), Path())
    print(describe(read_progress(folder)))


def add_commands(commands: Commands) -> None:
    command = commands.add_parser("progress", help=tr("show the exercises that you have solved"))
    command.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help=tr("default: my-course or meu-curso, or this folder"),
    )
    command.set_defaults(run=show_progress)
