"""Turn the regions' analyses into pages."""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping
from importlib import resources
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from epicourse.analysis.season import Season, season_of
from epicourse.counts.dates import as_day
from epicourse.counts.place_names import BRAZIL, plain
from epicourse.data.export import csv_bytes
from epicourse.language import tr
from epicourse.models.disease import Disease
from epicourse.publishing import publish
from epicourse.report.analysis import Analysis, analyse, analyse_all
from epicourse.report.bulletin import bulletin_charts
from epicourse.report.charts import region_charts
from epicourse.report.map import map_of
from epicourse.report.overview import Row, comparisons, ranked
from epicourse.report.regions import MOST_PAGES, PanelRegions, Regions, shown_name
from epicourse.report.rendering import TEMPLATES, render

Releases = Callable[[str], pd.DataFrame | None]


def write_report(
    folder: str | os.PathLike[str],
    regions: Regions,
    *,
    credit: str,
    listed: Regions | None = None,
    disease: Disease | str | None = None,
    releases: Releases | None = None,
) -> Path:
    """Write a page for each region, an index and summary.csv, and return the index's path.

    `regions` maps each name to a function that gives its outbreak. `credit` names the source. The
    regions in `listed` get no page, only a row in municipalities.csv. `disease` is by default the
    one that the data names, or else COVID-19. A seasonal disease's pages are bulletins, with a
    nowcast if `releases` gives a region's weekly counts as they were known.
    """
    if not 0 < len(regions) <= MOST_PAGES:
        raise ValueError(
            tr(
                "A report has 1 to {most_pages} pages, not {has:,}. Choose with --region.",
                most_pages=MOST_PAGES,
                has=len(regions),
            )
        )

    def files() -> Iterator[tuple[str, bytes]]:
        script = resources.files("plotly") / "package_data/plotly.min.js"
        yield script.name, script.read_bytes()
        for name in ("report.js", "table.js", "report.css"):
            yield name, (TEMPLATES / name).read_bytes()
        if listed:
            yield "municipalities.csv", _listing(listed, disease)
        yield from _pages(regions, disease, releases, credit, has_listing=bool(listed))

    publish(Path(folder), files())
    return Path(folder) / "index.html"


def _listing(regions: Regions, disease: Disease | str | None) -> bytes:
    analyses = tqdm(analyse_all(regions, disease), tr("Summary"), len(regions), unit=tr(" regions"))
    summaries = {one.name: one.summary for one in analyses}
    return _summary({name: summaries[name] for name in regions})


def _pages(
    regions: Regions,
    disease: Disease | str | None,
    releases: Releases | None,
    credit: str,
    has_listing: bool,
) -> Iterator[tuple[str, bytes]]:
    rows, simulated, example = [], False, Analysis("")
    until = regions.until if isinstance(regions, PanelRegions) else None
    about = {"credit": credit, "until": until and as_day(until, "until").date().isoformat()}
    for name, get in tqdm(regions.items(), tr("Pages"), unit=tr(" regions")):
        analysis = analyse(shown_name(regions, name), get, disease)
        drawn, page, outbreak = region_charts(analysis), page_name(name), analysis.outbreak
        rows.append(Row(analysis.name, page, analysis.summary, drawn.compared, analysis.bases))
        made_up = bool(outbreak and outbreak.simulated)
        simulated |= made_up
        example = analysis if analysis.findings else example
        content = {"analysis": analysis, "last_day": analysis.summary["last_day"]}
        if season := _season(name, analysis, releases):
            template, charts = "bulletin.html", bulletin_charts(analysis, season)
        else:
            template, charts = "region.html", drawn.charts
        yield page, render(template, charts, simulated=made_up, season=season, **content, **about)
    yield "summary.csv", _summary({name: row.summary for name, row in zip(regions, rows)})
    about_all = {"analysis": example, "simulated": simulated, "has_listing": has_listing}
    yield "index.html", _index(ranked(rows), **about_all, **about)


def _season(name: str, analysis: Analysis, releases: Releases | None) -> Season | None:
    if not (analysis.outbreak and analysis.findings and analysis.findings.disease.is_seasonal):
        return None
    return season_of(analysis.outbreak, releases(name) if releases else None)


def _index(rows: list[Row], **about: object) -> bytes:
    """Its `analysis` is any region's, and tells the disease and what is counted."""
    last_day = max(row.summary["last_day"] or "" for row in rows)
    country = next((row for row in rows if row.name == BRAZIL), None)
    content = {"rows": rows, "last_day": last_day, "country": country, "map": map_of(rows)}
    return render("index.html", comparisons(rows), **content, **about)


def page_name(region: str) -> str:
    """Safe on every system. The hash keeps apart names that differ only in what is dropped."""
    letters = plain(region).encode("ascii", "ignore").decode()[:60].split()
    return "-".join([*letters, hashlib.sha256(region.encode()).hexdigest()[:8]]) + ".html"


def _summary(rows: Mapping[str, Mapping[str, object]]) -> bytes:
    table = pd.DataFrame(list(rows.values()), list(rows), dtype=object)
    return csv_bytes(table.rename_axis("region"))
