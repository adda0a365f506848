"""From start.py's arguments to what is run."""

import io
import os
import sys
import textwrap
from pathlib import Path

from launcher import preference
from launcher.checks import chosen_checks, run_checks
from launcher.environment import Environment, StartError, say
from launcher.lab import open_lab
from launcher.language import current_language, own_copy, phrase, set_language, tr
from launcher.passing import COMMANDS, pass_command, pass_program
from launcher.setup import COURSE, TEST_TOOLS, extras, require_working_library, set_up

ROOT = Path(__file__).resolve().parents[1]
HELP = phrase(
    """\
Set the course up, and open it or run one of its commands. Needs only Python 3.11 or newer.

python3 start.py [JupyterLab options]       open your own copy of the chapters
python3 start.py new CHAPTER ...            put a chapter's newest version beside your work
python3 start.py edit [JupyterLab options]  open the lessons themselves
python3 start.py setup [EXTRA ...]          install and make your copy, but open nothing
python3 start.py COMMAND ...                each has its own --help:
{commands}
python3 start.py run PROGRAM ...            python, jupyter or another of the course's programs
python3 start.py test [library | CHAPTER ...] [--no-skips] [pytest options]

Add --language en or --language pt-BR to any of them. It is remembered when you open the course,
and with `edit` and `setup`. On Windows, type py for python3.
"""
)


def main(arguments: list[str], root: Path = ROOT) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a path may hold letters that the console lacks
        sys.stdout.reconfigure(errors="replace")
    try:
        if _is_undecodable(root) and not sys.flags.utf8_mode:
            command = [sys.executable, str(root / "start.py"), *arguments]
            os.execve(sys.executable, command, {**os.environ, "PYTHONUTF8": "1"})
        environment = Environment(root)
        arguments = _settle_language(environment, arguments)
        if arguments[:1] in (["-h"], ["--help"]):
            print(_help())
            return 0
        if _is_undecodable(root):
            raise StartError(
                tr(
                    "The path {root} has a letter that this computer's language settings cannot "
                    "read. Rename the folder that has it.",
                    root=root,
                )
            )
        return _dispatch(environment, arguments)
    except (StartError, OSError) as error:
        print(error, file=sys.stderr)
    except KeyboardInterrupt:
        print(tr("Interrupted. Run the same command again to carry on."), file=sys.stderr)
    return 1


def _settle_language(environment: Environment, arguments: list[str]) -> list[str]:
    """Speak the language that is wanted, and return the arguments for the rest of the start."""
    typed, arguments = preference.take_language(arguments)
    usual = preference.usual_language(environment)
    set_language(usual)
    asked = typed if typed is not None else os.environ.get("EPICOURSE_LANGUAGE") or usual
    set_language(preference.known_language(asked))
    command = arguments[0] if arguments else ""
    if command in ("-h", "--help"):
        return arguments

    is_first_start = preference.is_first_start(environment)
    if typed and command not in (*COMMANDS, "new", "run", "test"):
        preference.remember(environment.root, current_language())
    else:
        preference.keep_first(environment.root, usual)
    if is_first_start and not typed:
        say(preference.way_out(current_language()))
    return arguments


def _help() -> str:
    indent = " " * 44
    commands = textwrap.fill(
        ", ".join(COMMANDS), 96, initial_indent=indent, subsequent_indent=indent
    )
    return f"{tr(HELP, commands=commands)}\n{preference.way_out(current_language())}"


def _is_undecodable(path: Path) -> bool:
    """As "Área" in UTF-8 is under a CP1252 locale. Neither venv nor pip can write such a path."""
    return any("\udc80" <= letter <= "\udcff" for letter in str(path))


def _dispatch(environment: Environment, arguments: list[str]) -> int:
    for name in ("EPICOURSE_DATA", "EPICOURSE_CACHE"):
        if os.environ.get(name):  # kernels run in another folder, so a relative path would break
            os.environ[name] = str(Path(os.environ[name]).expanduser().resolve())
    command, options = arguments[:1], arguments[1:]
    if command and command[0] in COMMANDS:
        return pass_command(environment, command[0], options)
    if command == ["run"]:
        return pass_program(environment, options)
    if command == ["test"]:
        checks = chosen_checks(environment.root, options)
        set_up(environment, [COURSE, TEST_TOOLS])
        return run_checks(environment, checks, _fetch_data(environment))
    if command == ["new"] and not options:
        raise StartError(tr("Say which chapter, as in: python3 start.py new 6"))

    chosen_extras = options if command == ["setup"] else []
    _require_known(chosen_extras, environment.root)
    set_up(environment, [COURSE, *chosen_extras])
    if command == ["new"]:
        return environment.run("epicourse", "copy", own_copy(), "--new", *options)
    settings = _fetch_data(environment, "--early")
    if command == ["edit"]:
        say(tr("Opening the lessons themselves. To study, leave out `edit`."))
        return open_lab(environment, ".", options, settings)
    if environment.run("epicourse", "copy", own_copy()):
        raise StartError(
            tr(
                "Your copy in {folder} could not be brought up to date: see above.",
                folder=own_copy(),
            )
        )
    if command == ["setup"]:
        say(
            tr(
                "The course is ready. In your editor, choose this Python: {python}",
                python=environment.python,
            )
        )
        return 0
    return open_lab(environment, own_copy(), arguments, settings)


def _require_known(names: list[str], root: Path) -> None:
    for name in names:
        if name not in extras(root):
            raise StartError(
                tr(
                    "There is no extra {name}. Choose from: {extras}.",
                    name=name,
                    extras=", ".join(extras(root)),
                )
            )


def _fetch_data(environment: Environment, *options: str) -> dict[str, str]:
    """Fetch the data. Without it, tell the kernels not to wait for the network again."""
    if environment.run("epicourse", "data", *options) == 0:
        return {}
    require_working_library(environment)
    say(
        tr(
            "Going on without all the data. Chapters that miss it use a simulated epidemic and say so."
        )
    )
    return {"EPICOURSE_OFFLINE": "1"}
