"""Write a table for a spreadsheet to open."""

import itertools
import os
from pathlib import Path

import pandas as pd

from epicourse.files import replacing
from epicourse.language import tr


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV in which text stays text: a spreadsheet would run a cell that begins with = + - or @."""

    def inert(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip()[:1] in ("=", "+", "-", "@")
        return f"'{cell}" if risky else cell

    safe = table.reset_index().map(inert).rename(columns=inert)
    return safe.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def save_csv(table: pd.DataFrame, path: str | os.PathLike[str]) -> Path:
    """Save a table and return its path. If the name is taken, a number is added to it."""
    wanted = Path(path).expanduser()
    if not wanted.parent.is_dir():
        raise ValueError(
            tr(
                "There is no folder {folder}. Make it first, or choose another.",
                folder=wanted.parent,
            )
        )
    numbered = (wanted.with_stem(f"{wanted.stem}-{n}") for n in itertools.count(2))
    free = next(name for name in itertools.chain([wanted], numbered) if not name.exists())
    with replacing(free) as scratch:
        scratch.write_bytes(csv_bytes(table))
    return free
