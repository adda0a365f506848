"""Describe a figure for a screen reader, from its code's labels and the prose around it."""

import ast
import re
from collections.abc import Iterable

from nbformat import NotebookNode

from epicourse.authoring.lessons import tagged
from epicourse.authoring.plain_text import plain
from epicourse.language import phrase, tr

CONTROLS = ("slider", "toggle", "choice", "number")
ENOUGH_PROSE = 160  # characters; whole sentences are taken until there are this many
DIAGRAM = phrase('Flow diagram in the section "{heading}".')
CHART = phrase('Chart in the section "{heading}".')
ARROW = phrase("from {tail} to {head}")
LABELLED_ARROW = phrase("from {tail} to {head}, marked {label}")
DRAWN_BY = {
    "plot_compartments": phrase("a curve for each compartment"),
    "plot_fan": phrase("the median of many runs, with bands for their spread"),
    "hist": phrase("a histogram"),
    "bar": phrase("bars"),
    "barh": phrase("bars"),
    "contour": phrase("contour lines"),
    "contourf": phrase("a map of colours"),
    "imshow": phrase("a map of colours"),
    "pcolormesh": phrase("a map of colours"),
}


def is_figure(output: NotebookNode) -> bool:
    return any(kind.startswith("image/") for kind in output.get("data", {}))


def describe_figure(cells: list[NotebookNode], place: int) -> str:
    calls = _calls(_parsed(cells[place].source))
    calls += _calls_of_helpers(calls, cells[:place])
    is_diagram = any(_name(call) == "flow_diagram" for call in calls)
    subject = tr(DIAGRAM if is_diagram else CHART, heading=_heading_above(cells[:place]))
    if arrows := _arrows(calls):
        return " ".join([subject, tr("Arrows: {arrows}.", arrows="; ".join(arrows))])
    series = [*_texts(calls, "label"), *(tr(DRAWN_BY.get(_name(call), "")) for call in calls)]
    facts = {
        tr("Title"): _texts(calls, "title", "suptitle"),
        tr("Vertical axis"): _texts(calls, "ylabel", "supylabel"),
        tr("Horizontal axis"): _texts(calls, "xlabel", "supxlabel"),
        tr("It shows"): _distinct(series),
    }
    sentences = [f"{what}: {'; '.join(texts)}." for what, texts in facts.items() if texts]
    if not sentences:  # the library drew it, and says in print what it found
        sentences = [_opening(_printed(cells[place]))]
    prose = _prose_after(cells[place + 1 :]) or _prose_before(cells[:place])
    return " ".join(filter(None, [subject, *sentences, prose]))


def control_labels(source: str) -> list[str]:
    return _distinct(
        _text(c.args[0]) for c in _calls(_parsed(source)) if _name(c) in CONTROLS and c.args
    )


def _parsed(source: str) -> ast.Module:
    try:
        return ast.parse(source)
    except SyntaxError:  # a cell with one of IPython's magics
        return ast.parse("")


def _calls(code: ast.AST) -> list[ast.Call]:
    calls = [node for node in ast.walk(code) if isinstance(node, ast.Call)]
    return sorted(calls, key=lambda call: (call.lineno, call.col_offset))


def _calls_of_helpers(calls: list[ast.Call], earlier: list[NotebookNode]) -> list[ast.Call]:
    """A function from an earlier cell may be what labels the axes."""
    code = (s for cell in earlier if cell.cell_type == "code" for s in _parsed(cell.source).body)
    helpers = {s.name: s for s in code if isinstance(s, ast.FunctionDef)}
    used = _distinct(call.func.id for call in calls if isinstance(call.func, ast.Name))
    return [call for name in used if name in helpers for call in _calls(helpers[name])]


def _printed(cell: NotebookNode) -> str:
    return " ".join(" ".join(output.get("text", "") for output in cell.outputs).split())


def _name(call: ast.Call) -> str:
    return str(getattr(call.func, "attr", getattr(call.func, "id", "")))


def _texts(calls: list[ast.Call], *words: str) -> list[str]:
    """What is given as `title=...`, to `set_title(...)` or to `title(...)`, for each word."""
    found = []
    for call in calls:
        found += [_text(keyword.value) for keyword in call.keywords if keyword.arg in words]
        if _name(call).removeprefix("set_") in words and call.args:
            found.append(_text(call.args[0]))
    return _distinct(found)


def _text(node: ast.expr) -> str:
    """A literal's words. A value that is only known when the cell runs cannot be given."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return plain(node.value)
    if isinstance(node, ast.JoinedStr):
        pieces = [str(p.value) if isinstance(p, ast.Constant) else "…" for p in node.values]
        text = plain("".join(pieces))
        return text if re.search(r"[^\W\d]", text) else ""
    return ""


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


def _arrows(calls: list[ast.Call]) -> list[str]:
    arrows = []
    for call in (call for call in calls if _name(call) == "flow_diagram"):
        for node in ast.walk(call):
            match node:
                case ast.Tuple(elts=[start, end, label]) if _text(start) or _text(end):
                    tail, head = (_text(box) or tr("outside") for box in (start, end))
                    arrow = LABELLED_ARROW if _text(label) else ARROW
                    arrows.append(tr(arrow, tail=tail, head=head, label=_text(label)))
    return arrows


def _heading_above(cells: list[NotebookNode]) -> str:
    prose = "\n".join(
        c.source for c in cells if c.cell_type == "markdown" and not tagged(c, "solution")
    )
    headings = re.findall(r"^#+ (.*)$", re.sub(r"```.*?```", "", prose, flags=re.S), re.M)
    return plain(headings[-1]) if headings else ""


def _prose_after(cells: list[NotebookNode]) -> str:
    """The opening of the next text, unless another figure or section comes first."""
    for cell in cells:
        if any(map(is_figure, cell.get("outputs", []))) or tagged(cell, "exercise"):
            break
        if cell.cell_type == "markdown":
            section = re.split(r"^#+ ", cell.source, flags=re.M)[0]
            return _opening(next(iter(_paragraphs(section)), ""))
    return ""


def _prose_before(cells: list[NotebookNode]) -> str:
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    paragraphs = _paragraphs(texts[-1]) if texts else []
    return _opening(paragraphs[-1]) if paragraphs else ""


def _paragraphs(markdown: str) -> list[str]:
    blocks = (block.strip() for block in re.split(r"\n\s*\n", markdown))
    prose = (b for b in blocks if b and not b.startswith(("#", "$$", "|", "<", "```")))
    return [plain(re.sub(r"^(- |> |\d+\. )", "", block, flags=re.M)) for block in prose]


def _opening(paragraph: str) -> str:
    taken = ""
    for sentence in re.split(r"(?<=[.?!])(?<!al\.) (?=[^a-z])", paragraph):
        if len(taken) >= ENOUGH_PROSE or (taken and sentence.endswith(":")):
            break
        taken = f"{taken} {sentence}".strip()
    return taken
