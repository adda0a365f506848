"""Every sentence of the library and the launcher is marked, and has its Portuguese."""

import ast
import re
import string
from collections import defaultdict

import pytest

from tools.update_catalogues import extracted, forms_of, read, sources

CATALOGUES = sources()
each_catalogue = pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
MARKERS = ("tr", "trn", "phrase")
# Two common English words in one string, which no name, title or piece of code has.
ENGLISH_WORD = re.compile(
    r"(?<![\w.-])(?:the|an|is|are|of|to|has|have|must|not|and|with|be|was|were|that|its|your|"
    r"needs|cannot|than|each|there|give|from|it)(?![\w=(-])",
    re.IGNORECASE,
)
KEPT_ENGLISH = "# stays English"


def placeholders(sentence):
    return sorted({parts[1:] for parts in string.Formatter().parse(sentence) if parts[1]}, key=str)


def code_in(sentence):
    """What a reader must type as it stands: `a command`, --a-flag, an argument=."""
    return sorted(set(re.findall(r"`[^`]+`|(?<!\w)--[a-z][\w-]*|\b[a-z_]{2,}=", sentence)))


@each_catalogue
def test_a_catalogue_holds_the_sentences_of_the_code_and_no_others(path):
    ids = [
        {m.id for m in catalogue if m.id} for catalogue in (read(path), extracted(CATALOGUES[path]))
    ]
    assert ids[0] == ids[1], "Run: python tools/update_catalogues.py"


@each_catalogue
def test_a_translation_keeps_the_placeholders_and_the_code_of_its_sentence(path):
    for message in filter(lambda message: message.id, read(path)):
        assert not message.fuzzy, message.id
        for english, portuguese in zip(forms_of(message.id), forms_of(message.string), strict=True):
            assert portuguese, f"Translate: {english}"
            assert placeholders(portuguese) == placeholders(english), portuguese
            assert code_in(portuguese) == code_in(english), portuguese


def test_a_sentence_has_one_translation_whichever_package_says_it():
    translations = defaultdict(set)
    for path in CATALOGUES:
        for message in read(path):
            translations[message.id].add(message.string)
    assert {key: found for key, found in translations.items() if key and len(found) > 1} == {}


def unmarked_sentences(source):
    tree, lines = ast.parse(source), source.splitlines()
    settled = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):  # a docstring
            settled.add(node.value)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in MARKERS:
            settled.update(text for text in node.args if isinstance(text, ast.Constant))
        elif isinstance(node, ast.JoinedStr):
            settled.update(node.values)
    for node in ast.walk(tree):
        if node in settled or not isinstance(node, ast.Constant | ast.JoinedStr):
            continue
        pieces = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = " ".join(str(piece.value) for piece in pieces if isinstance(piece, ast.Constant))
        is_kept = any(KEPT_ENGLISH in line for line in lines[node.lineno - 1 : node.end_lineno])
        if len(ENGLISH_WORD.findall(text)) >= 2 and not is_kept:
            yield f"line {node.lineno}: {text[:70]}"


def test_a_sentence_that_was_not_marked_is_found():
    assert len([*unmarked_sentences('raise ValueError(f"{name} is not a number.")')]) == 1
    assert len([*unmarked_sentences('tr(f"{name} is not a number.")')]) == 1
    assert len([*unmarked_sentences('tr("{name} is not a number.", name=name)')]) == 0


@each_catalogue
def test_no_sentence_goes_round_the_catalogue(path):
    found = [
        f"{file.name}, {sentence}"
        for file in CATALOGUES[path]
        if file.suffix == ".py"
        for sentence in unmarked_sentences(file.read_text(encoding="utf-8"))
    ]
    assert not found, "\n".join([*found, f"Give each to `tr`, or end its line with {KEPT_ENGLISH}"])
