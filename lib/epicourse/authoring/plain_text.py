"""Markdown and simple LaTeX as plain text, for a terminal or a screen reader."""

import re
import unicodedata

from epicourse.language import phrase, tr

WORDS = {
    "approx": phrase(" about "), "cdot": phrase(" times "), "times": phrase(" times "),
    "infty": phrase("infinity"), "to": phrase(" to "),
    "le": " ≤ ", "leq": " ≤ ", "ge": " ≥ ", "geq": " ≥ ", "pm": " ± ", "sqrt": "√",
    "lambda": "λ", "Lambda": "Λ", "ell": "l", "varepsilon": "ε", "varphi": "φ",
}  # fmt: skip
ONLY_LOOKS = re.compile(r"math\w+|text\w*|operatorname|left|right|[bB]igg?|q?quad|boldsymbol")


def plain(markdown: str) -> str:
    text = re.sub(r"!?\[([^\]]*)\]\([^)]*\)", r"\1", markdown)
    pieces = re.split(r"(?<!\\)\$+", text)  # every second piece is mathematics
    pieces[1::2] = map(_plain_formula, pieces[1::2])
    pieces[::2] = (re.sub(r"[*`\\]|</?[a-z]+>", "", piece) for piece in pieces[::2])
    return " ".join("".join(pieces).split())


def _plain_formula(latex: str) -> str:
    latex = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", latex)
    latex = re.sub(r"\^\{([^{}]{2,})\}", r"^(\1)", latex)
    latex = re.sub(r"_(?=\{?(\\\w+\{)?[A-Za-z]{2,})", " ", latex)  # a subscript that is a word
    latex = re.sub(r"_(\d)", lambda digit: "₀₁₂₃₄₅₆₇₈₉"[int(digit[1])], latex)
    latex = re.sub(r"\\([A-Za-z]+)", lambda command: _symbol(command[1]), latex)
    return re.sub(r"[{}_\\]", "", re.sub(r"\\[,;! ]", " ", latex)).strip()


def _symbol(command: str) -> str:
    if command in WORDS:
        return tr(WORDS[command])
    if ONLY_LOOKS.fullmatch(command):
        return ""
    size = "CAPITAL" if command[0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {command}")
    except KeyError:
        return f" {command} "
