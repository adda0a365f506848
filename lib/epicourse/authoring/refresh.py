"""Run a lesson and store its outputs, in a form that does not change unless the lesson does."""

import copy
import logging
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from epicourse.authoring.lessons import as_bytes, parse
from epicourse.authoring.statuses import status_of
from epicourse.classroom.history import STAND_IN
from epicourse.files import replacing
from epicourse.language import tr
from epicourse_jupyter import WIDGET_VIEW

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# Cell metadata that an author sets. The rest is timing, scrolling and the like.
KEPT_METADATA = ("tags", "jupyter", "slideshow", "english")
KERNEL_OPTIONS = [
    "--IPKernelApp.log_level=CRITICAL",  # a kernel that is shut down logs that as an error
    "--IPKernelApp.exec_lines=__import__('os').environ.update("
    "MPLBACKEND='module://matplotlib_inline.backend_inline')",  # any other shows no figure
]
# Jupyter closes each figure that it shows, so one that is still open was never shown.
LAST_CELL = """
import sys
import numpy
pyplot = sys.modules.get("matplotlib.pyplot")
print(len(pyplot.get_fignums()) if pyplot else 0, numpy.__version__)
"""


def execute(
    lesson: NotebookNode, name: str, parameters: dict[str, Any] | None = None
) -> NotebookNode:
    """Run a copy of a notebook through papermill, in an empty folder."""
    import papermill  # of the extra `lab`, which marking does without

    logging.getLogger("papermill").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source = Path(folder) / "lesson.ipynb"
        nbformat.write(lesson, source)
        try:
            return papermill.execute_notebook(
                source,
                None,
                parameters,
                kernel_name="python3",
                progress_bar=False,
                cwd=folder,
                extra_arguments=KERNEL_OPTIONS,
                shutdown_kernel="immediate",  # an orderly exit takes half a second
            )
        except papermill.PapermillExecutionError as error:
            opening = error.source.strip().splitlines()[0]
            cause = f"{error.ename}: {error.evalue}"
            raise ValueError(
                tr(
                    "{name} failed in code cell {number}, which begins {opening!r}. {error}",
                    name=name,
                    number=error.exec_count,
                    opening=opening,
                    error=cause,
                )
            ) from None


def used_stand_in(notebook: NotebookNode) -> bool:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return any(status_of(output) == STAND_IN for output in outputs)


def numpy_of(lesson: NotebookNode) -> str:
    """The version of NumPy that gave the stored outputs, or "" if none is on record."""
    return str(lesson.metadata.get("epicourse", {}).get("numpy", ""))


def refresh(path: Path) -> bool:
    """Store fresh outputs in a lesson, and say whether it changed. A failure leaves it alone."""
    before = path.read_bytes()
    lesson = parse(before, path.name)
    probed = copy.deepcopy(lesson)
    probed.cells.append(new_code_cell(LAST_CELL))
    executed = execute(probed, path.name)
    unshown, numpy = _tidy(executed.cells.pop().outputs)[0].text.split()
    if used_stand_in(executed):
        raise ValueError(
            tr(
                "{name} ran on simulated data, so its outputs were not stored. "
                "Get the real data with `epicourse data`.",
                name=path.name,
            )
        )
    _require_figures(lesson, executed, int(unshown), path.name)
    stored = _with_outputs(lesson, executed)
    # Outputs that another NumPy gives again are still those of the version on record.
    is_same = stored.cells == lesson.cells
    stored.metadata.epicourse = {"numpy": (is_same and numpy_of(lesson)) or numpy}
    after = as_bytes(stored)
    if path.read_bytes() != before:
        raise ValueError(
            tr("{name} was edited while it ran. The edit is kept; refresh again.", name=path.name)
        )
    if after != before:
        with replacing(path) as scratch:
            scratch.write_bytes(after)
    return after != before


def _require_figures(lesson: NotebookNode, executed: NotebookNode, unshown: int, name: str) -> None:
    if unshown:
        raise ValueError(
            tr(
                "{name} drew {count} figure(s) that were not shown, so its outputs were not stored. "
                "Remove whatever chooses matplotlib's backend, such as matplotlib.use.",
                name=name,
                count=unshown,
            )
        )
    for stored, run in zip(lesson.cells, executed.cells):
        if _has_figure(stored) and not _has_figure(run):
            raise ValueError(
                tr(
                    "{name} would lose the figure of code cell {number}, so its outputs "
                    "were not stored. If you meant to remove it, clear that cell's output and save.",
                    name=name,
                    number=run.execution_count,
                )
            )


def _has_figure(cell: NotebookNode) -> bool:
    kinds = (kind for output in cell.get("outputs", []) for kind in output.get("data", {}))
    return any(kind.startswith("image/") for kind in kinds)


def _with_outputs(lesson: NotebookNode, executed: NotebookNode) -> NotebookNode:
    stored = copy.deepcopy(lesson)
    stored.metadata = nbformat.from_dict(METADATA)
    for cell, run in zip(stored.cells, executed.cells, strict=True):
        kept = {key: cell.metadata[key] for key in KEPT_METADATA if cell.metadata.get(key)}
        cell.metadata = nbformat.from_dict(kept)
        if cell.cell_type == "code":
            cell.execution_count, cell.outputs = run.execution_count, _tidy(run.outputs)
    return stored


def _tidy(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join printed text that arrived in pieces, and keep only a slider's still picture."""
    tidy: list[NotebookNode] = []
    for output in outputs:
        output.get("data", {}).pop(WIDGET_VIEW, None)
        if output.output_type == "stream" and tidy and tidy[-1].get("name") == output.name:
            tidy[-1].text += output.text
        else:
            tidy.append(output)
    return tidy
