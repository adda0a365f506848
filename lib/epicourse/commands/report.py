"""`epicourse report`."""

import argparse
from datetime import date
from pathlib import Path

from epicourse.commands import Commands
from epicourse.commands.file_options import add_file_options, read_file, weekly_releases
from epicourse.counts.checks import require_whole
from epicourse.counts.dates import as_day
from epicourse.data.builtin import SOURCES
from epicourse.language import phrase, tr
from epicourse.models.disease import BUILT_IN

CREDITS = {
    "ministry": phrase("Ministério da Saúde, Painel Coronavírus, as archived by Alberto Saa"),
    "brasilio": phrase("state health secretariats, compiled by Brasil.IO (CC BY-SA 4.0)"),
    "states": phrase("Ministério da Saúde, as archived by the GitHub user henriquemor (CC0 1.0)"),
    "sivep": phrase("SIVEP-Gripe (Ministério da Saúde), as summed by the Observatório COVID-19 BR"),
    "jhu": phrase("Johns Hopkins University CSSE (CC BY 4.0)"),
}


def report(options: argparse.Namespace) -> None:
    from epicourse.report import regions, write_report

    if options.file:
        panel, credit = read_file(options), options.file.name
    else:
        panel, source = regions.builtin_panel(
            options.source,
            options.region,
            options.municipalities or options.health_regions,
            options.until,
        )
        publisher, edition = tr(CREDITS[source.split("-")[0]]), date.fromisoformat(source[-10:])
        credit = tr("{publisher}, edition of {day:%Y-%m-%d}", publisher=publisher, day=edition)
    if options.until and as_day(options.until, "--until") < panel.cases.index[0]:
        raise ValueError(
            tr(
                "The data starts on {first:%Y-%m-%d}. Choose a later --until.",
                first=panel.cases.index[0],
            )
        )
    pages = regions.chosen(panel, options.region, options.until)
    if options.health_regions:
        pages = regions.with_health_regions(pages)
    listed = regions.municipalities(panel, options.until) if options.municipalities else None
    if options.population is not None:
        require_whole(1, 10**11, population=options.population)
        if len(pages) > 1 or listed:
            raise ValueError(
                tr("--population is for a report on one region. Choose it with --region.")
            )
        panel.places["population"] = options.population
    index = write_report(
        options.out,
        pages,
        credit=credit,
        listed=listed,
        disease=options.disease,
        releases=weekly_releases(options) if options.file else None,
    )
    print(tr("Open {index}", index=index))


def add_commands(commands: Commands) -> None:
    command = commands.add_parser("report", help=tr("write a static site on many regions"))
    command.add_argument("--out", type=Path, required=True, metavar="DIR")
    command.add_argument(
        "--region", action="extend", nargs="+", default=[], help=tr("names or IBGE codes")
    )
    command.add_argument("--until", metavar=tr("YYYY-MM-DD"), help=tr("the last day to use"))
    command.add_argument(
        "--municipalities", action="store_true", help=tr("also write a CSV of all of them")
    )
    command.add_argument(
        "--health-regions",
        action="store_true",
        help=tr("also those of the states chosen, with a map"),
    )
    command.add_argument(
        "--disease",
        type=str.lower,
        choices=list(BUILT_IN),
        help=tr("by default the one that the data names, or else covid-19"),
    )
    command.add_argument("--population", type=int, help=tr("for a report on one region"))
    origin = command.add_mutually_exclusive_group()
    origin.add_argument(
        "--source", choices=[*SOURCES, "sivep"], help=tr("one of the course's data sets")
    )
    origin.add_argument("--file", type=Path, help=tr("your own file of counts"))
    add_file_options(command)
    command.set_defaults(run=report)
