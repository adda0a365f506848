"""The report's charts, as the plain data that Plotly's script draws in the browser."""

import html
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from epicourse.data import Outbreak
from epicourse.estimate import depletion, moving_average, r0_differential, r0_integral
from epicourse.estimate.r0 import GAMMA_RANGE
from epicourse.outlook import weekly_counts
from epicourse.report.analysis import Analysis

BLUE, RED, GREEN, GREY, BLACK = "#0072B2", "#D55E00", "#009E73", "#A6A6A6", "#222222"
FEWEST_TO_SMOOTH = 7  # reports
Trace = dict[str, Any]


@dataclass
class Chart:
    title: str
    unit: str
    traces: list[Trace]
    caption: str = ""
    threshold: bool = False  # a reproduction number: draw a line at 1, and keep the axis low


@dataclass
class RegionCharts:
    charts: list[Chart] = field(default_factory=list)
    compared: dict[str, pd.Series] = field(default_factory=dict)  # its line in each comparison
    notes: list[str] = field(default_factory=list)


COMPARISONS = {
    "r0": ("r₀, integral estimate", "r₀"),
    "cases": ("New cases per million, smoothed", "cases a day per million"),
    "deaths": ("New deaths per million, smoothed", "deaths a day per million"),
}


def trace(series: pd.Series, name: str, colour: str, **style: Any) -> Trace:
    values = [None if np.isnan(value) else float(f"{value:.9g}") for value in series.round(3)]
    # Plotly reads a little HTML in names, so a name from a user's file is escaped.
    about = {"name": html.escape(name), "marker": {"color": colour}, "line": {"color": colour}}
    days = list(series.index.strftime("%Y-%m-%d"))
    return {"x": days, "y": values, "mode": "lines", **about, **style}


def band(low: pd.Series, high: pd.Series, name: str, colour: str) -> list[Trace]:
    """Two edges, filled between them wherever both exist."""
    known = low.notna() & high.notna()
    group = {"legendgroup": name, "line": {"color": colour, "width": 1}}
    edges = [
        trace(low, name, colour, **group),
        trace(high, name, colour, showlegend=False, **group),
    ]
    fills = []
    for _, days in known[known].groupby((~known).cumsum()):
        outline = pd.concat([low[days.index], high[days.index][::-1]])
        style = {"fill": "toself", "fillcolor": f"{colour}44", "mode": "none", "hoverinfo": "skip"}
        fills.append(trace(outline, name, colour, showlegend=False, legendgroup=name, **style))
    return fills + edges


def region_charts(analysis: Analysis) -> RegionCharts:
    result, outbreak = RegionCharts(), analysis.outbreak
    if outbreak is None:
        return result
    if outbreak.cases.notna().any():
        _add_cases(result, outbreak, analysis.forecast)
    for what, colour in (("cases", RED), ("deaths", BLACK)):
        if getattr(outbreak, what).notna().any():
            _add_rates(result, outbreak, what, colour)
    if analysis.enough and outbreak.population and outbreak.cases.count() >= FEWEST_TO_SMOOTH:
        _add_r0(result, outbreak.cases, population=outbreak.population, alpha=analysis.alpha)
    if analysis.rt is not None and analysis.rt["reliable"].any():
        rt = analysis.rt[["mean", "q025", "q975"]].where(analysis.rt["reliable"])
        lines = [
            *band(rt["q025"], rt["q975"], "95% interval", GREY),
            trace(rt["mean"], "mean", BLUE),
        ]
        caption = "Reliable 12-day windows only. The interval is too narrow for large counts."
        result.charts.append(Chart("Rt", "Rt", lines, caption, threshold=True))
    return result


def _add_cases(result: RegionCharts, outbreak: Outbreak, forecast: pd.Series | None) -> None:
    running = [trace(outbreak.cases, "published", GREY, mode="markers")]
    new = [trace(outbreak.new_cases, "reported", GREY, type="bar")]
    days, period = (7, "week") if outbreak.weekly else (1, "day")
    if outbreak.cases.count() >= FEWEST_TO_SMOOTH:
        smooth = moving_average(outbreak.cases, passes=4)
        running.append(trace(smooth, "smoothed", BLUE))
        new.append(trace(days * smooth.diff(), "smoothed", BLUE))
    if forecast is not None:
        running.append(trace(forecast, "five-day forecast", RED))
    caption = "Smoothing is four passes of a seven-day mean."
    result.charts.append(Chart("Cumulative cases", "cases", running, caption))
    result.charts.append(Chart("New cases", f"cases a {period}", new))


def _add_rates(result: RegionCharts, outbreak: Outbreak, what: str, colour: str) -> None:
    totals = getattr(outbreak, what)
    if outbreak.population:
        per_million = 1e6 * totals / outbreak.population
        line = trace(per_million, what, colour, connectgaps=True)
        result.charts.append(
            Chart(f"{what.title()} per million", "cumulative, per million", [line])
        )
        if totals.count() >= FEWEST_TO_SMOOTH:
            result.compared[what] = moving_average(per_million, passes=4).diff()
    weeks, caption = getattr(outbreak, f"new_{what}"), ""
    if not outbreak.weekly:
        weeks = weekly_counts(totals.dropna()).iloc[:, 0]
        caption = "Whole weeks, from Sunday to Saturday."
    bars = trace(weeks, what, colour, type="bar")
    result.charts.append(Chart(f"Weekly {what}", f"{what} a week", [bars], caption))


def _add_r0(result: RegionCharts, cases: pd.Series, *, population: int, alpha: float) -> None:
    differential, integral, mu = (
        [method(cases, population=population, gamma=gamma, alpha=alpha) for gamma in GAMMA_RANGE]
        for method in (r0_differential, r0_integral, depletion)
    )
    result.compared["r0"] = (integral[0] + integral[1]) / 2
    result.notes = [f"r₀: {note}" for note in integral[0].attrs["notes"]]
    bands = band(differential[0], differential[1], "differential", BLUE)
    bands += band(integral[0], integral[1], "integral", RED)
    caption = "Each band spans γ from 0.119 to 0.182 a day. The last week will be revised."
    result.charts.append(Chart("r₀", "r₀", bands, caption, threshold=True))
    caption = f"Assumes {alpha:g} infections for each case. Near 1, that is too many."
    bands = band(mu[0], mu[1], "μ", GREEN)
    result.charts.append(Chart("μ, the share no longer susceptible", "share", bands, caption))


def sparkline(r0: pd.Series | None) -> str:
    """An SVG path of the last 90 days, in a box 90 wide and 30 high that spans r0 from 0 to 2."""
    points, pen = [], "M"
    for x, value in enumerate([] if r0 is None else r0.iloc[-90:].clip(0, 2)):
        if not np.isnan(value):
            points.append(f"{pen}{x} {30 - 15 * value:.1f}")
        pen = "M" if np.isnan(value) else "L"
    return "".join(points)
