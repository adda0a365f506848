"""Pass a command on to the course's environment, so that nobody has to activate it."""

import shutil
from pathlib import Path

from launcher.environment import Environment, StartError
from launcher.language import OWN_COPIES, own_copy, tr
from launcher.setup import COURSE, TEST_TOOLS, set_up

# Each command of `epicourse`, and what it needs beyond the course's own packages.
COMMANDS: dict[str, list[str]] = {
    "assignment": ["marks"],
    "book": ["book"],
    "copy": [],
    "data": [],
    "handout": [],
    "marks": ["marks"],
    "progress": [],
    "refresh": [],
    "report": [],
    "translations": [],
}
PROGRAMS = {
    "mypy": [TEST_TOOLS],
    "nbgrader": ["marks"],
    "pytest": [TEST_TOOLS],
    "ruff": [TEST_TOOLS],
}
DATASUS_FILES = (".dbc", ".parquet")


def pass_command(environment: Environment, command: str, options: list[str]) -> int:
    needs = COMMANDS[command]
    if any(option.lower().endswith(DATASUS_FILES) for option in options):
        needs = [*needs, "datasus"]
    if {"-h", "--help"} & set(options):
        needs = []
    set_up(environment, [COURSE, *needs])
    if command == "progress" and not options and not _has_chapters(Path()):
        copies = [environment.root / name for name in (own_copy(), *OWN_COPIES.values())]
        options = [str(next(filter(Path.is_dir, copies), copies[0]))]
    # -P keeps a file of the user's, such as random.py, from being imported in a module's place.
    return environment.run_here(str(environment.python), "-P", "-m", "epicourse", command, *options)


def _has_chapters(folder: Path) -> bool:
    has_copy = any((folder / name).is_dir() for name in OWN_COPIES.values())
    return has_copy or any(folder.glob("[0-9][0-9]-*.ipynb"))


def pass_program(environment: Environment, arguments: list[str]) -> int:
    if not arguments:
        raise StartError(tr("Say which program, as in: python3 start.py run python my_script.py"))
    name, *options = arguments
    set_up(environment, [COURSE, *PROGRAMS.get(name, [])])
    if name == "git":  # which calls nbdime, if that has been installed to merge notebooks
        return environment.run_here(*arguments)
    programs = environment.python.parent
    # By its whole path, since Windows would look in the current folder first.
    program = shutil.which(str(programs / (name + environment.python.suffix)))
    if program is None:
        raise StartError(
            tr(
                "There is no program {name} in {folder}. For a script of your own, "
                "put `python` before its name.",
                name=name,
                folder=programs,
            )
        )
    return environment.run_here(program, *options)
