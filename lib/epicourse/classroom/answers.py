"""Show the answer about a reader's own place."""

import textwrap

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from epicourse.classroom.figures import BLUE, COLOURS, legend_above
from epicourse.hometown.answer import Answer, Chart
from epicourse.language import tr

WIDTH = 88


def wrapped(sentences: list[str]) -> str:
    """Lines that fit the page. A call that is offered for copying stays on one line."""
    lines = "\n".join(sentences).splitlines()
    return "\n".join(
        line if line.startswith("  ") else textwrap.fill(line, WIDTH) for line in lines
    )


def show(answer: Answer) -> None:
    """Print an answer's sentences, and draw its charts side by side."""
    print(wrapped(answer.sentences))
    if not answer.charts:
        return
    _, axes = plt.subplots(1, len(answer.charts), sharex=True, squeeze=False)
    for ax, chart in zip(axes[0], answer.charts):
        _draw(ax, chart)
    axes[0, 0].set_title(str(answer.place).replace("$", r"\$"))
    legend_above(list(axes[0]))
    plt.show()


def _draw(ax: Axes, chart: Chart) -> None:
    if chart.counts is not None:
        ax.plot(chart.counts, color=COLOURS["data"], lw=2.5, label=tr("reported, seven-day mean"))
    if len(chart.line):
        ax.plot(chart.line, color=BLUE, label=chart.line_name)
    if chart.low is not None and chart.high is not None:
        ax.fill_between(chart.low.index, chart.low, chart.high, color=BLUE, alpha=0.2, lw=0)
    top = None
    if chart.reference is not None:
        ax.axhline(chart.reference, color="black", lw=1)
        top = 1.2 * max(2, chart.line.quantile(0.95))  # a wild start must not flatten the rest
    ax.set(ylabel=chart.label, ylim=(0, top))
