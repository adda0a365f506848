"""Read the files of a zip or a folder into memory. A name in a zip never becomes a path on disk."""

import codecs
import contextlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from nbformat import NotebookNode

from epicourse.authoring.lessons import parse
from epicourse.authoring.marks.names import printable
from epicourse.language import tr

MOST_BYTES = 500_000_000  # of a download, once it is unpacked
MOST_BYTES_EACH = 100_000_000
MOST_FILES = 10_000
MOST_DEPTH = 2  # a student's zip, inside a download that was put in a folder
LITTER = {"__MACOSX", "__pycache__", "desktop.ini", "Thumbs.db"}
UTF8_NAME = 0x800  # a flag of the zip format
DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


@dataclass(frozen=True)
class Upload:
    path: str  # with / between its parts, and a zip counted as a folder
    content: bytes | None  # None if it is damaged, locked or too large

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @cached_property
    def notebook(self) -> NotebookNode | None:
        """Told by its content, since browsers and Google Drive change the end of its name."""
        content = (self.content or b"").removeprefix(codecs.BOM_UTF8)
        if content[:100].lstrip().startswith(b"{"):
            with contextlib.suppress(ValueError, RecursionError):
                return parse(content, self.name)
        return None


@dataclass
class _Room:
    """What is left of the limits. A zip's index gives its sizes, so no unpacking comes first."""

    size: int
    files: int

    def take(self, sizes: list[int]) -> None:
        if sum(sizes) > self.size or len(sizes) > self.files:
            raise ValueError(
                tr(
                    "it holds more than {size} MB or {count} files. Download fewer students at a time",
                    size=MOST_BYTES // 10**6,
                    count=MOST_FILES,
                )
            )
        self.size, self.files = self.size - sum(sizes), self.files - len(sizes)


def files_in(folder: Path) -> list[Path]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path for path in files if not _is_litter(path.relative_to(folder).as_posix()))


def read_files(files: list[Path], folder: Path) -> list[Upload]:
    room = _Room(MOST_BYTES, MOST_FILES)
    sizes = {path: path.stat().st_size for path in files}
    try:
        room.take([size for size in sizes.values() if size <= MOST_BYTES_EACH])
    except ValueError as error:
        raise ValueError(
            tr("{folder} is too large: {error}.", folder=folder, error=error)
        ) from None
    uploads: list[Upload] = []
    for path, size in sizes.items():
        content = None
        with contextlib.suppress(OSError):
            content = path.read_bytes() if size <= MOST_BYTES_EACH else None
        uploads += _opened(Upload(path.relative_to(folder).as_posix(), content), room, MOST_DEPTH)
    return uploads


def read_download(path: Path) -> list[Upload]:
    if path.is_dir():
        return read_files(files_in(path), path)
    if not path.is_file():
        raise ValueError(
            tr("There is no {path}. Give the zip or the folder that you downloaded.", path=path)
        )
    try:
        _Room(MOST_BYTES, MOST_FILES).take([path.stat().st_size])
        with zipfile.ZipFile(path) as archive:
            return list(_entries(archive, "", _Room(MOST_BYTES, MOST_FILES), MOST_DEPTH - 1))
    except DAMAGED as error:
        raise ValueError(
            tr("{path} cannot be taken as a download: {error}.", path=path, error=error)
        ) from None


def _opened(upload: Upload, room: _Room, depth: int) -> list[Upload]:
    """The files inside a zip of notebooks, or else the file itself, which may be zipped data."""
    if not (upload.content and depth and upload.name.lower().endswith(".zip")):
        return [upload]
    try:
        with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
            inside = list(_entries(archive, f"{upload.path}/", room, depth - 1))
    except DAMAGED:
        return [Upload(upload.path, None)]
    return inside if any(each.notebook for each in inside) else [upload]


def _entries(archive: zipfile.ZipFile, prefix: str, room: _Room, depth: int) -> Iterator[Upload]:
    sizes = [entry.file_size for entry in archive.infolist()]
    # One student's zip must not use up the room of the others.
    if prefix and sum(sizes) > MOST_BYTES_EACH:
        raise ValueError(tr("it is too large"))
    room.take(sizes)
    for entry in archive.infolist():
        path = _path_of(entry)
        if not (path.endswith("/") or _is_litter(path)):
            yield from _opened(Upload(prefix + path, _content(archive, entry)), room, depth)


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes | None:
    # With these two methods, `read(size)` unpacks no more than that, even if the index lies.
    is_usual = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if is_usual and entry.file_size <= MOST_BYTES_EACH:
        with contextlib.suppress(*DAMAGED), archive.open(entry) as file:
            return file.read(entry.file_size)
    return None


def _path_of(entry: zipfile.ZipInfo) -> str:
    path = entry.filename
    if not entry.flag_bits & UTF8_NAME:
        with contextlib.suppress(UnicodeEncodeError):
            raw = path.encode("cp437")  # which is what Python took it for
            try:
                path = raw.decode("utf-8")
            except UnicodeDecodeError:
                path = raw.decode("cp850")  # as Windows in Portuguese zips it
    return printable(path.replace("\\", "/"))


def _is_litter(path: str) -> bool:
    """What an editor or a system left, such as .ipynb_checkpoints."""
    hidden = (".ipynb_checkpoints", ".DS_Store", "._", ".epicourse", ".git")
    return any(part in LITTER or part.startswith(hidden) for part in path.split("/"))
