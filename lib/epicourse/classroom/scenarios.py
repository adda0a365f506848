"""Scenarios of the chain to beds, as a figure, in words and as a table."""

import itertools
from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epicourse.classroom.figures import BLUE, GREEN, ORANGE, PINK, RED, UNITS, legend_above
from epicourse.language import formatted, phrase, tr
from epicourse.outlook.chain import NO_LIMIT, Scenario

BEDS_NEEDED = {"ward": phrase("ward beds needed"), "icu": phrase("ICU beds needed")}
PEAKS = {
    "ward": phrase(
        "The ward need peaks at {middle:,.0f} ({low:,.0f} to {high:,.0f}), about {day:%Y-%m-%d}."
    ),
    "icu": phrase(
        "The ICU need peaks at {middle:,.0f} ({low:,.0f} to {high:,.0f}), about {day:%Y-%m-%d}."
    ),
}
QUANTITIES = {
    "cases": "cases a day",
    "ward": "ward beds in use",
    "icu": "ICU beds in use",
    "icu_queue": "waiting for the ICU",
}
BAND = [0.05, 0.5, 0.95]


def plot_scenarios(
    scenarios: Mapping[str, Scenario], title: str, cases: str = phrase("reported cases a day")
) -> Figure:
    """Each scenario's median, with bars for its middle 50% and 90%, and its beds as a dashed line."""
    figure, axes = plt.subplots(1, 3, sharex=True, figsize=(9, 3.6))
    _draw(axes[0], {name: one.cases for name, one in scenarios.items()}, tr(cases))
    for ax, unit in zip(axes[1:], UNITS):
        needs = {name: one.need(unit) for name, one in scenarios.items()}
        _draw(ax, needs, tr(BEDS_NEEDED[unit]))
        for scenario in scenarios.values():
            beds = pd.Series(_beds(scenario, unit), scenario.cases.index)
            if beds.min() <= 3 * ax.get_ylim()[1]:
                ax.plot(beds, "k--", lw=1, drawstyle="steps-post", label=tr("beds"))
                ax.set_ylim(top=max(ax.get_ylim()[1], 1.1 * beds.min()))
    days = next(iter(scenarios.values())).cases.index
    ticks = days[:: max(1, len(days) // 3)]
    axes[0].set_xticks(ticks, [formatted(day, "%d %b") for day in ticks])
    place = title.replace("$", r"\$")
    caption = tr(
        "{place}, from {day:%Y-%m-%d}: scenarios, not predictions", place=place, day=days[0]
    )
    figure.supxlabel(caption, size=10)
    legend_above(list(axes))
    return figure


def _draw(ax: Axes, tables: Mapping[str, pd.DataFrame], title: str) -> None:
    """Bars side by side, since bands would cover each other. The axis fits the medians."""
    top, colours = 1.0, itertools.cycle((RED, BLUE, GREEN, ORANGE, PINK))
    for place, ((name, runs), colour) in enumerate(zip(tables.items(), colours)):
        low, lower, median, upper, high = np.quantile(runs, [0.05, 0.25, 0.5, 0.75, 0.95], axis=1)
        ax.plot(runs.index, median, color=colour, label=name)
        bars = np.arange(
            len(runs) - 1 - place * max(1, len(runs) // 35), 0, -max(4, len(runs) // 4)
        )
        ax.vlines(runs.index[bars], low[bars], high[bars], colour, lw=0.8, alpha=0.6)
        ax.vlines(runs.index[bars], lower[bars], upper[bars], colour, lw=3, alpha=0.6)
        top = max(top, min(high.max(), 2 * median.max()))
    ax.set(title=title, ylim=(0, 1.05 * top))


def _beds(scenario: Scenario, unit: str) -> np.ndarray:
    return scenario.assumptions.beds(unit, len(scenario.cases))


def describe_scenarios(scenarios: Mapping[str, Scenario]) -> str:
    """For each scenario and unit, the peak of the need, and the date on which the beds run out."""
    lines = []
    for name, scenario in scenarios.items():
        lines.append(tr("{name}, up to {day:%Y-%m-%d}", name=name, day=scenario.cases.index[-1]))
        for unit in UNITS:
            lines.append(f"  {_peak(scenario.need(unit), unit)}")
            lines.append(f"    {_running_out(scenario, unit)}")
    return "\n".join(lines)


def _peak(need: pd.DataFrame, unit: str) -> str:
    """The median of the runs' own peaks, and of their days."""
    low, middle, high = need.max().quantile(BAND)
    day = need.idxmax().quantile(0.5, interpolation="lower")
    return tr(PEAKS[unit], low=low, middle=middle, high=high, day=day)


def _running_out(scenario: Scenario, unit: str) -> str:
    beds, days = _beds(scenario, unit), scenario.beds_run_out(unit)
    if beds.max() == 0:
        return tr("There are no beds, so these patients must be sent elsewhere.")
    if beds.min() >= NO_LIMIT:
        return tr("The beds have no limit.")
    share = days.notna().mean()
    count = formatted(beds[0], ",.0f")
    if beds[0] != beds[-1]:
        count = tr("{first:,.0f}, then {last:,.0f}", first=beds[0], last=beds[-1])
    last_days = (days - pd.Timedelta(days=1)).fillna(scenario.cases.index[-1])
    day = last_days.quantile(0.5, interpolation="lower")
    return tr(
        "The beds ({count}) run out in {share:.0%} of runs; the median run has beds until {day:%Y-%m-%d}.",
        count=count,
        share=share,
        day=day,
    )


def scenario_table(scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """The 5%, 50% and 95% quantiles, by scenario, quantity and date."""
    tables = {
        (name, label): getattr(scenario, column).quantile(BAND, axis=1).T
        for name, scenario in scenarios.items()
        for column, label in QUANTITIES.items()
    }
    return pd.concat(tables, names=["scenario", "quantity"]).round(1)


def __getattr__(name: str) -> Any:
    """`Planner` was released here, and its own module imports this one."""
    if name == "Planner":
        from epicourse.classroom.planner import Planner

        return Planner
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
