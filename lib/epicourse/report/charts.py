"""The report's charts, as the plain data that Plotly's script draws in the browser."""

import html
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from epicourse.analysis import history
from epicourse.analysis.findings import Findings, Refusal
from epicourse.analysis.table import Values
from epicourse.counts.outbreak import Outbreak
from epicourse.counts.series import by_day
from epicourse.estimate import depletion, r0_differential, r0_integral
from epicourse.estimate.filters import filtered
from epicourse.language import phrase, tr
from epicourse.report.analysis import Analysis

BLUE, RED, GREEN, GREY, BLACK = "#0072B2", "#D55E00", "#009E73", "#A6A6A6", "#222222"
PALE = "#DDDDDD"
FEWEST_TO_SMOOTH = 7  # days
Trace = dict[str, Any]


@dataclass(frozen=True)
class Words:
    """For the charts that cases and deaths both have."""

    name: str
    weekly: str
    a_week: str
    as_given: str
    added_up: str
    per_million: str
    all_so_far: str


WORDS = {
    "cases": Words(
        name=phrase("cases"),
        weekly=phrase("Weekly cases"),
        a_week=phrase("cases a week"),
        as_given=phrase("Each bar is one week's cases, drawn on its last day."),
        added_up=phrase("Each bar is the cases of one whole week, from Sunday to Saturday."),
        per_million=phrase("Cases per million"),
        all_so_far=phrase(
            "All cases so far for each million people, to compare places of any size."
        ),
    ),
    "deaths": Words(
        name=phrase("deaths"),
        weekly=phrase("Weekly deaths"),
        a_week=phrase("deaths a week"),
        as_given=phrase("Each bar is one week's deaths, drawn on its last day."),
        added_up=phrase("Each bar is the deaths of one whole week, from Sunday to Saturday."),
        per_million=phrase("Deaths per million"),
        all_so_far=phrase(
            "All deaths so far for each million people, to compare places of any size."
        ),
    ),
}


@dataclass
class Chart:
    title: str
    unit: str
    traces: list[Trace]
    caption: str = ""
    threshold: bool = False  # a reproduction number: draw a line at 1, and keep the axis low
    leads: bool = False  # it goes at the top of its page, above Saa's analysis
    top: float | None = None  # the axis goes no higher


@dataclass
class RegionCharts:
    charts: list[Chart] = field(default_factory=list)
    compared: dict[str, pd.Series] = field(default_factory=dict)  # its line in each comparison


def trace(series: pd.Series, name: str, colour: str, **style: Any) -> Trace:
    values = [None if math.isnan(value) else value for value in series.to_numpy().round(3).tolist()]
    # Plotly reads a little HTML in names, so a name from a user's file is escaped.
    about = {"name": html.escape(name), "marker": {"color": colour}, "line": {"color": colour}}
    days = np.datetime_as_string(series.index.to_numpy(), unit="D").tolist()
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
    for start, end in np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2):
        outline = pd.concat([low.iloc[start:end], high.iloc[start:end][::-1]])
        style = {"fill": "toself", "fillcolor": f"{colour}44", "mode": "none", "hoverinfo": "skip"}
        fills.append(trace(outline, name, colour, showlegend=False, legendgroup=name, **style))
    return fills + edges


def region_charts(analysis: Analysis) -> RegionCharts:
    result, outbreak, found = RegionCharts(), analysis.outbreak, analysis.findings
    if outbreak is None or found is None:
        return result
    place = found.place
    if len(place.cases) and not place.is_weekly:
        result.charts.append(_daily_cases(outbreak, found))
    for what, colour in (("cases", RED), ("deaths", BLACK)):
        if getattr(outbreak, what).notna().any():
            result.charts.append(_weekly(outbreak, found, what, colour))
        if place.population and len(counts := getattr(place, what)) >= FEWEST_TO_SMOOTH:
            result.compared[what] = place.series(1e6 * _smooth(counts) / place.population)
    if analysis.rt is not None and analysis.rt["reliable"].any():
        result.charts.append(rt_chart(analysis.rt))
    if has_saas_analysis(found):
        result.charts += _totals(outbreak, found, analysis.forecast)
    if analysis.alpha:
        _add_r0(result, found, analysis.alpha)
    return result


def has_saas_analysis(found: Findings) -> bool:
    return not (isinstance(found.r0, Refusal) and found.r0.is_beside_the_point)


def _smooth(counts: Values) -> Values:
    """Counts a day, from Saa's filter on their running total."""
    return np.diff(filtered(counts.cumsum(), n=3, passes=4), prepend=np.nan).clip(min=0)


def _bars(counts: pd.Series, found: Findings, name: str, colour: str) -> list[Trace]:
    """Those that the publisher has not finished counting are pale."""
    is_complete = counts.index.isin(found.place.days)
    bars = [trace(counts[is_complete], name, colour, type="bar")]
    if not is_complete.all():
        bars.append(trace(counts[~is_complete], tr("still incomplete"), PALE, type="bar"))
    return bars


