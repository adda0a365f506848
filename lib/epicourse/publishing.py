"""Keep a set of our files in a folder that the user also writes to: a handout, or a report.

New files are staged in a hidden folder, with their record, and then moved into place. The record
moves last. So a run that is killed leaves its record in its stage, where the next run finds it.
"""

import contextlib
import hashlib
import json
import re
import shutil
import uuid
from collections.abc import Iterable
from pathlib import Path

import pooch

from epicourse.files import locked
from epicourse.language import tr

RECORD = ".epicourse-files.json"
STAGED_RECORD = "record"
Files = Iterable[tuple[str, bytes | None]]


def publish(folder: Path, files: Files, *, keep_changed: bool = False) -> list[str]:
    """Put a set of files in a folder, all of them or none, in place of the set put there before.

    A record of hashes tells our files from the user's. One that the user made or changed is never
    replaced or removed: it stops the run, or with `keep_changed` is skipped, and its name returned.
    A file whose content is None stays as it is.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder / f"{RECORD}.lock"):
        # Not a TemporaryDirectory: on Windows its files would stay readable by their owner only.
        stage = folder / f".new-{uuid.uuid4().hex[:8]}"
        stage.mkdir()
        try:
            return _publish(folder, files, stage, keep_changed)
        finally:
            _clear_stages(folder)


def _publish(folder: Path, files: Files, stage: Path, keep_changed: bool) -> list[str]:
    staged: dict[str, Path] = {}
    after: dict[str, str] = {}
    staying = set()
    for number, (file, content) in enumerate(files):
        if content is None:
            staying.add(file)
        else:
            staged[file] = stage / str(number)
            staged[file].write_bytes(content)
            after[file] = hashlib.sha256(content).hexdigest()

    records = [folder / RECORD, *(other / STAGED_RECORD for other in _stages(folder))]
    known = [after, *(_read_record(record, folder) for record in records)]
    on_disk = _hashes(folder, set().union(*known))
    ours = {f for f, digest in on_disk.items() if any(r.get(f) == digest for r in known)}
    kept = sorted(set(staged) & set(on_disk) - ours)
    if kept and not keep_changed:
        raise ValueError(
            tr(
                "{file} was made or changed by someone else. Move it, or choose another folder.",
                file=folder / kept[0],
            )
        )

    after |= {f: on_disk[f] for f in sorted(staying & ours - set(staged))}
    record = json.dumps({"format": 1, "files": after})
    (stage / STAGED_RECORD).write_text(record, encoding="utf-8")
    moves: dict[str, Path | None] = {f: new for f, new in staged.items() if f not in kept}
    moves |= dict.fromkeys(sorted(ours - set(after)))
    _swap(folder, {**moves, RECORD: stage / STAGED_RECORD}, stage)
    return kept


def _hashes(folder: Path, files: Iterable[str]) -> dict[str, str]:
    return {f: pooch.file_hash(str(folder / f)) for f in files if (folder / f).exists()}


def _stages(folder: Path) -> list[Path]:
    """The staging folders, told from a user's by their names and by what they hold."""
    inside = re.compile(rf"(old-)?\d+|{STAGED_RECORD}")
    stages = []
    for path in folder.glob(".new-????????"):
        with contextlib.suppress(OSError):  # not a folder, or another user's
            if all(inside.fullmatch(file.name) for file in path.iterdir()):
                stages.append(path)
    return stages


def _clear_stages(folder: Path) -> None:
    """Remove them all, apart from a record that is the only proof that some file is ours."""
    recorded = _read_record(folder / RECORD, folder).items()
    for stage in _stages(folder):
        with contextlib.suppress(OSError):
            staged = _read_record(stage / STAGED_RECORD, folder)
            unrecorded = {f: digest for f, digest in staged.items() if (f, digest) not in recorded}
            is_needed = unrecorded.items() & _hashes(folder, unrecorded).items()
            for path in list(stage.iterdir()):
                if not (is_needed and path.name == STAGED_RECORD):
                    path.unlink()
            stage.rmdir()


def _read_record(record: Path, folder: Path) -> dict[str, str]:
    try:
        files = json.loads(record.read_text(encoding="utf-8"))["files"]
        return {
            f: str(digest)
            for f, digest in files.items()
            if folder.resolve() in (folder / f).resolve().parents
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}  # then every file that differs counts as the user's, which is the safe side


def _swap(folder: Path, moves: dict[str, Path | None], stage: Path) -> None:
    """Move each new file into place (None removes the old one), and undo it all on a failure."""
    done: list[tuple[Path, Path]] = []
    try:
        for file, new in moves.items():
            target, old = folder / file, stage / f"old-{len(done)}"
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists():
                shutil.copy2(target, old)
            done.append((target, old))
            if new:
                new.replace(target)
            else:
                target.unlink()
    except BaseException:
        for target, old in done:
            with contextlib.suppress(OSError):
                old.replace(target) if old.exists() else target.unlink()
        raise
