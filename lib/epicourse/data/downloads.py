"""Find the course's data files: in a local copy, in the cache, or at their pinned addresses."""

import csv
import functools
import os
from dataclasses import dataclass
from pathlib import Path

import pooch

from epicourse.data.transfer import TransferError, transfer
from epicourse.files import bundled, cache_folder, locked
from epicourse.language import phrase, tr

REMEDY = phrase(
    "Run `epicourse data` when you have a good connection, or set EPICOURSE_DATA to a folder that "
    "holds a copy."
)


class DataUnavailableError(ValueError):
    """A data file is neither on this computer nor within reach."""


@dataclass(frozen=True)
class Download:
    file: str
    url: str
    sha256: str
    mirror: str = ""  # a second address of the same bytes
    late: bool = False  # only the last chapters need it, so they fetch it themselves

    def is_at(self, path: Path) -> bool:
        try:
            return pooch.file_hash(str(path)) == self.sha256
        except OSError:
            return False


@functools.cache
def downloads() -> dict[str, Download]:
    """The course's files by name, as pinned in data/downloads.csv."""
    with (bundled("data") / "downloads.csv").open(encoding="utf-8", newline="") as listing:
        rows = list(csv.DictReader(listing))
    return {
        row["file"]: Download(
            row["file"], row["url"], row["sha256"], row["mirror"], bool(row["late"])
        )
        for row in rows
    }


def _copies(download: Download) -> list[Path]:
    folders = [Path(local).expanduser()] if (local := os.environ.get("EPICOURSE_DATA")) else []
    return [folder / download.file for folder in (*folders, cache_folder())]


def find_copy(download: Download) -> Path | None:
    """An intact copy on this computer, if there is one. EPICOURSE_DATA is tried first."""
    return next((path for path in _copies(download) if download.is_at(path)), None)


def fetch(download: Download) -> Path:
    """The path of an intact copy, downloading it to the cache if there is none."""
    if path := find_copy(download):
        return path
    try:
        return download_to(cache_folder(), download)
    except DataUnavailableError as error:
        raise DataUnavailableError(f"{_why_no_copy(download)} {error}".lstrip()) from None


def _why_no_copy(download: Download) -> str:
    local = os.environ.get("EPICOURSE_DATA")
    if local and not os.access(Path(local).expanduser(), os.X_OK):
        return tr(
            "EPICOURSE_DATA names {local}, which is not a folder that you can open.", local=local
        )
    for path in _copies(download):
        if os.access(path, os.R_OK):
            return tr("The copy at {path} is damaged or is another edition.", path=path)
        if os.access(path, os.F_OK):
            return tr("You have no permission to read {path}.", path=path)
    return ""


def download_to(folder: Path, download: Download) -> Path:
    """Download one file. It appears under its name only once its hash has been checked."""
    path = folder / download.file
    if os.environ.get("EPICOURSE_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        failure = tr(
            "{file} could not be downloaded, because EPICOURSE_OFFLINE is set.", file=download.file
        )
        raise DataUnavailableError(f"{failure} {tr(REMEDY)}")
    addresses = [address for address in (download.url, download.mirror) if address]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder / ".download.lock"):
            if not download.is_at(path):  # another kernel may have fetched it while we waited
                transfer(addresses, download.sha256, path)
    except TransferError as error:
        failure = tr("{file} could not be downloaded: {error}.", file=download.file, error=error)
        raise DataUnavailableError(f"{failure} {tr(REMEDY)}") from None
    except OSError as error:
        raise DataUnavailableError(
            tr(
                "{file} could not be downloaded to {folder} ({cause}). Set EPICOURSE_CACHE to a "
                "writable folder.",
                file=download.file,
                folder=folder,
                cause=error.strerror or error,
            )
        ) from None
    return path
