"""What the course's folder must allow: writing, short enough paths, and a lock."""

import contextlib
import errno
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from launcher.environment import StartError, say
from launcher.language import tr

WINDOWS_LONGEST_PATH = 259
LONGEST_INSIDE = 165  # the longest path that gets installed, from the clone's root


def long_paths_allowed() -> bool:
    if sys.platform != "win32":
        return True
    import winreg

    settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
    except OSError:
        return False


def require_short_path(root: Path) -> None:
    room = WINDOWS_LONGEST_PATH - LONGEST_INSIDE
    if len(str(root)) > room and not long_paths_allowed():
        raise StartError(
            tr(
                "This folder's path is too long for Windows: {length} characters, and the "
                "packages leave room for {room}. Move the course to a folder such as C:\\epidemics.",
                length=len(str(root)),
                room=room,
            )
        )


@contextlib.contextmanager
def setup_lock(root: Path) -> Iterator[None]:
    """Keep two starts from installing at once. The system frees the lock if we are killed."""
    try:
        file = (root / ".setup.lock").open("w")
    except OSError as error:
        raise StartError(
            tr(
                "Nothing can be written in {root} ({cause}). "
                "Copy the course to a folder of your own, and start it there.",
                root=root,
                cause=error.strerror,
            )
        ) from None
    with file:
        try:
            _lock(file)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise StartError(
                    tr("Another start.py is setting this folder up. Wait for it, then start again.")
                ) from None
            say(
                tr(
                    "This folder has no file locks ({cause}), as on some network drives. "
                    "Going on without one: do not start the course twice at once.",
                    cause=error.strerror,
                )
            )
        yield


def _lock(file: IO[str]) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
