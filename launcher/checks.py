"""`start.py test`: every check, the library's alone, or those of some chapters."""

import itertools
from dataclasses import dataclass
from pathlib import Path

from launcher.environment import Environment, StartError, say
from launcher.language import LESSONS, tr

# One thread each, or two workers would fight over the cores.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
# Many containers turn Python's cache off, and then each of a hundred processes compiles the library.
KEEP_BYTECODE = {"PYTHONDONTWRITEBYTECODE": ""}


@dataclass(frozen=True)
class Check:
    name: str
    command: list[str]


def chosen_checks(root: Path, arguments: list[str]) -> list[Check]:
    parts = list(itertools.takewhile(lambda word: word == "library" or word.isdecimal(), arguments))
    # nbval needs the cells of a notebook to stay in one worker, which loadgroup arranges.
    pytest = ["pytest", "--nbval", "-n", "2", "--dist", "loadgroup", *arguments[len(parts) :]]
    if not parts:
        return [
            Check("ruff", ["ruff", "check", "."]),
            Check("ruff format", ["ruff", "format", "--check", "."]),
            Check("mypy", ["mypy"]),
            Check("pytest", pytest),
        ]
    files = [file for part in parts for file in _files_of(root, part)]
    return [
        Check("ruff", ["ruff", "check", *files]),
        Check("pytest", [*pytest, *(f"--only={part}" for part in parts)]),
    ]


def _files_of(root: Path, part: str) -> list[str]:
    """The library, or a chapter in each language that has it."""
    if part == "library":
        return ["lib"]
    patterns = (f"{folder}/{int(part):02}-*.ipynb" for folder in LESSONS.values())
    files = [str(path.relative_to(root)) for pattern in patterns for path in root.glob(pattern)]
    if not files:
        raise StartError(tr("There is no chapter {number} in notebooks/.", number=part))
    return files


def run_checks(environment: Environment, checks: list[Check], settings: dict[str, str]) -> int:
    failed = []
    for check in checks:
        say(check.name)
        if environment.run(*check.command, **settings, **ONE_THREAD, **KEEP_BYTECODE):
            failed.append(check.name)
    say(tr("Failed: {checks}", checks=", ".join(failed)) if failed else tr("No check failed."))
    return 1 if failed else 0
