"""`epicourse data`."""

import argparse
import shutil
from pathlib import Path

from epicourse.commands import Commands
from epicourse.data.builtin import SOURCES, whole_panel
from epicourse.data.downloads import DataUnavailableError, downloads, fetch
from epicourse.files import replacing
from epicourse.language import tr


def get_data(options: argparse.Namespace) -> None:
    failures, folder = [], options.folder
    wanted = [d for d in downloads().values() if not (options.early and d.late)]
    for download in wanted:
        if folder and download.is_at(folder / download.file):
            continue
        try:
            if folder and (folder / download.file).exists():
                raise DataUnavailableError(
                    tr(
                        "{file} is damaged, or another file. Move it away.",
                        file=folder / download.file,
                    )
                )
            source = fetch(download)
        except DataUnavailableError as error:
            failures.append(str(error))
            continue
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            with replacing(folder / download.file) as scratch:
                shutil.copyfile(source, scratch)
                scratch.chmod(0o644)
    if failures:
        raise ValueError(
            tr(
                "{failed} of {total} files are not ready. {cause}",
                failed=len(failures),
                total=len(wanted),
                cause=failures[0],
            )
        )
    print(tr("All {count} data files are present and intact.", count=len(wanted)))
    if folder:
        print(tr("To use this copy, set EPICOURSE_DATA to {folder}", folder=folder.resolve()))
    else:
        for name in SOURCES:  # parsed now, so that no chapter waits for it
            if not (options.early and downloads()[SOURCES[name]].late):
                whole_panel(name)


def add_commands(commands: Commands) -> None:
    command = commands.add_parser("data", help=tr("download or verify the data"))
    command.add_argument(
        "folder", nargs="?", type=Path, metavar="DIR", help=tr("also fill this folder")
    )
    command.add_argument(
        "--early", action="store_true", help=tr("leave out the last chapters' files")
    )
    command.set_defaults(run=get_data)
