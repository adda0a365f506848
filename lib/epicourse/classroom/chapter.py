"""What every chapter does first: take on the course's look, and own up to any stand-in data."""

import html
from typing import Any

import matplotlib.pyplot as plt
from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from epicourse.classroom.figures import use_style
from epicourse.classroom.history import STAND_IN, STATUS
from epicourse.data import stand_in as stand_in_data
from epicourse.language import ENGLISH, NO_BREAK_SPACE, phrase, set_language, tr
from epicourse_jupyter import hide_tracebacks_of_checks

STAND_IN_HEADLINE = phrase("SIMULATED DATA: the numbers and figures below will not match the text.")
STAND_IN_MARK = phrase("SIMULATED DATA")

_last_announced_cell: int | None = None


def start_chapter(*, stand_in: bool = False, language: str = ENGLISH) -> None:
    """Style the figures, and set the language of the library's sentences.

    With `stand_in`, data that cannot be had is replaced by a simulation.
    """
    # Python prints a decimal point on the same page, so a point must not also mark thousands.
    set_language(language, thousands=NO_BREAK_SPACE)
    use_style()
    if (shell := get_ipython()) is not None:
        # The layout is tight already, and cropping would draw every figure a second time.
        shell.run_line_magic("config", "InlineBackend.print_figure_kwargs = {'bbox_inches': None}")
        hide_tracebacks_of_checks(shell)
    stand_in_data.allow(_announce if stand_in else None)


def mark_as_simulated(figure: Figure) -> None:
    mark = figure.text(0.5, 0.5, tr(STAND_IN_MARK), ha="center", va="center", in_layout=False)
    mark.set(size=28, color="#D55E00", alpha=0.25, rotation=12, weight="bold")


def _mark_numbers(cell: Any) -> None:
    """A table or printed number may bear a real place's name, so say again what it comes from."""
    if hasattr(cell.result, "to_html") or (cell.info and "print(" in cell.info.raw_cell):
        label = f'<small style="color: #D55E00"><b>{tr(STAND_IN_MARK)}</b></small>'
        display({"text/plain": tr(STAND_IN_MARK), "text/html": label}, raw=True)


def _announce(reason: str) -> None:
    """Show a banner, once in a cell, and mark every figure and table made from now on."""
    global _last_announced_cell
    plt.rcParams["figure.hooks"] = [f"{__name__}:mark_as_simulated"]
    shell = get_ipython()
    if shell is not None:
        if shell.execution_count == _last_announced_cell:
            return
        if _last_announced_cell is None:
            shell.events.register("post_run_cell", _mark_numbers)
        _last_announced_cell = shell.execution_count
    headline = tr(STAND_IN_HEADLINE)
    remedy = tr("Then restart the kernel. If you started offline, start the course again.")
    advice = f"{reason} {remedy}"
    banner = (
        '<div role="alert" style="border-left: 6px solid #D55E00; background: #D55E0022; '
        f'padding: 0.7em"><b>{headline}</b><br>{html.escape(advice)}</div>'
    )
    if shell is None:
        print(headline, advice)
    else:
        shown = {"text/plain": f"{headline} {advice}", "text/html": banner}
        display(shown, raw=True, metadata={STATUS: STAND_IN})
