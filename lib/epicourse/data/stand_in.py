"""Simulated data in the shape of the real files, for a chapter that cannot get them.

Nothing falls back until `allow` is called, and a stand-in never bears the name of a real place.
"""

import dataclasses
import functools
import re
import zlib
from collections.abc import Callable
from datetime import date
from typing import ParamSpec, TypeVar

import pandas as pd

from epicourse.counts.dates import as_day
from epicourse.counts.outbreak import Outbreak
from epicourse.counts.panel import Panel
from epicourse.counts.place_names import STATES, plain
from epicourse.data.downloads import DataUnavailableError
from epicourse.data.simulated import simulate_epidemic
from epicourse.language import tr

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_announce: Callable[[str], None] | None = None


def allow(announce: Callable[[str], None] | None) -> None:
    """Let loaders fall back, calling `announce(reason)` each time. None forbids it again."""
    global _announce
    _announce = announce


def when_unavailable(
    substitute: Callable[..., Result],
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Give a loader a substitute, which takes the same arguments."""

    def decorate(loader: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(loader)
        def load(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            try:
                return loader(*args, **kwargs)
            except DataUnavailableError as error:
                if _announce is None:
                    raise
                _announce(str(error))
                return substitute(*args, **kwargs)

        return load

    return decorate


def _last_day(until: str | date | None, source: str | None) -> pd.Timestamp:
    if not source and until is not None:
        return as_day(until, "until")
    source = "sivep-2021-08-23" if source == "sivep" else source
    edition = re.search(r"\d{4}-\d\d-\d\d", source or "")
    last = pd.Timestamp(edition[0] if edition else "2020-08-21")
    return last if until is None else min(last, as_day(until, "until"))


def outbreak(
    region: str | int, *, until: str | date | None = None, source: str | None = None
) -> Outbreak:
    seed = zlib.crc32(plain(str(region)).encode()) % 1000
    epidemic = simulate_epidemic(seed=seed, until=_last_day(until, source), mishaps=True)
    return dataclasses.replace(epidemic.outbreak, name=tr("Simulated city {number}", number=seed))


def panel(
    level: str = "state", *, until: str | date | None = None, source: str | None = None
) -> Panel:
    outbreaks = {
        f"Sim {seed + 1}": simulate_epidemic(
            seed=seed,
            population=500_000 * (seed + 1),
            reported_share=0.06 + 0.02 * (seed % 8),
            until=_last_day(until, source),
            mishaps=seed % 3 == 0,
        ).outbreak
        for seed in range(len(STATES))
    }
    populations = {name: place.population for name, place in outbreaks.items()}
    return Panel(
        pd.DataFrame({"code": float("nan"), "level": level, "population": populations}),
        pd.DataFrame({name: place.cases for name, place in outbreaks.items()}),
        pd.DataFrame({name: place.deaths for name, place in outbreaks.items()}),
        notes={},
        simulated=True,
    )
