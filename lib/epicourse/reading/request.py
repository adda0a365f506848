"""What the user asked for, and how to write the call that would settle a question."""

import dataclasses
import functools
import json
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from epicourse.counts.checks import require_whole
from epicourse.language import tr
from epicourse.reading.titles import ROLES

Column = str | int  # a title, or a position from 0
CHOICES: dict[str, tuple[object, ...]] = {
    "dayfirst": (True, False),
    "cumulative": (True, False),
    "patients": (True, False),
    "probable": (True, False),
    "repeats": ("first", "last", "sum"),
    "missing": ("unknown", "zero"),
    "counted": ("cases", "deaths"),
    "weeks": ("epi", "iso", "first day", "last day"),
}
MOST_LISTED, LONGEST_LISTED = 30, 40
_NOT_ARGUMENTS = ("from_command_line", "for_findings", "towns", "function", "also_given")


@dataclass(frozen=True)
class Towns:
    """What is known of IBGE's six-digit codes. Each is asked only if a file leaves it out."""

    names: Callable[[], Mapping[int, str]] = dict
    populations: Callable[[], Mapping[int, float]] = dict


@dataclass(frozen=True)
class Request:
    """The arguments of `read`. docs/files.md explains each."""

    path: Path
    region: str | int | None = None
    dayfirst: bool | None = None
    cumulative: bool | None = None
    repeats: str | None = None
    missing: str = "unknown"
    columns: Mapping[str, Column] = field(default_factory=dict)
    encoding: str | None = None
    where: Mapping[Column, Any] = field(default_factory=dict)
    sum_over: Sequence[Column] = ()
    patients: bool | None = None
    counted: str | None = None
    sheet: str | None = None
    weeks: str | None = None
    year: int | None = None
    from_command_line: bool = False
    for_findings: bool = False  # which rest on the probable cases of a list of patients
    disease: str | None = None
    probable: bool | None = None
    towns: Towns = Towns()
    # The rest of the user's call, which advice must repeat.
    function: str = "read"
    also_given: Mapping[str, str | int | date] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.disease, str | None):
            raise ValueError(
                tr(
                    'disease must be a name such as "dengue", not {disease!r}.',
                    disease=self.disease,
                )
            )
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                wanted = functools.reduce(_either, map(_as_python, choices))
                raise ValueError(
                    tr(
                        "{name} must be {wanted}, not {value!r}.",
                        name=name,
                        wanted=wanted,
                        value=value,
                    )
                )
        for name, example in (("columns", '{"date": "Dia"}'), ("where", '{"sexo": "F"}')):
            if not isinstance(getattr(self, name), Mapping):
                raise ValueError(
                    tr(
                        "{name} must be a dictionary, such as {example}.",
                        name=name,
                        example=example,
                    )
                )
        if unknown := set(self.columns) - set(ROLES):
            raise ValueError(
                tr(
                    "columns has no role {role!r}. Choose from: {choices}.",
                    role=unknown.pop(),
                    choices=", ".join(ROLES),
                )
            )
        if self.year is not None:
            require_whole(1900, 2100, year=self.year)

    @property
    def file_name(self) -> str:
        """What a place is called when the file does not say."""
        return self.path.name.split(".")[0] or self.path.name

    def call(self, **changes: Any) -> str:
        """The user's call with these arguments added, ready to be copied."""
        for name in ("columns", "where"):
            if name in changes:
                changes[name] = {**getattr(self, name), **changes[name]}
        changed = dataclasses.replace(self, **changes)
        unset = Request(self.path)
        given = {
            name: value
            for name, value in vars(changed).items()
            if value != getattr(unset, name) and name not in _NOT_ARGUMENTS
        }
        if self.from_command_line:
            flags = [word for name, value in given.items() for word in _as_flags(name, value)]
            return shlex.join(["--file", str(self.path), *flags])
        given |= changed.also_given
        arguments = [f"{name}={_as_python(value)}" for name, value in given.items()]
        return f"{self.function}({', '.join([_as_python(str(self.path)), *arguments])})"

    def question(self, problem: str, answers: Mapping[str, Mapping[str, Any]]) -> str:
        """A problem in words, and for each possible answer the call that gives it."""
        lines = [f"{answer}:\n    {self.call(**changes)}" for answer, changes in answers.items()]
        return "\n".join([problem, *lines])


def listed(texts: Sequence[str], most: int = MOST_LISTED) -> str:
    """Texts in quotes, cut short so that a message stays readable."""
    shown = ", ".join(repr(text[:LONGEST_LISTED]) for text in texts[:most])
    if len(texts) > most:
        return tr("{shown} and {count:,} more", shown=shown, count=len(texts) - most)
    return shown


def joined(texts: Iterable[str]) -> str:
    return functools.reduce(_both, texts)


def _both(first: str, second: str) -> str:
    return tr("{first} and {second}", first=first, second=second)


def _either(first: str, second: str) -> str:
    return tr("{first} or {second}", first=first, second=second)


def as_list(values: Any) -> list[Any]:
    return list(values) if isinstance(values, list | tuple | set) else [values]


def _as_python(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_as_python(key)}: {_as_python(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_as_python, value)) + "]"
    if isinstance(value, date):
        return f'"{value:%Y-%m-%d}"'
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)


def _as_flags(name: str, value: Any) -> list[str]:
    flag = "column" if name == "columns" else name.replace("_", "-")
    if isinstance(value, bool):
        return [f"--{flag}" if value else f"--no-{flag}"]
    if isinstance(value, Mapping):
        value = [f"{key}={item}" for key, items in value.items() for item in as_list(items)]
    return [word for item in as_list(value) for word in (f"--{flag}", str(item))]
