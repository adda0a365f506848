"""The book's reference page, made from the docstrings of the library's public names."""

import importlib
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import epicourse

OPENING = """\
# Reference

Every public name, with its docstring. [The library](docs/library.md) has the conventions and limits.
"""  # stays English


def reference_page() -> str:
    lines, homes = [OPENING], dict[int, str]()
    for package in _packages():
        lines += [f"## {package.__name__}\n", _as_markdown(inspect.getdoc(package) or "")]
        lines.append(f"```{{py:currentmodule}} {package.__name__}\n```\n")
        for name in sorted(package.__all__, key=str.lower):
            thing = getattr(package, name)
            if callable(thing) and id(thing) in homes:
                lines.append(f"`{name}` is {{py:obj}}`{homes[id(thing)]}`.\n")
            else:
                homes[id(thing)] = f"{package.__name__}.{name}"
                lines.append(_entry(name, thing))
    return "\n".join(lines)


def _packages() -> Iterator[ModuleType]:
    yield epicourse
    for found in pkgutil.iter_modules(epicourse.__path__, "epicourse."):
        if found.ispkg and hasattr(package := importlib.import_module(found.name), "__all__"):
            yield package


def _entry(name: str, thing: Any) -> str:
    if not callable(thing):
        value = textwrap.shorten(repr(thing), 300, placeholder=" ...")
        return _directive("data", name, f"```text\n{value}\n```")
    if not inspect.isclass(thing):
        return _directive("function", name + _signature(thing), _docstring(thing))
    members = []
    for member, value in vars(thing).items():
        if member.startswith("_"):
            continue
        if isinstance(value, property):
            members.append(_directive("property", member, _docstring(value)))
        elif inspect.isroutine(value) and callable(method := getattr(thing, member)):
            members.append(_directive("method", member + _signature(method), _docstring(method)))
    body = "\n".join([_docstring(thing), *members])
    return _directive("class", name + _signature(thing), body, fence="`````")


def _directive(kind: str, heading: str, body: str, fence: str = "````") -> str:
    return f"{fence}{{py:{kind}}} {heading}\n\n{body}\n{fence}\n"


def _signature(thing: Any) -> str:
    """The arguments and their defaults. The types would bury them."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # an exception that takes whatever its parent takes
        return ""
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    text = re.sub(r"=<[^<>]*>", "=...", str(inspect.Signature(bare)))
    return re.sub(r"\d\.\d{8,}", lambda number: f"{float(number[0]):.4g}", text)


def _docstring(thing: Any) -> str:
    text = inspect.cleandoc(thing.__doc__ or "")
    is_automatic = inspect.isclass(thing) and text.startswith(f"{thing.__name__}(")
    return "" if is_automatic else _as_markdown(text)


def _as_markdown(docstring: str) -> str:
    """A docstring is plain text with `code`. Examples and indented lines keep their layout."""
    blocks = []
    as_written = r"(^>>> .*\n?(?:^.+\n?)*|(?:^ {4}.*\n?)+)"
    for place, block in enumerate(re.split(as_written, docstring, flags=re.M)):
        if place % 2:
            blocks.append(f"```text\n{textwrap.dedent(block).rstrip()}\n```\n")
        elif block.strip():
            pieces = re.split(r"(`[^`]*`)", block.strip())
            pieces[::2] = (re.sub(r"([\\*_$<>\[\]#|%{])", r"\\\1", text) for text in pieces[::2])
            blocks.append("".join(pieces) + "\n")
    return "\n".join(blocks)
