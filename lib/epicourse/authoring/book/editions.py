"""The book in its two languages: English at the top of the site, and Portuguese in pt-BR/.

Both have the folders of the English repository, so a Portuguese page sits one level higher than
its file does.
"""

import re
from pathlib import Path
from typing import Any

from epicourse.authoring.translations import twin_of
from epicourse.files import bundled
from epicourse.language import ENGLISH, PORTUGUESE, current_language

LABELS = {ENGLISH: "English", PORTUGUESE: "Português"}


def folder_of(language: str) -> str:
    return "" if language == ENGLISH else f"{language}/"


def translated(lessons: list[Path]) -> list[Path]:
    return [twin for twin in map(twin_of, lessons) if twin]


def manual(language: str) -> dict[str, bytes]:
    """One language's pages, and the files that they link to, by their place in its book."""
    pages = {}
    for folder in ("data", "docs"):
        for path in sorted(bundled(folder).rglob("*.*")):
            name = f"{folder}/{path.relative_to(bundled(folder)).as_posix()}"
            is_ours = path.suffix != ".md" or (PORTUGUESE in name) == (language == PORTUGUESE)
            if is_ours and "/." not in name:
                pages[_in_book(name)] = path.read_bytes()
    return pages


def _in_book(path: str) -> str:
    return path.replace(f"{PORTUGUESE}/", "").replace(f".{PORTUGUESE}", "")


def linked_within_book(markdown: str) -> str:
    """The front page stands in for the README and the licence, which the book does not have."""

    def moved(link: re.Match[str]) -> str:
        words, target, anchor = link[1], link[2], link[3] or ""
        if _in_book(target) in ("README.md", "LICENSE"):
            return f"[{words}](../index.md)"
        is_in_other_book = (PORTUGUESE in target) == (current_language() == ENGLISH)
        if not (is_in_other_book and target.endswith((".md", ".ipynb"))):
            return f"[{words}](../{_in_book(target)}{anchor})"
        other = "../../" if current_language() == PORTUGUESE else f"../{PORTUGUESE}/"
        page = Path(_in_book(target if "/" in target else f"docs/{target}")).with_suffix(".html")
        return f'<a href="{other}{page.as_posix()}{anchor}">{words}</a>'

    return re.sub(r"\[([^\]]*)\]\((?:\.\./)+([^)#]+)(#[^)]*)?\)", moved, markdown)


def language_switch(lessons: list[Path], language: str) -> dict[str, Any]:
    """For each page of one language's book, the address of its twin in the other."""
    twins = {"index": "index", "search": "search"}
    twins |= {name[:-3]: name[:-3] for name in manual(PORTUGUESE) if name.endswith(".md")}
    for lesson in lessons:
        if twin := twin_of(lesson):
            twins[f"notebooks/{lesson.stem}"] = f"notebooks/{twin.stem}"
    if language == ENGLISH:
        pages = {ours: f"{PORTUGUESE}/{theirs}.html" for ours, theirs in twins.items()}
        return {"language": PORTUGUESE, "label": LABELS[PORTUGUESE], "pages": pages}
    pages = {ours: f"../{theirs}.html" for theirs, ours in twins.items()}
    return {"language": ENGLISH, "label": LABELS[ENGLISH], "pages": pages}
