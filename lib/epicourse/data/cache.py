"""The cache that saves parsing a large file twice."""

import contextlib
import dataclasses
import functools
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from epicourse.counts.notes import Note
from epicourse.counts.panel import Panel
from epicourse.files import replacing


def save_panel(panel: Panel, path: Path) -> None:
    """Cache a panel if the folder allows it. Plain arrays, since a pickle could run code."""
    about = {
        "start": f"{panel.cases.index[0]:%Y-%m-%d}",
        "places": panel.places.to_dict("split"),
        "notes": {key: [*map(_stored, notes)] for key, notes in panel.notes.items()},
        "conflicts": panel.conflicts,
        "aliases": panel.aliases,
        "marks": panel.marks,
    }
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(
                file, about=json.dumps(about), cases=panel.cases, deaths=panel.deaths
            )


def open_panel(path: Path) -> Panel | None:
    """A cached panel, or None if it is absent or damaged (the archive carries checksums)."""
    try:
        about = path.stat()
    except OSError:
        return None
    if (opened := _opened(path, about.st_mtime_ns, about.st_size)) is None:
        return None
    panel, stored = opened
    notes = {key: [*map(_said, own)] for key, own in stored.items()}
    # From pandas 3, shallow copies share their numbers only until someone writes to them.
    deep = pd.__version__.startswith("2.")
    places, cases, deaths = (t.copy(deep=deep) for t in (panel.places, panel.cases, panel.deaths))
    return dataclasses.replace(panel, places=places, cases=cases, deaths=deaths, notes=notes)


def _stored(note: str) -> Any:
    """A note in no language, so that one cache serves them all."""
    if not isinstance(note, Note):
        return note
    days = {"days": [f"{d:%Y-%m-%d}" for d in note.values["days"]]} if "days" in note.values else {}
    return [note.sentence, note.values | days]


def _said(stored: Any) -> str:
    return stored if isinstance(stored, str) else Note.of(stored[0], **stored[1])


@functools.lru_cache(maxsize=4)
def _opened(path: Path, changed: int, size: int) -> tuple[Panel, dict[str, list[Any]]] | None:
    """The panel, and apart from it its notes as they were stored."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            about = json.loads(stored["about"].item())
            cases, deaths = stored["cases"], stored["deaths"]
    except (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None
    places = pd.DataFrame(**about["places"])
    days = pd.date_range(about["start"], periods=len(cases), name="date")
    tables = (pd.DataFrame(counts, days, places.index) for counts in (cases, deaths))
    panel = Panel(
        places,
        next(tables),
        next(tables),
        notes={},
        conflicts=about["conflicts"],
        aliases=about["aliases"],
        marks=about.get("marks", {}),
    )
    return panel, about["notes"]
