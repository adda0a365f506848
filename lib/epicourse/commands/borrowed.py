"""The words that argparse and the operating system put into a command's help and errors."""

import argparse
from contextlib import AbstractContextManager
from unittest import mock

from epicourse.language import phrase, tr

# Only for the translators: argparse and the system supply these themselves.
SENTENCES = (
    phrase("usage: "),
    phrase("positional arguments"),
    phrase("options"),
    phrase("show this help message and exit"),
    phrase("%(prog)s: error: %(message)s\n"),
    phrase("argument %(argument_name)s: %(message)s"),
    phrase("the following arguments are required: %s"),
    phrase("unrecognized arguments: %s"),
    phrase("not allowed with argument %s"),
    phrase("ignored explicit argument %r"),
    phrase("expected one argument"),
    phrase("expected at least one argument"),
    phrase("ambiguous option: %(option)s could match %(matches)s"),
    phrase("invalid %(type)s value: %(value)r"),
    phrase("invalid choice: %(value)r (choose from %(choices)s)"),
    phrase("No such file or directory"),
    phrase("Permission denied"),
    phrase("Is a directory"),
    phrase("Not a directory"),
    phrase("File exists"),
    phrase("No space left on device"),
)
METAVARS = (
    phrase("ADDRESS"), phrase("CHAPTER"), phrase("COMMAND"), phrase("DIR"), phrase("EXERCISE"),
    phrase("FILE"), phrase("SECONDS"), phrase("SOURCE"), phrase("TITLE"), phrase("WORK"),
    phrase("ENCODING"), phrase("POPULATION"), phrase("REGION"), phrase("SHEET"), phrase("YEAR"),
    phrase("ROLE=TITLE"), phrase("TITLE=VALUE"),
)  # fmt: skip


def translated_argparse() -> AbstractContextManager[object]:
    """argparse asks gettext, which follows the machine's language and not ours."""
    return mock.patch.object(argparse, "_", tr)


def translate_metavars(command: argparse.ArgumentParser) -> None:
    for action in command._actions:
        shown = action.metavar or (None if action.choices else action.dest.upper())
        if shown in METAVARS and (action.metavar or action.option_strings):
            action.metavar = tr(str(shown))


def described(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return str(error).replace(error.strerror, tr(error.strerror), 1)
    return str(error)
