"""Open a plain, compressed or spreadsheet file as one or more streams of delimited text."""

import bz2
import csv
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

from epicourse.language import phrase, tr
from epicourse.reading.opening.columnar import Columnar, as_text
from epicourse.reading.opening.dbase import open_dbc, open_dbf
from epicourse.reading.opening.libraries import load_library
from epicourse.reading.opening.parquet import open_parquet

MOST_BYTES, MOST_WORKBOOK_BYTES, MOST_WORKBOOK_CELLS = 4 * 10**9, 10**9, 3 * 10**7
Opener = Callable[[], IO[bytes]]
GZIP = b"\x1f\x8b"
COMPRESSORS: dict[bytes, Any] = {GZIP: gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}
TABLES = (".csv", ".tsv", ".txt", ".dbf", ".dbc", ".parquet")
OTHER_FORMATS = {
    ".json": phrase(
        "{file} is JSON. Convert it: pandas.read_json(path).to_csv('counts.csv', index=False)."
    ),
    ".pdf": phrase("{file} is a PDF. Copy its table into a spreadsheet, and give that."),
    ".rar": phrase("{file} is a RAR archive. Unpack it, and give the table."),
    ".7z": phrase("{file} is a 7-Zip archive. Unpack it, and give the table."),
}


def require_size(size: int, limit: int = MOST_BYTES) -> None:
    if size > limit:
        raise ValueError(
            tr(
                "The file unpacks to over {limit} GB, the limit. Keep only the rows you need.",
                limit=limit // 10**9,
            )
        )


def is_workbook(path: Path) -> bool:
    if path.is_dir():
        return False
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))
    with path.open("rb") as file:
        return file.read(4) == b"\xd0\xcf\x11\xe0"  # the old .xls


def parts(
    path: Path, with_hidden: bool = False, encoding: str | None = None
) -> Iterator[tuple[str, Opener | Columnar]]:
    """The name of each sheet or archived file, with a way to open it. A plain file has no name."""
    require_size(path.stat().st_size)
    if path.suffix.lower() in OTHER_FORMATS:
        raise ValueError(tr(OTHER_FORMATS[path.suffix.lower()], file=path.name))
    if path.is_dir():
        yield from _pieces(path)
    elif is_workbook(path):
        yield from _sheets(path, with_hidden)
    elif zipfile.is_zipfile(path) and path.suffix.lower() not in TABLES[3:]:
        for name, opener in _archived_files(path):
            yield name, _by_format(opener, name, encoding)
    else:
        yield "", _by_format(_single_file(path), path.name, encoding)


def _by_format(opener: Opener, name: str, encoding: str | None) -> Opener | Columnar:
    suffix = Path(re.sub(r"\.(gz|xz|bz2)$", "", name.lower())).suffix
    if suffix == ".dbf":
        return open_dbf(opener, encoding)
    if suffix == ".dbc":
        return open_dbc(opener, name, encoding)
    with opener() as file:
        is_parquet = file.read(4) == b"PAR1"
    return open_parquet(opener, name) if is_parquet or suffix == ".parquet" else opener


def _pieces(folder: Path) -> Iterator[tuple[str, Columnar]]:
    """PySUS and Spark write one Parquet table as a folder of files."""
    pieces = sorted(folder.glob("[!._]*.parquet"))
    if not pieces or any(inside.is_dir() for inside in folder.iterdir()):
        raise ValueError(
            tr("{folder} is a folder. Give the path of a file in it.", folder=folder.absolute())
        )
    for piece in pieces:
        yield piece.name, open_parquet(_single_file(piece), piece.name)


def _single_file(path: Path) -> Opener:
    with path.open("rb") as file:
        start = file.read(6)
        if start.startswith(b"PK\x03\x04"):
            raise zipfile.BadZipFile(tr("its index is missing"))
        if start.startswith(GZIP):
            # The file ends with its unpacked size, which is checked again while reading.
            file.seek(-4, io.SEEK_END)
            require_size(int.from_bytes(file.read(), "little"))
    opener: Any = next((COMPRESSORS[mark] for mark in COMPRESSORS if start.startswith(mark)), open)
    return partial(opener, path, "rb")


def _archived_files(path: Path) -> Iterator[tuple[str, Opener]]:
    def open_member(name: str) -> IO[bytes]:
        with zipfile.ZipFile(path) as archive:  # the file stays open until the member is closed
            return archive.open(name)

    with zipfile.ZipFile(path) as archive:
        require_size(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
    for name in names:
        if name.lower().endswith(TABLES) and "__MACOSX" not in name:
            yield name, partial(open_member, name)


def _sheets(path: Path, with_hidden: bool) -> Iterator[tuple[str, Opener]]:
    """Each sheet as CSV in UTF-8, from its cell A1, so that positions count as on the screen."""
    if zipfile.is_zipfile(path):
        _require_small_sheets(path)
    calamine = load_library("python_calamine", "python-calamine", path.name)
    try:
        with path.open("rb") as file, calamine.CalamineWorkbook.from_filelike(file) as workbook:
            for sheet in workbook.sheets_metadata:
                if with_hidden or sheet.visible == calamine.SheetVisibleEnum.Visible:
                    text = io.StringIO()
                    rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                    csv.writer(text).writerows(map(as_text, row) for row in rows)
                    yield sheet.name, partial(io.BytesIO, text.getvalue().encode())
    except calamine.CalamineError as error:
        raise zipfile.BadZipFile(str(error)) from None


def _require_small_sheets(path: Path) -> None:
    """A sheet is held as a full grid, so one stray cell in a far corner could take all memory."""
    with zipfile.ZipFile(path) as archive:
        require_size(sum(member.file_size for member in archive.infolist()), MOST_WORKBOOK_BYTES)
        for sheet in (archive.read(name) for name in archive.namelist() if "worksheets/" in name):
            letters = set(re.findall(rb'<c r="([A-Z]+)', sheet))
            width = max(map(_column_number, letters), default=0)
            last = re.match(rb'<c r="[A-Z]+(\d+)', sheet[sheet.rfind(b'<c r="') :])
            if last and width * int(last[1]) > MOST_WORKBOOK_CELLS:
                raise ValueError(
                    tr(
                        "A sheet spans over {most:,} cells. Save its table as CSV.",
                        most=MOST_WORKBOOK_CELLS,
                    )
                )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
