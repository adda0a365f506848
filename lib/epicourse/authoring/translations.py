"""Which cells of a Portuguese chapter have fallen behind the English."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from epicourse.authoring.lessons import as_bytes, read_notebook
from epicourse.files import replacing
from epicourse.language import PORTUGUESE, tr

RECORD = "english"  # the key, in a translated cell's metadata


@dataclass(frozen=True)
class Lag:
    stale: list[NotebookNode]  # Portuguese cells whose English has changed
    missing: list[NotebookNode]  # English cells with no Portuguese cell of their id
    surplus: list[NotebookNode]  # Portuguese cells with no English cell of their id


def twin_of(english: Path) -> Path | None:
    """The Portuguese chapter with the same two digits."""
    return min((english.parent / PORTUGUESE).glob(f"{english.name[:2]}-*.ipynb"), default=None)


def hash_of(cell: NotebookNode) -> str:
    return hashlib.sha256(cell.source.encode()).hexdigest()[:12]


def lag_of(english: NotebookNode, portuguese: NotebookNode) -> Lag:
    hashes = {cell.get("id"): hash_of(cell) for cell in english.cells}
    translated = {cell.get("id") for cell in portuguese.cells}
    paired = [cell for cell in portuguese.cells if cell.get("id") in hashes]
    return Lag(
        stale=[cell for cell in paired if cell.metadata.get(RECORD) != hashes[cell.get("id")]],
        missing=[cell for cell in english.cells if cell.get("id") not in translated],
        surplus=[cell for cell in portuguese.cells if cell.get("id") not in hashes],
    )


def mark_current(english: Path, portuguese: Path, ids: Collection[str] = ()) -> None:
    """Record today's English in the cells with these `ids`, or else in all that are stale."""
    original, translation = read_notebook(english), read_notebook(portuguese)
    hashes = {cell.get("id"): hash_of(cell) for cell in original.cells}
    stale = {cell.get("id"): cell for cell in lag_of(original, translation).stale}
    if unknown := [name for name in ids if name not in stale]:
        raise ValueError(
            tr("{file} has no stale cell with the id {id}.", file=portuguese.name, id=unknown[0])
        )
    for name in ids or stale:
        stale[name].metadata[RECORD] = hashes[name]
    if stale:
        with replacing(portuguese) as scratch:
            scratch.write_bytes(as_bytes(translation))
