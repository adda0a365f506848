"""The `epicourse` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from epicourse.commands import book, chapters, data, marks, progress, translations
from epicourse.commands.borrowed import described, translate_metavars, translated_argparse
from epicourse.commands.chapters import hand_out, lessons, refresh_lessons
from epicourse.commands.data import get_data
from epicourse.commands.report import add_commands as add_report
from epicourse.commands.report import report
from epicourse.language import ENGLISH, known_language, speaking, tr

__all__ = ["get_data", "hand_out", "lessons", "main", "parser", "refresh_lessons", "report"]


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="epicourse", description=tr("Tools for the course."))
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    for module in (data, chapters, progress, book, marks, translations):
        module.add_commands(commands)
    add_report(commands)
    for command in (top, *commands.choices.values()):
        _add_language_option(command)
        translate_metavars(command)
    return top


def _add_language_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--language", metavar="{en,pt-BR}", help=tr("the language to write in"))


def _chosen_language(arguments: Sequence[str] | None) -> str:
    """Read first, since the help and the errors of the other options are in that language."""
    early = argparse.ArgumentParser(prog="epicourse", add_help=False, allow_abbrev=False)
    _add_language_option(early)
    typed = early.parse_known_args(arguments)[0].language
    return known_language(typed or os.environ.get("EPICOURSE_LANGUAGE") or ENGLISH)


def _expand_home(options: argparse.Namespace) -> None:
    """A shell leaves ~ alone inside quotes, and Windows' shells do so everywhere."""
    for name, value in vars(options).items():
        if isinstance(value, Path) and value.parts[:1] == ("~",):
            setattr(options, name, value.expanduser())


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, a pipe takes only a code page
        sys.stdout.reconfigure(errors="backslashreplace")
    language = ENGLISH
    try:
        language = _chosen_language(arguments)
        with speaking(language):
            with translated_argparse():
                options = parser().parse_args(arguments)
            _expand_home(options)
            options.run(options)
    except (ValueError, OSError) as error:
        with speaking(language):
            print(f"epicourse: {described(error)}", file=sys.stderr)
        return 1
    return 0
