"""A figure that follows its sliders, redrawing only what moved."""

import html
import io
from collections.abc import Callable, Sequence
from types import FunctionType
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from epicourse.classroom.figures import legend_above
from epicourse.language import tr
from epicourse_jupyter import WIDGET_VIEW

Draw = Callable[..., str | None]


def _look(label: str) -> dict[str, Any]:
    layout = {"width": "520px", "max_width": "98%"}
    return {"description": label, "style": {"description_width": "220px"}, "layout": layout}


def slider(label: str, low: float, high: float, step: float, value: float) -> widgets.Widget:
    """A slider from `low` to `high`. It gives whole numbers if all four numbers are whole."""
    if not (low <= value <= high and step > 0):
        raise ValueError(
            tr("The slider {label!r} needs low <= value <= high, and a positive step.", label=label)
        )
    span = {"min": low, "max": high, "step": step, "value": value}
    if all(isinstance(number, int) for number in span.values()):
        return widgets.IntSlider(**span, **_look(label))
    decimals = len(f"{step:.6f}".rstrip("0").partition(".")[2])
    return widgets.FloatSlider(**span, readout_format=f".{decimals}f", **_look(label))


def toggle(label: str, value: bool = False) -> widgets.Widget:
    return widgets.Checkbox(value, **_look(label))


def choice(label: str, options: Sequence[Any]) -> widgets.Widget:
    return widgets.Dropdown(options=list(options), **_look(label))


def with_sliders(figure: Figure, **controls: widgets.Widget) -> Callable[[Draw], None]:
    """Show `figure` under `controls`, and call the decorated function whenever one of them moves.

    The function takes the controls' values by name and draws on the figure's axes with ordinary
    matplotlib calls. What it drew last time is removed first; what was there before it stays.
    Text that it returns becomes the caption. Set the axis limits beforehand: they do not move.
    """
    return lambda draw: display(SliderFigure(figure, draw, controls))


class WithStill(widgets.VBox):
    """A widget whose output also holds what a reader without a kernel sees: its `still()`."""

    _ipython_display_ = None  # ipywidgets 7 has this method, and IPython would call nothing else

    def still(self) -> dict[str, Any]:
        raise NotImplementedError

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        live = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {WIDGET_VIEW: live, **self.still()}


class SliderFigure(WithStill):
    def __init__(self, figure: Figure, draw: Draw, controls: dict[str, widgets.Widget]) -> None:
        plt.close(figure)  # or the notebook would show it a second time
        self.figure, self.controls, self._draw = figure, controls, with_own_globals(draw)
        self._canvas = FigureCanvasAgg(figure)
        self._fixed = {artist for ax in figure.axes for artist in ax.get_children()}
        self._fixed_containers = {ax: list(ax.containers) for ax in figure.axes}
        self.caption = self._replot()
        legend_above(figure.axes)
        self._freeze_background()
        # A fixed shape keeps the page from jumping while a new picture loads.
        width, height = self._canvas.get_width_height()
        shape = {"width": f"{width}px", "max_width": "100%", "object_fit": "contain"}
        self.picture = widgets.Image(value=self._paint(), width=width, height=height, layout=shape)
        self.readout = widgets.HTML(html.escape(self.caption), layout={"min_height": "28px"})
        self.error: Exception | None = None
        super().__init__([*controls.values(), self.picture, self.readout])
        for control in controls.values():
            control.observe(self.update, names="value")

    def update(self, change: object = None) -> None:
        try:
            self.caption, self.error = self._replot(), None
            self.picture.value = self._paint()
        except Exception as error:  # a callback's traceback would go to a log that nobody reads
            self.caption = tr("No picture for these values. {error!r}", error=error)
            self.error = error
        self.readout.value = html.escape(self.caption)

    def _moving(self) -> list[Artist]:
        artists = (artist for ax in self.figure.axes for artist in ax.get_children())
        return sorted((a for a in artists if a not in self._fixed), key=lambda a: a.get_zorder())

    def _replot(self) -> str:
        for artist in self._moving():
            artist.remove()
        for ax in self.figure.axes:
            ax.containers[:] = self._fixed_containers[ax]
            ax.set_prop_cycle(None)  # so that each line keeps its colour
        return self._draw(**{name: control.value for name, control in self.controls.items()}) or ""

    def _freeze_background(self) -> None:
        for artist in self._moving():
            artist.set_animated(True)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(self.figure.bbox)
        for ax in self.figure.axes:
            ax.set_autoscale_on(False)

    def _paint(self) -> bytes:
        self._canvas.restore_region(self._background)
        for artist in self._moving():
            self.figure.draw_artist(artist)
        pixels = Image.frombuffer(
            "RGBA", self._canvas.get_width_height(), self._canvas.buffer_rgba()
        )
        png = io.BytesIO()
        pixels.convert("RGB").save(png, "png", compress_level=1)
        return png.getvalue()

    def still(self) -> dict[str, Any]:
        return {"image/png": bytes(self.picture.value), "text/plain": self.caption}


def with_own_globals(draw: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of `draw` that keeps the notebook's names as they are now.

    Later cells reuse names such as `ax` and `N`, which would otherwise change an earlier slider.
    """
    live = draw.__globals__
    frozen = dict(live)

    def rebound(function: Any) -> FunctionType:
        rest = function.__name__, function.__defaults__, function.__closure__
        copy = FunctionType(function.__code__, frozen, *rest)
        copy.__kwdefaults__ = function.__kwdefaults__
        return copy

    for name, value in live.items():
        if isinstance(value, FunctionType) and value.__globals__ is live:
            frozen[name] = rebound(value)
    return rebound(draw)