def _daily_cases(outbreak: Outbreak, found: Findings) -> Chart:
    place = found.place
    traces = _bars(outbreak.new_cases, found, tr("reported"), GREY)
    if len(place.cases) >= FEWEST_TO_SMOOTH:
        traces.append(trace(place.series(_smooth(place.cases)), tr("smoothed"), BLUE))
    caption = tr(
        "Each bar is one day's cases. The line evens out the weekends. Its end leans towards no "
        "change, and will be revised."
    )
    return Chart(tr("New cases"), tr("cases a day"), traces, caption, leads=True)


def _weekly(outbreak: Outbreak, found: Findings, what: str, colour: str) -> Chart:
    new, words = by_day(getattr(outbreak, f"new_{what}"), what), WORDS[what]
    if found.place.is_weekly:
        weeks, caption = new.dropna(), tr(words.as_given)
    else:
        at_weeks_end = new.cumsum().ffill()[new.index.day_name() == "Saturday"]
        weeks = at_weeks_end[: new.last_valid_index()].diff().dropna()
        caption = tr(words.added_up)
    bars = _bars(weeks, found, tr(words.name), colour)
    return Chart(tr(words.weekly), tr(words.a_week), bars, caption, leads=True)


def rt_chart(rt: pd.DataFrame) -> Chart:
    lines = [
        *band(rt["q025"], rt["q975"], tr("95% interval"), GREY),
        trace(rt["mean"], tr("mean"), BLUE),
    ]
    caption = tr(
        "New cases for each earlier case, over the two weeks up to each day. Above the dashed line "
        "the epidemic grows, and below it the epidemic shrinks. Where the grey band crosses that "
        "line, we cannot tell. A gap is a time with too few cases, or with faulty reports."
    )
    return Chart("Rt", "Rt", lines, caption, threshold=True, leads=True)


def _totals(outbreak: Outbreak, found: Findings, forecast: pd.Series | None) -> list[Chart]:
    place, charts = found.place, []
    totals = {what: by_day(getattr(outbreak, what), what).dropna() for what in ("cases", "deaths")}
    if len(totals["cases"]):
        running = [trace(totals["cases"], tr("published"), GREY, mode="markers")]
        if len(place.cases) >= FEWEST_TO_SMOOTH:
            smooth = filtered(place.cases.cumsum(), n=3, passes=4)
            running.append(trace(place.series(smooth), tr("smoothed"), BLUE))
        if forecast is not None:
            running.append(trace(forecast, tr("five-day forecast"), RED))
        caption = tr(
            "All cases up to each day. The steeper the line, the more new cases there are."
        )
        charts.append(Chart(tr("Cumulative cases"), tr("cases"), running, caption))
    for what, colour in (("cases", RED), ("deaths", BLACK)):
        if place.population and len(totals[what]):
            words = WORDS[what]
            line = trace(1e6 * totals[what] / place.population, tr(words.name), colour)
            charts.append(
                Chart(tr(words.per_million), tr("per million"), [line], tr(words.all_so_far))
            )
    return charts


def _add_r0(result: RegionCharts, found: Findings, alpha: float) -> None:
    differential = history.r0_band(found, r0_differential)
    integral = history.r0_band(found, r0_integral)
    result.compared["r0"] = (integral["low"] + integral["high"]) / 2
    bands = band(differential["low"], differential["high"], tr("differential"), BLUE)
    bands += band(integral["low"], integral["high"], tr("integral"), RED)
    caption = tr(
        "The people whom one case would infect if nobody were immune, estimated in two ways. Each "
        "band spans the range of infectious periods. The last nine days will be revised. A gap is "
        "a time with too few cases, or with faulty reports."
    )
    result.charts.append(Chart("r₀", "r₀", bands, caption, threshold=True))
    mu = history.saa_band(found, depletion)
    mu = mu.where((mu >= 0) & (mu <= 1))
    caption = tr(
        "The share of the people who have been infected, if there are {alpha:g} infections for "
        "each reported case. If it comes near 1, that number is too high.",
        alpha=alpha,
    )
    bands = band(mu["low"], mu["high"], "μ", GREEN)
    result.charts.append(
        Chart(tr("μ, the share no longer susceptible"), tr("share"), bands, caption)
    )


def sparkline(series: pd.Series | None, top: float | None = None) -> str:
    """An SVG path of the last 90 days, in a box 90 wide and 30 high that spans 0 to `top`.

    Without `top`, the box reaches the largest value.
    """
    if series is None:
        return ""
    recent = series.iloc[-90:]
    heights = (recent / (top or recent.max() or 1)).clip(0, 1)
    points, pen = [], "M"
    for x, height in enumerate(heights, start=90 - len(heights)):
        if not np.isnan(height):
            points.append(f"{pen}{x} {29 - 28 * height:.1f}")
        pen = "M" if np.isnan(height) else "L"
    return "".join(points)
