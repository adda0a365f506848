"""Controls with a button, for work that is too slow to follow a slider."""

import base64
import html
import io
from collections.abc import Callable, Collection, Mapping
from types import FunctionType
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
from IPython.display import DisplayHandle, display
from matplotlib.figure import Figure

from epicourse.classroom.interactive import WithStill, with_own_globals
from epicourse.classroom.number_box import NumberBox
from epicourse.language import tr

Work = Callable[..., tuple[Figure | None, str]]


def number(label: str, value: float) -> widgets.Widget:
    """A box to type a number into. It takes whole numbers only if `value` is one."""
    return NumberBox(label, value, whole=isinstance(value, int))


def with_button(**controls: widgets.Widget) -> Callable[[Work], None]:
    """Run the decorated function now, and again at each press. It returns a figure and a text."""
    return lambda work: Form(work, controls).show()


class Form(WithStill):
    def __init__(
        self,
        work: Work,
        controls: Mapping[str, widgets.Widget],
        folded: Collection[str] = (),
        on_refusal: Callable[[], None] = lambda: None,
    ) -> None:
        self.controls, self._on_refusal = controls, on_refusal
        self._output: DisplayHandle | None = None
        self._work = with_own_globals(work) if isinstance(work, FunctionType) else work
        self.button = widgets.Button(description=tr("Run"), button_style="primary")
        unstretched = {"max_width": "100%", "object_fit": "contain", "align_self": "flex-start"}
        self.picture = widgets.Image(layout=unstretched)
        self.readout, self.caption = widgets.HTML(), ""
        self.error: Exception | None = None
        shown = [control for name, control in controls.items() if name not in folded]
        if folded:
            rest = widgets.VBox([controls[name] for name in folded])
            fold = widgets.Accordion([rest], selected_index=None)  # ipywidgets 7 would open it
            fold.set_title(0, tr("The model's assumptions"))
            shown.append(fold)
        super().__init__([*shown, self.button, self.readout, self.picture])
        self.button.on_click(self.update)
        self.update()
        if self.error:
            raise self.error

    def show(self) -> None:
        self._output = display(self, display_id=True)

    def update(self, button: object = None) -> None:
        self.button.disabled, self.button.description = True, tr("Working...")
        figure, self.error = None, None
        try:
            figure, self.caption = self._work(**self._values())
        except Exception as error:  # shown on the page, since a callback has no cell to fail in
            self.caption = tr("No result for these values. {error}", error=error)
            self.error = error
            self._on_refusal()
        finally:
            self.button.disabled, self.button.description = False, tr("Run")
        png = io.BytesIO()
        if figure is not None:
            figure.savefig(png, format="png")
            plt.close(figure)
        self.picture.value, self.picture.layout.display = png.getvalue(), None if figure else "none"
        self.readout.value = _as_html(self.caption)
        if self._output is not None:  # so that a saved notebook has this result, not the first
            self._output.update(self)

    def _values(self) -> dict[str, Any]:
        return {
            name: control.checked() if isinstance(control, NumberBox) else control.value
            for name, control in self.controls.items()
        }

    def still(self) -> dict[str, Any]:
        png = bytes(self.picture.value)
        still: dict[str, Any] = {"image/png": png} if png else {}
        if png and self._output is not None:  # a reopened notebook shows only one of these forms
            picture = f'<img src="data:image/png;base64,{base64.b64encode(png).decode()}">'
            still["text/html"] = self.readout.value + picture
        return {**still, "text/plain": self.caption}


def _as_html(text: str) -> str:
    return f'<div style="line-height: 1.5; white-space: pre-wrap">{html.escape(text)}</div>'
