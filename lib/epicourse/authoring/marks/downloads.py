"""Keep a copy of what was downloaded, so that marking can be repeated without it."""

import filecmp
import shutil
import zipfile
from pathlib import Path

from epicourse.authoring.marks.chapters import Chapters
from epicourse.authoring.marks.course import Course
from epicourse.authoring.marks.moodle import Worksheet
from epicourse.authoring.marks.uploads import files_in, read_download
from epicourse.files import replacing
from epicourse.language import tr


def assignment_of(course: Course, names: list[str], download: Path | None) -> str:
    """The one assignment that a download, or else a worksheet, is for."""
    if download:
        if course.root.is_relative_to(download.resolve()):
            raise ValueError(
                tr("{path} holds the course itself. Give only the students' work.", path=download)
            )
        uploads = read_download(download)
        fitting = [n for n in names if any(map(Chapters(course, n).chapter_of, uploads))]
        if not fitting:
            raise ValueError(
                tr(
                    "{path} holds no notebook of {names}. Is it the right download?",
                    path=download,
                    names=tr(" or ").join(names),
                )
            )
        names = fitting
    if len(names) > 1:
        raise ValueError(
            tr("Say which assignment this is for, with --name: {names}.", names=", ".join(names))
        )
    return names[0]


def kept_downloads(course: Course, name: str) -> list[Path]:
    """The oldest comes first."""
    numbered = (path for path in course.downloads(name).glob("*.zip") if path.stem.isdecimal())
    return sorted(numbered, key=lambda path: int(path.stem))


def keep_download(course: Course, name: str, download: Path) -> None:
    earlier = kept_downloads(course, name)
    copy = course.downloads(name) / f"{int(earlier[-1].stem) + 1 if earlier else 1}.zip"
    copy.parent.mkdir(parents=True, exist_ok=True)
    with replacing(copy) as scratch:
        if download.is_dir():
            _zip(download, scratch)
        else:
            shutil.copyfile(download, scratch)
        read_download(scratch)  # or every later run would stop at it
    if earlier and filecmp.cmp(earlier[-1], copy, shallow=False):
        copy.unlink()


def _zip(folder: Path, target: Path) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in files_in(folder):
            archive.write(path, path.relative_to(folder))


def kept_worksheet(course: Course, name: str) -> Worksheet | None:
    path = course.downloads(name) / "worksheet.csv"
    return Worksheet(path) if path.exists() else None


def keep_worksheet(course: Course, name: str, worksheet: Path) -> None:
    Worksheet(worksheet)
    course.downloads(name).mkdir(parents=True, exist_ok=True)
    with replacing(course.downloads(name) / "worksheet.csv") as scratch:
        shutil.copyfile(worksheet, scratch)
