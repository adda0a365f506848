"""A map of Brazil's states."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from epicourse.data.boundaries import Outlines
from epicourse.language import tr

BLANK, BORDER = "#F4F4F4", "#777777"


def plot_states(
    ax: Axes,
    outlines: Outlines,
    values: "pd.Series[float] | None" = None,
    *,
    limits: tuple[float, float] | None = None,
    colours: str = "Oranges",
) -> None:
    """Draw the states of `load_outlines()`, with longitude as x and latitude as y.

    With `values`, indexed by abbreviation, each state is coloured on a scale between `limits`.
    A state with no value is left blank.
    """
    known = pd.Series(dtype=float) if values is None else values.reindex(list(outlines)).dropna()
    if values is not None and known.empty:
        raise ValueError(
            tr('No value belongs to a state. Index them by abbreviation, such as "SP".')
        )
    scale = ScalarMappable(Normalize(*(limits or (known.min(), known.max()))), colours)
    # The widest first, so that Goiás does not hide the Distrito Federal.
    for state in sorted(outlines, key=lambda state: -np.ptp(np.vstack(outlines[state])[:, 0])):
        fill: Any = scale.to_rgba(known[state]) if state in known else BLANK
        # The fill covers the lines between a state's rings, and leaves the line around them.
        for colour, width in ((BORDER, 1.4), (fill, 0.5)):
            ax.add_collection(PolyCollection(outlines[state], color=colour, linewidth=width))
    ax.set(xlim=(-74.5, -34), ylim=(-34.5, 6), aspect="equal")
    ax.axis("off")
    if values is not None:
        ax.figure.colorbar(scale, ax=ax, shrink=0.7)
