"""What a translation must share with its original: code, formulas, numbers and links."""

import ast
import io
import re
import tokenize
from collections import Counter
from pathlib import Path
from textwrap import dedent

from chapters.printed import parse, text_of

FENCE = re.compile(r"```(\w*)\n(.*?)```", re.DOTALL)
CODE_SPAN = re.compile(r"`([^`]+)`")
FORMULA = re.compile(r"\$\$(.+?)\$\$|(?<!\\)\$(.+?)(?<!\\)\$", re.DOTALL)
LINK = re.compile(r"\]\(((?:[^()\s]|\([^()\s]*\))+)\)|<?(https?://[^\s>]*[^\s>.,;)])")
CITATION = re.compile(r"^- .*\(\d{4}\)\. .*", re.MULTILINE)  # a title keeps its English numbers
QUOTED = re.compile(r"\"[^\"]*\"|'[^']*'")
WORDS_IN_FORMULA = re.compile(r"\\(?:text|textrm|textbf|mathrm|operatorname)\{[^{}]*\}")
ENGLISH_NUMBER = re.compile(r"\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d+(?:\.\d+)?")
BRAZILIAN_NUMBER = re.compile(r"\d{1,3}(?:\u00a0\d{3})+(?!\d)(?:,\d+)?|\d+(?:[.,]\d+)?")
# None of these is also a Portuguese word, or the name of a column that a chapter shows.
ENGLISH_WORD = re.compile(
    r"(?<![\w./-])(?:the|is|are|of|has|have|with|was|were|that|its|your|than|each|from|which|"
    r"this|days|weeks|too|few)(?![\w=(/-])",
    re.IGNORECASE,
)
NOT_TO_TRANSLATE = re.compile(r"\*[^*\n]+\*|<Figure size .*?>|The Economist")  # italics: a term

IN_ENGLISH = {
    "ARQUIVO": "FILE", "CAMINHO/DO": "PATH/TO", "CAMINHO": "PATH", "CAPÍTULO": "CHAPTER",
    "COMANDO": "COMMAND", "DONO": "OWNER", "ENDEREÇO": "ADDRESS", "ESTUDANTE": "STUDENT",
    "NOME": "NAME", "ORIGEM": "SOURCE", "PAPEL": "ROLE", "PASTA": "DIR", "PROGRAMA": "PROGRAM",
    "TÍTULO": "TITLE", "TRABALHOS": "WORK", "VALOR": "VALUE",
    "opções do JupyterLab": "JupyterLab options", "meu-curso": "my-course",
    "meu_script": "my_script", "semana-8": "week-8", "turma": "class", "novos": "more",
    "Resumo": "Recap", "Para ir além": "Going further", "Referências": "References",
}  # fmt: skip


class _WithoutWords(ast.NodeTransformer):
    def visit_Constant(self, node):
        return ast.Constant("") if isinstance(node.value, str) else node

    def visit_JoinedStr(self, node):
        parts = [part for part in node.values if not isinstance(part, ast.Constant)]
        return ast.JoinedStr([self.visit(part) for part in parts])


def skeleton(code):
    """The syntax tree, line by line, with nothing in its strings."""
    return ast.unparse(_WithoutWords().visit(ast.parse(code))).splitlines()


