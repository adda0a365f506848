"""What the index shows: the regions by their trend, and charts that compare them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from epicourse.counts.place_names import BRAZIL
from epicourse.estimate.trend import Verdict
from epicourse.language import phrase, tr
from epicourse.report.charts import GREY, Chart, trace

VERDICTS = tuple(verdict.value for verdict in Verdict)
COLOURS = ("#222222", "#0072B2", "#009E73", "#CC79A7", "#E69F00")  # one for each named line
COMPARISONS = {
    "cases": (phrase("New cases per million, smoothed"), phrase("cases a day per million")),
    "deaths": (phrase("New deaths per million, smoothed"), phrase("deaths a day per million")),
    "r0": (phrase("r₀, integral estimate"), "r₀"),
}
CAPTIONS = {
    "cases": phrase(
        "A line for each region. A higher line means a worse epidemic, or more testing."
    ),
    "deaths": phrase("A line for each region. Deaths follow the cases by some weeks."),
    "r0": phrase("The people whom one case would infect if nobody were immune."),
}


@dataclass(frozen=True)
class Row:
    name: str
    page: str
    summary: dict[str, Any]
    lines: dict[str, pd.Series]  # by the keys of COMPARISONS
    bases: dict[str, str] = field(default_factory=dict)

    @property
    def shade(self) -> str:
        """Its class on the map. An unclear trend still shows which way the counts went."""
        verdict, ratio = self.summary["cases_trend"], self.summary["cases_ratio"]
        if verdict != Verdict.UNCLEAR:
            return verdict
        return "unknown" if ratio is None else "up" if ratio >= 1 else "down"


def ranked(rows: Sequence[Row]) -> list[Row]:
    """Rising regions first, and within a verdict the fastest growth first."""

    def rank(row: Row) -> tuple[int, float]:
        return VERDICTS.index(row.summary["cases_trend"]), -(row.summary["cases_ratio"] or 0)

    return sorted(rows, key=rank)


def comparisons(rows: Sequence[Row]) -> list[Chart]:
    """A line for each region. Brazil and the first rows are coloured and named, the rest grey."""
    drawn = sorted((row for row in rows if row.lines), key=lambda row: row.name != BRAZIL)
    colours = {row.page: colour for row, colour in zip(drawn, COLOURS)}
    charts = []
    for key, (title, unit) in COMPARISONS.items():
        lines = [
            trace(
                row.lines[key],
                row.name,
                colours.get(row.page, GREY),
                meta=row.page,
                showlegend=row.page in colours,
            )
            for row in drawn
            if key in row.lines
        ]
        caption = tr(CAPTIONS[key])
        if len(drawn) > len(colours):
            caption += " " + tr("Grey lines are the other regions.")
        if lines:
            is_r0 = key == "r0"
            charts.append(
                Chart(tr(title), tr(unit), lines, caption, threshold=is_r0, leads=not is_r0)
            )
    return charts
