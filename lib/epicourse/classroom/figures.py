"""The course's palette and the figures that many chapters draw."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib import dates, units
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch
from matplotlib.rcsetup import cycler

from epicourse.language import formatted, phrase, tr

Point = tuple[float, float]

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, RED = "#0072B2", "#E69F00", "#D55E00"
GREEN, PINK, SKY = "#009E73", "#CC79A7", "#56B4E9"
COLOURS = {
    "S": BLUE, "E": ORANGE, "I": RED, "R": GREEN, "D": "#000000",
    "H": SKY, "ward": SKY, "icu": PINK, "data": "#8C8C8C",
}  # fmt: skip
NAMES = {
    "S": phrase("susceptible"), "E": phrase("exposed"), "I": phrase("infectious"),
    "R": phrase("removed"), "D": phrase("dead"), "H": phrase("in hospital"),
}  # fmt: skip
UNITS = {"ward": phrase("ward"), "icu": phrase("ICU")}
STYLE: dict[Any, Any] = {
    "figure.figsize": (8, 3.4),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PINK, SKY, "#000000"]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.formatter.limits": (-5, 8),
    "axes.formatter.useoffset": False,
    "grid.color": "#EBEBEB",
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


class _LocalDates(dates.ConciseDateFormatter):
    """strftime names a month in English, or in the machine's language. A chapter has its own."""

    def format_ticks(self, values: Any) -> list[str]:
        return [
            label.replace(day.strftime("%b"), formatted(day, "%b"))
            for label, day in zip(super().format_ticks(values), dates.num2date(values))
        ]


class _FewDates(dates.ConciseDateConverter):
    """Date axes with few enough ticks to stay readable on a half-width plot."""

    @staticmethod
    def axisinfo(unit: Any, axis: Any) -> Any:
        locator = dates.AutoDateLocator(minticks=3, maxticks=9)
        formatter = _LocalDates(locator, offset_formats=["", *["%Y"] * 5])
        formatter.formats[2], formatter.zero_formats[2] = "%d %b", "%d %b"
        return units.AxisInfo(majloc=locator, majfmt=formatter)


def use_style() -> None:
    # Under matplotlib 3.8, Jupyter shows no figure in the cell that loads the backend.
    plt.switch_backend(plt.get_backend())
    plt.rcParams.update(STYLE)
    for kind in (np.datetime64, datetime.date, datetime.datetime):
        units.registry[kind] = _FewDates()


def plot_compartments(ax: Axes, run: pd.DataFrame, **style: Any) -> None:
    """Draw each column of a model's run in its compartment's colour."""
    for letter in run:
        name = phrase("recovered") if letter == "R" and "D" in run else NAMES[letter]
        label = f"{letter}, {tr(name)}"
        ax.plot(run.index, run[letter], **{"color": COLOURS[letter], "label": label, **style})


def legend_above(axes: Sequence[Axes], columns: int = 5) -> None:
    """One legend for all of `axes`, outside them, where it can hide no data."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles))
    if entries:
        figure = axes[0].figure
        figure.legend(
            list(entries.values()), list(entries), loc="outside upper center", ncols=columns
        )


def flow_diagram(
    boxes: Mapping[str, Point], flows: Sequence[tuple[str | Point, str | Point, str]]
) -> None:
    """Boxes at (x, y), joined by labelled arrows. An arrow may also start or end at a bare point.

    A level arrow from right to left is drawn as an arc below the boxes.
    """
    ends = [end for flow in flows for end in flow[:2] if not isinstance(end, str)]
    points = np.array([*boxes.values(), *ends], dtype=float)
    _, ax = plt.subplots(layout="none")
    patches = {}
    units_of_care = {tr(name).lower(): COLOURS[unit] for unit, name in UNITS.items()}
    for name, (x, y) in boxes.items():
        compartment = name.rstrip("₁₂₃₄₅₆₇₈₉")
        colour = COLOURS.get(compartment, units_of_care.get(name.lower(), COLOURS["data"]))
        half = max(0.15, 0.04 * max(map(len, name.splitlines())))
        box = FancyBboxPatch((x - half, y - 0.13), 2 * half, 0.26, boxstyle="round,pad=0.06")
        box.set(facecolor=(colour, 0.15), edgecolor=colour, linewidth=2)
        patches[name] = ax.add_patch(box)
        ax.text(x, y, name, ha="center", va="center", size=16 if len(compartment) == 1 else 10)
    for source, target, label in flows:
        tail, head = (np.array(boxes[e] if isinstance(e, str) else e) for e in (source, target))
        across, up = np.round(head - tail, 6)
        arc = 0.25 if across < 0 and up == 0 else 0
        arrow = {"arrowstyle": "-|>", "color": "#444444", "connectionstyle": f"arc3,rad={-arc}"}
        clipping = {"patchA": patches.get(str(source)), "patchB": patches.get(str(target))}
        ax.annotate("", tuple(head), tuple(tail), arrowprops={**arrow, **clipping})
        x, y = (tail + head) / 2 + (0, arc * across / 2)
        points = np.vstack([points, (x, y)])
        if across == 0:
            ax.text(x + 0.06, y, label, ha="left", va="center", size=11)
        else:
            side, align = (-1 if arc or up < 0 else 1), ("center" if up == 0 else "right")
            level = "bottom" if side > 0 else "top"
            ax.text(x + 0.1 * (up != 0), y + 0.05 * side, label, ha=align, va=level, size=11)
    low, high = points.min(axis=0) - (0.5, 0.25), points.max(axis=0) + (0.5, 0.25)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), position=(0, 0, 1, 1))
    ax.axis("off")
    plt.gcf().set_size_inches((high - low) * min(1.3, 8 / (high - low)[0]))


def plot_fan(ax: Axes, runs: pd.DataFrame, **style: Any) -> None:
    """The median of many runs (one in each column), with their middle 50% and 90%."""
    low, lower, median, upper, high = np.quantile(runs, [0.05, 0.25, 0.5, 0.75, 0.95], axis=1)
    (line,) = ax.plot(runs.index, median, **style)
    for bottom, top in ((low, high), (lower, upper)):
        ax.fill_between(runs.index, bottom, top, color=line.get_color(), alpha=0.18, lw=0)
