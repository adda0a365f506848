"""Read chosen columns of a table as text. Others are read only if a later stage needs them."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.errors import ParserError
from tqdm import tqdm

from epicourse.language import tr
from epicourse.reading.opening.columnar import Chunk, Coded, Columnar
from epicourse.reading.opening.containers import Opener
from epicourse.reading.opening.decoding import on_error, require_few_rows
from epicourse.reading.opening.layout import Layout, NoTableError

CHUNK_CELLS, CHUNK_ROWS = 1_000_000, 200_000  # of text, and of a table stored by column
BLOCK_ROWS = 500_000
QUIET_CELLS = 20_000_000  # a smaller file needs no progress line
DAMAGE = zipfile.BadZipFile, gzip.BadGzipFile, lzma.LZMAError, zlib.error, EOFError, RuntimeError


@dataclass(frozen=True)
class Part:
    name: str  # of the sheet or the archived file
    opener: Opener | Columnar
    layout: Layout


@contextmanager
def explaining_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (*DAMAGE, ParserError) as error:
        raise ValueError(
            tr(
                "{file} is damaged or cut short ({error}). Get a new copy.",
                file=path.name,
                error=error,
            )
        ) from None
    except (UnicodeError, LookupError) as error:
        if isinstance(error, KeyError | IndexError):  # ours, and not an unknown encoding
            raise
        raise ValueError(
            tr(
                "{file} cannot be decoded ({error}). Leave out encoding=, or give the right one.",
                file=path.name,
                error=error,
            )
        ) from None


def read_cells(parts: list[Part], positions: Collection[int]) -> pd.DataFrame:
    """Categorical text, by position, with the parts end to end.

    The position after the last title holds the name of the part that each row came from.
    """
    texts: dict[int, dict[str, int]] = {place: {} for place in positions}  # each with its code
    codes: dict[int, list[np.ndarray]] = {place: [] for place in positions}
    rows = 0
    label, unit = tr("Reading"), " " + tr("rows")
    with tqdm(desc=label, unit=unit, unit_scale=True, delay=5, leave=False) as progress:
        for part in parts:
            for chunk in _chunks(part, positions):
                for place, known in texts.items():
                    own = [known.setdefault(text, len(known)) for text in chunk[place].texts]
                    smallest = np.min_scalar_type(-len(known))
                    codes[place].append(np.array(own, smallest)[chunk[place].codes])
                rows += len(chunk[len(part.layout.titles)].codes)
                require_few_rows(rows)
                if rows * len(part.layout.titles) > QUIET_CELLS:
                    progress.update(rows - progress.n)
    if rows == 0:
        raise NoTableError(tr("The table has a header and no rows."))
    columns = {
        place: pd.Categorical.from_codes(np.concatenate(codes.pop(place)), list(known))
        for place, known in texts.items()
    }
    return pd.DataFrame(columns, copy=False)


def distinct_rows(cells: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """Each different row once, as text and in order, and for every row its position among those."""
    which, firsts = np.zeros(len(cells), np.int32), [np.zeros(min(1, len(cells)), int)]
    for _, texts in cells.items():
        codes = texts.astype("category").cat.codes.to_numpy()
        size, seen, firsts = int(codes.max(initial=0)) + 1, pd.Index([], np.int64), [firsts[0][:0]]
        for start in range(0, len(cells), BLOCK_ROWS):  # all at once would double the memory
            block = slice(start, start + BLOCK_ROWS)
            keys = pd.Index(which[block].astype(np.int64) * size + codes[block])
            is_new = ~keys.duplicated() & ~keys.isin(seen)
            seen = seen.append(keys[is_new])
            firsts.append(start + np.flatnonzero(is_new))
            which[block] = seen.get_indexer(keys)
    return cells.iloc[np.concatenate(firsts)].astype(str), which


def _chunks(part: Part, positions: Collection[int]) -> Iterator[Chunk]:
    extra = len(part.layout.titles)
    if isinstance(part.opener, Columnar):
        chunks = part.opener.chunks(sorted(set(positions) - {extra}) or [0], CHUNK_ROWS)
    else:
        chunks = _chunks_of_text(part.opener, part.layout, positions)
    for chunk in chunks:
        rows = len(next(iter(chunk.values())).codes)
        yield chunk | {extra: Coded(np.zeros(rows, np.int8), [Path(part.name).stem])}


def _chunks_of_text(opener: Opener, layout: Layout, positions: Collection[int]) -> Iterator[Chunk]:
    extra = len(layout.titles)  # anything in this column shows a row that is too long
    with (
        opener() as file,
        io.TextIOWrapper(file, layout.encoding, on_error(layout.encoding)) as text,
    ):
        if text.read(1) != "\ufeff":
            text.seek(0)
        for _ in range(layout.first_row):
            text.readline()
        # A first line of the full width stops pandas from guessing the width, or an index.
        numbered = layout.separator.join(map(str, range(extra + 1))) + "\n"
        chunks = pd.read_csv(
            _Prefixed(numbered, text),
            sep=layout.separator,
            usecols=sorted({*positions, extra}),
            chunksize=max(100, CHUNK_CELLS // (extra + 1)),
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            index_col=False,
        )
        for chunk in chunks:
            _require_no_overflow(chunk[str(extra)], layout)
            yield {int(p): Coded(*pd.factorize(chunk[p].to_numpy())) for p in chunk}


def _require_no_overflow(extra: pd.Series, layout: Layout) -> None:
    if left_over := [text for text in extra.unique() if text.strip()]:
        line = (extra == left_over[0]).idxmax() + layout.first_row + 1
        raise ValueError(
            tr(
                "The row near line {line:,} has more cells than the header. If a number or a name "
                "in it contains {separator!r}, put that in quotes.",
                line=line,
                separator=layout.separator,
            )
        )


class _Prefixed(io.TextIOBase):
    """A line of ours, then a stream."""

    def __init__(self, line: str, stream: io.TextIOBase) -> None:
        self.line, self.stream = line, stream

    def read(self, size: int | None = -1) -> str:
        text, self.line = self.line + self.stream.read(size), ""
        return text
