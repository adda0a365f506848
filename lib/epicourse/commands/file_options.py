"""The options that say how to read `--file`."""

import argparse
import functools
from collections.abc import Callable

import pandas as pd

from epicourse.counts.dates import as_day
from epicourse.counts.panel import Panel
from epicourse.data.own_files import TOWNS
from epicourse.language import tr
from epicourse.reading.delays.triangle import releases_by_place
from epicourse.reading.reader import make_request, panel_of
from epicourse.reading.request import CHOICES, Request


def read_file(options: argparse.Namespace) -> Panel:
    return panel_of(_reading_request(options))


def weekly_releases(options: argparse.Namespace) -> Callable[[str], pd.DataFrame | None]:
    """Each place's counts as they were known, or None if the file has no dates of report."""

    @functools.cache  # the file is read a second time only if a page asks
    def by_place() -> Callable[[str], pd.DataFrame] | None:
        until = as_day(options.until, "--until") if options.until else None
        try:
            return releases_by_place(_reading_request(options), None, until, weekly=True)
        except ValueError:
            return None

    def of_place(name: str) -> pd.DataFrame | None:
        table_of = by_place()
        try:
            return None if table_of is None else table_of(name)
        except ValueError:  # nothing was reported for it
            return None

    return of_place


def _reading_request(options: argparse.Namespace) -> Request:
    where: dict[str | int, list[str]] = {}
    for pair in options.where:
        title, _, value = pair.partition("=")
        where.setdefault(title, []).append(value)
    return make_request(
        options.file,
        {},
        towns=TOWNS,
        disease=getattr(options, "disease", None),
        region=options.region[0] if options.region else None,
        columns=dict(pair.partition("=")[::2] for pair in options.column),
        where=where,
        sum_over=options.sum_over or (),
        from_command_line=True,
        for_findings=True,
        **{name: getattr(options, name) for name in (*CHOICES, "encoding", "sheet", "year")},
    )


def add_file_options(command: argparse.ArgumentParser) -> None:
    reading = command.add_argument_group(tr("for what --file leaves open"))
    reading.add_argument("--dayfirst", action=argparse.BooleanOptionalAction)
    reading.add_argument("--cumulative", action=argparse.BooleanOptionalAction)
    reading.add_argument("--repeats", choices=["first", "last", "sum"])
    reading.add_argument("--missing", choices=["unknown", "zero"], default="unknown")
    reading.add_argument("--column", action="append", default=[], metavar="ROLE=TITLE")
    reading.add_argument("--where", action="append", default=[], metavar="TITLE=VALUE")
    reading.add_argument("--sum-over", action="append", metavar="TITLE")
    reading.add_argument("--patients", action=argparse.BooleanOptionalAction)
    reading.add_argument(
        "--probable",
        action=argparse.BooleanOptionalAction,
        help=tr("leave out discarded cases, as is the default for a list of patients"),
    )
    reading.add_argument("--counted", choices=CHOICES["counted"])
    reading.add_argument("--weeks", choices=CHOICES["weeks"])
    reading.add_argument("--year", type=int)
    reading.add_argument("--sheet")
    reading.add_argument("--encoding")
