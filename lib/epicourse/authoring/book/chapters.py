"""A lesson as a page of the book: no checks, described figures, and a word on each slider."""

import copy
import re

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from epicourse.authoring.book.descriptions import control_labels, describe_figure, is_figure
from epicourse.authoring.book.editions import linked_within_book
from epicourse.authoring.book.repository import Repository
from epicourse.authoring.lessons import tagged
from epicourse.authoring.plain_text import plain
from epicourse.language import phrase, tr
from epicourse_jupyter import WIDGET_VIEW

LINK = '<a href="{to}">{words}</a>'
DOWNLOAD = '<a href="../download/{name}" download>{words}</a>'
STILL_FORM = phrase("This is a still picture. The notebook has a form here{controls}.")
STILL_SLIDERS = phrase("This is a still picture. The notebook has sliders here{controls}.")
RUN_IT = phrase(
    "To change the values, [get the course](#get-the-course), open {link} and run its cells."
)
RUN_IT_IN_COLAB = phrase(
    "To change the values, run it [in Colab]({colab}), or [get the course](#get-the-course), "
    "open {link} and run its cells."
)
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def as_page(lesson: NotebookNode, name: str, repository: Repository | None = None) -> NotebookNode:
    kept = [copy.deepcopy(cell) for cell in lesson.cells if not tagged(cell, "check")]
    cells = []
    for place, cell in enumerate(kept):
        if cell.cell_type == "markdown":
            cells.append(new_markdown_cell(_as_myst(cell.source)))
        elif cell.cell_type == "code":
            cells += _with_descriptions(kept, place)
            if tagged(cell, "slider") or tagged(cell, "form"):
                cells.append(new_markdown_cell(_how_to_run(cell, name, repository)))
    _offer_links(cells, name, repository)
    for place, cell in enumerate(cells):
        cell.id = f"cell-{place}"  # a random one would change the site at every build
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    return new_notebook(cells=cells, metadata=from_dict(metadata))


def _as_myst(markdown: str) -> str:
    """Jupyter takes `$$` anywhere; MyST wants a formula of several lines set apart."""
    apart = re.sub(r"^(\$\$(?:(?!\$\$).)+\$\$)$", r"\n\1\n", markdown, flags=re.M | re.S)
    apart = re.sub(r"(?<=\S)\n(?=\*\*)", "\n\n", apart)  # the lines of a chapter's opening
    return linked_within_book(apart)


def _with_descriptions(cells: list[NotebookNode], place: int) -> list[NotebookNode]:
    """myst-nb takes one description for a cell, so each further figure gets a cell of its own."""
    cell = cells[place]
    figures = sum(map(is_figure, cell.outputs))
    parts, seen = [new_code_cell(cell.source)], 0
    for output in cell.outputs:
        shown = output.get("data", {})
        is_control = shown.pop(WIDGET_VIEW, None) or tagged(cell, "slider") or tagged(cell, "form")
        if is_figure(output):
            if seen:
                parts.append(new_code_cell(metadata={"tags": ["remove-input"]}))
            seen += 1
            count = (
                tr("Figure {seen} of {figures}.", seen=seen, figures=figures) + " "
                if figures > 1
                else ""
            )
            parts[-1].metadata["mystnb"] = {"image": {"alt": count + describe_figure(cells, place)}}
        parts[-1].outputs.append(output)
        caption = shown.get("text/plain", "")
        if is_figure(output) and is_control and caption and not caption.startswith("<Figure"):
            parts[-1].outputs.append(
                from_dict({"output_type": "stream", "name": "stdout", "text": f"{caption}\n"})
            )
    return parts


def _how_to_run(cell: NotebookNode, name: str, repository: Repository | None) -> str:
    labels = "; ".join(control_labels(cell.source))
    still = STILL_FORM if tagged(cell, "form") else STILL_SLIDERS
    controls = re.sub(r"([*_$<\[`])", r"\\\1", f" ({labels})" if labels else "")
    link = DOWNLOAD.format(name=name, words=tr("this notebook"))
    how = tr(RUN_IT, link=link)
    if repository:
        how = tr(RUN_IT_IN_COLAB, link=link, colab=repository.colab(name))
    return f"````{{container}} still-picture\n{tr(still, controls=controls)} {how}\n````"


def _offer_links(cells: list[NotebookNode], name: str, repository: Repository | None) -> None:
    links = [DOWNLOAD.format(name=name, words=tr("Download this chapter as a notebook"))]
    if repository:
        links.append(LINK.format(to=repository.colab(name), words=tr("Open in Colab")))
        links.append(LINK.format(to=repository.binder(name), words=tr("Open in Binder")))
    links.append(LINK.format(to="../index.html#get-the-course", words=tr("Get the course")))
    line = f'<p class="download-notebook">{" · ".join(links)}</p>'
    for cell in cells:
        if cell.cell_type == "markdown" and (title := re.search(r"^# .*$", cell.source, re.M)):
            before, after = cell.source[: title.start()], cell.source[title.end() :]
            words = plain(title[0])  # it also appears in tabs and in search, which show no formula
            cell.source = f"{before}{words}\n\n{line}\n{after}"
            return
    raise ValueError(
        tr("{name} has no title. Begin it with a heading such as `# 22. My chapter`.", name=name)
    )