def words_of(code):
    """The comments, and the strings without their formats."""
    tree = ast.parse(code)
    specs = [node.format_spec for node in ast.walk(tree) if getattr(node, "format_spec", None)]
    formats = {part for spec in specs for part in spec.values}
    constants = [node for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    strings = [n.value for n in constants if isinstance(n.value, str) and n not in formats]
    tokens = tokenize.generate_tokens(io.StringIO(code).readline)
    return "\n".join([*strings, *(t.string for t in tokens if t.type == tokenize.COMMENT)])


def numbers(text, is_portuguese):
    if is_portuguese:
        found = BRAZILIAN_NUMBER.findall(text.replace("{,}", ","))
        return Counter(number.replace("\u00a0", "").replace(",", ".") for number in found)
    return Counter(number.replace(",", "") for number in ENGLISH_NUMBER.findall(text))


def formulas(text, is_portuguese):
    """A decimal comma is written {,} in TeX, and a list of such numbers takes semicolons."""
    found = Counter()
    for match in FORMULA.finditer(CODE_SPAN.sub("", text)):
        tex = WORDS_IN_FORMULA.sub("WORDS", match[1] or match[2])
        tex = re.sub(r"\\[,;! ]|\s", "", tex.replace("{,}", "." if is_portuguese else ""))
        found[tex.replace(";", ",").rstrip(".,")] += 1
    return found


def links(text, folder):
    """Where the links lead. A chapter or page of either language counts as the same."""
    found = Counter()
    for match in LINK.finditer(CODE_SPAN.sub("", text)):
        target = match[1] or match[2]
        if target.startswith("#"):
            target = "a heading of this page"
        elif not target.startswith("http"):
            path = (folder / target.partition("#")[0]).resolve()
            name = path.name[:2] if path.suffix == ".ipynb" else path.name.replace(".pt-BR", "")
            target = Path(*(part for part in path.parent.parts if part != "pt-BR"), name)
        found[str(target)] += 1
    return found


def plain_prose(text):
    return LINK.sub("", FORMULA.sub(" ", CODE_SPAN.sub(" ", FENCE.sub("", text))))


def names_in(text):
    """A chapter's file counts by its number, and a placeholder or an example by its English."""

    def in_english(span):
        span = re.sub(r"(?:pt-BR/)?(\d\d)-[a-z-]+?(-v\d)?\.ipynb", r"\1\2.ipynb", span)
        span = span.replace("docs/pt-BR/", "docs/")
        return re.sub(rf"\b(?:{'|'.join(IN_ENGLISH)})\b", lambda word: IN_ENGLISH[word[0]], span)

    spans = (QUOTED.sub('""', " ".join(span.split())) for span in CODE_SPAN.findall(text))
    return {in_english(span) for span in spans}


def _unlike(what, english, portuguese):
    lost, added = english - portuguese, portuguese - english
    if lost or added:
        yield f"{what}: lost {[*lost.elements()]}, added {[*added.elements()]}"


def code_differences(english, portuguese):
    steps, translated = skeleton(english), skeleton(portuguese)
    if steps != translated:
        yield from _unlike("code", Counter(steps), Counter(translated))
        yield "the code differs in more than its strings and comments"
    words = words_of(english), words_of(portuguese)
    yield from _unlike("numbers in strings", numbers(words[0], False), numbers(words[1], True))


def prose_differences(english, portuguese, folders):
    blocks = FENCE.findall(english), FENCE.findall(portuguese)
    if [kind for kind, _ in blocks[0]] != [kind for kind, _ in blocks[1]]:
        yield "the blocks of code differ in number or kind"
    for (kind, code), (_, translated) in zip(*blocks):
        if kind == "python":
            yield from code_differences(dedent(code), dedent(translated))
    english, portuguese = FENCE.sub("", english), FENCE.sub("", portuguese)
    for citation in set(CITATION.findall(english)) & set(CITATION.findall(portuguese)):
        english, portuguese = english.replace(citation, ""), portuguese.replace(citation, "")
    yield from _unlike("formulas", formulas(english, False), formulas(portuguese, True))
    yield from _unlike("links", links(english, folders[0]), links(portuguese, folders[1]))
    prose = plain_prose(english), plain_prose(portuguese)
    yield from _unlike("numbers", numbers(prose[0], False), numbers(prose[1], True))
    if lost := names_in(english) - names_in(portuguese):
        yield f"code in the text: lost {sorted(lost)}"
    layout = re.compile(r"^(?:#+ |\||[-*] |\d+\. |<details>)", re.MULTILINE)
    shapes = (Counter(layout.findall(text)) for text in (english, portuguese))
    yield from _unlike("headings, items and tables", *shapes)


def output_differences(english, portuguese):
    """The same numbers in the same order, which lets both languages share the ranges of chance."""
    texts = text_of(english.outputs), text_of(portuguese.outputs)
    if texts[0].count("[picture]") != texts[1].count("[picture]"):
        yield "the number of figures differs"
    values = parse(texts[0]).values, parse(texts[1], decimal_comma=True).values
    if len(values[0]) != len(values[1]):
        yield f"prints {len(values[1])} numbers, and the English {len(values[0])}"
    if "chaotic" not in english.metadata.get("tags", []):
        unlike = (pair for pair in zip(*values) if not pair[0].agrees_with(pair[1]))
        if pair := next(unlike, None):
            yield f"prints {pair[1].text} where the English has {pair[0].text}"


def english_left(cell):
    """The references keep their titles."""
    if cell.cell_type == "code":
        text = f"{words_of(cell.source)} {text_of(cell.outputs)}"
    else:
        solutions = [
            words_of(code) for kind, code in FENCE.findall(cell.source) if kind == "python"
        ]
        text = " ".join([plain_prose(cell.source.partition("## Referências")[0]), *solutions])
    if words := ENGLISH_WORD.findall(NOT_TO_TRANSLATE.sub("", text.replace("**", ""))):
        yield f"English words: {words}"


def chapter_differences(english, portuguese, folders):
    def outline(notebook):
        return [(c.id, c.cell_type, c.metadata.get("tags", [])) for c in notebook.cells]

    if outline(english) != outline(portuguese):
        return ["the cells differ in their ids, order, kinds or tags"]
    found = []
    for original, twin in zip(english.cells, portuguese.cells):
        if original.cell_type == "code":
            faults = [
                *code_differences(original.source, twin.source),
                *output_differences(original, twin),
            ]
        else:
            faults = [*prose_differences(original.source, twin.source, folders)]
        found += [f"cell {twin.id}: {fault}" for fault in [*faults, *english_left(twin)]]
    return found
