"""dBase tables (DBF), and DATASUS's compressed ones (DBC).

A DBF is a header and records of one width, so NumPy cuts the wanted fields out of each block.
The libraries that read DBF decode every field of every record, which a national file cannot afford.
"""

import contextlib
import shutil
import struct
import sys
import tempfile
import weakref
from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
import pandas as pd

from epicourse.language import tr
from epicourse.reading.opening.columnar import Chunk, Coded, Columnar, as_text
from epicourse.reading.opening.libraries import load_library

Opener = Callable[[], IO[bytes]]
CODE_PAGES = {0x01: "cp437", 0x02: "cp850"}  # by the header's language byte; else Windows's
BINARY_FIELDS = {("I", 4): "<i", ("B", 8): "<d"}  # Visual FoxPro's
BLOCK_BYTES, DELETED = 2**24, ord("*")


class _Field(NamedTuple):
    title: str
    kind: str
    start: int
    width: int


class _Header(NamedTuple):
    rows: int
    start: int
    width: int
    code_page: str
    fields: list[_Field]


def open_dbf(opener: Opener, encoding: str | None) -> Columnar:
    with opener() as file:
        return _table(opener, _read_header(file), encoding)


def open_dbc(opener: Opener, name: str, encoding: str | None) -> Columnar:
    """A DBC starts with its DBF's header, so the limits can be checked before it is expanded."""
    with opener() as file:
        return _table(_Expanded(opener, name), _read_header(file), encoding)


def _table(opener: Opener, header: _Header, encoding: str | None) -> Columnar:
    titles = [field.title for field in header.fields]
    chunks = partial(_chunks, opener, header, encoding)
    return Columnar(titles, header.rows, header.rows * header.width, chunks)


def _read_header(file: IO[bytes]) -> _Header:
    first = file.read(32)
    if len(first) < 32:
        raise EOFError(tr("it has no dBase header"))
    rows, start, width = struct.unpack("<IHH", first[4:12])
    descriptors, fields, offset = file.read(max(0, start - 32)), [], 1
    for at in range(0, len(descriptors) - 31, 32):
        if descriptors[at] in (0, ord("\r")):
            break
        title = descriptors[at : at + 11].partition(b"\0")[0].decode("latin-1").strip()
        fields.append(_Field(title, chr(descriptors[at + 11]), offset, descriptors[at + 16]))
        offset += fields[-1].width
    if not fields or offset != width:
        raise EOFError(tr("its dBase header does not add up"))
    return _Header(rows, start, width, CODE_PAGES.get(first[29], "cp1252"), fields)


def _chunks(
    opener: Opener, header: _Header, encoding: str | None, positions: Collection[int], rows: int
) -> Iterator[Chunk]:
    rows = min(rows, BLOCK_BYTES // header.width)
    with opener() as file:
        file.seek(header.start)
        for done in range(0, header.rows, rows):
            size = min(rows, header.rows - done) * header.width
            if len(block := file.read(size)) < size:
                raise EOFError(tr("it ends before the last of its {rows:,} rows", rows=header.rows))
            records = np.frombuffer(block, np.uint8).reshape(-1, header.width)
            is_live = records[:, 0] != DELETED
            records = records if is_live.all() else records[is_live]
            yield {p: _column(records, header.fields[p], header, encoding) for p in positions}
        if len(rest := file.read(header.width)) == header.width and rest.startswith(b" "):
            raise EOFError(
                tr("it has more than the {rows:,} rows that its header states", rows=header.rows)
            )


def _column(records: np.ndarray, field: _Field, header: _Header, encoding: str | None) -> Coded:
    cells = np.zeros((len(records), max(8, field.width)), np.uint8)
    cells[:, : field.width] = records[:, field.start : field.start + field.width]
    if field.width <= 8:  # as most are: hashing them as integers is far quicker than sorting
        codes, distinct = pd.factorize(cells.view(np.uint64).ravel())
    else:
        distinct, codes = np.unique(cells.view(f"V{field.width}").ravel(), return_inverse=True)
    values = (value.tobytes()[: field.width] for value in distinct)
    return Coded(codes, [_text(value, field, header, encoding) for value in values])


def _text(value: bytes, field: _Field, header: _Header, encoding: str | None) -> str:
    if form := BINARY_FIELDS.get((field.kind, field.width)):
        return as_text(struct.unpack(form, value)[0])
    value = value.strip(b" \0")
    if field.kind in "NF" and b"." in value:  # or "12.000" would be twelve thousand
        with contextlib.suppress(ValueError):
            return as_text(float(value))
    if encoding is None:
        with contextlib.suppress(UnicodeDecodeError):
            return value.decode("utf-8")
    return value.decode(encoding or header.code_page, "replace")


class _Expanded:
    """Opens the DBF inside a DBC. It is expanded once, to a folder that goes with this object."""

    def __init__(self, opener: Opener, name: str) -> None:
        self.opener, self.name = opener, name
        self.path: Path | None = None

    def __call__(self) -> IO[bytes]:
        if self.path is None:
            folder = Path(tempfile.mkdtemp(prefix="epicourse-"))
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
            self._expand(folder / "table.dbc", folder / "table.dbf")
            self.path = folder / "table.dbf"
        return self.path.open("rb")

    def _expand(self, packed: Path, target: Path) -> None:
        # Neither library has wheels for every Python that the course supports.
        is_newer = sys.version_info >= (3, 13)
        package = "omnisus-dbf" if is_newer else "datasus-dbc"
        library = load_library(package.replace("-", "_"), package, self.name)
        with self.opener() as file, packed.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        try:
            if is_newer:
                target.write_bytes(library.decompress_dbc(packed.read_bytes()))
            else:
                library.decompress(str(packed), str(target))
        except ValueError as error:
            raise EOFError(str(error)) from None
