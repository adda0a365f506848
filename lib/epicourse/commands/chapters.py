"""The commands that run or copy whole chapters: `refresh`, `handout` and `copy`."""

import argparse
import os
import shlex
import subprocess
from pathlib import Path

from epicourse.authoring.extras import require_extra
from epicourse.commands import Commands
from epicourse.language import ENGLISH, current_language, speaking, tr


def lessons() -> list[Path]:
    from epicourse.authoring.lessons import lessons

    return lessons()


def refresh_lessons(options: argparse.Namespace) -> None:
    require_extra("lab")
    from epicourse.authoring.lessons import find_lesson
    from epicourse.authoring.refresh import refresh

    chosen = [find_lesson(chapter) for chapter in options.chapters] or lessons()
    failures = 0
    for path in chosen:
        print(f"{path.name}: ", end="", flush=True)
        try:
            print(tr("updated") if refresh(path) else tr("unchanged"))
        except ValueError as error:
            print(error)
            failures += 1
    if failures:
        raise ValueError(
            tr(
                "{failed} of {total} lessons failed and were left as they were.",
                failed=failures,
                total=len(chosen),
            )
        )


def lessons_for(folder: Path) -> list[Path]:
    with speaking(ENGLISH):
        originals = lessons()
    sources = {path.parent.resolve() for path in [*originals, *lessons()]}
    if any(map(folder.resolve().is_relative_to, sources)):
        raise ValueError(tr("That folder holds the lessons themselves. Choose another."))
    return lessons()


def hand_out(options: argparse.Namespace) -> None:
    from epicourse.authoring.handout import write_handout
    from epicourse.authoring.install_cell import install_source, remember_source
    from epicourse.authoring.lessons import find_lesson

    folder, solutions = options.folder, options.solutions
    everything = lessons_for(folder)
    chosen = sorted({find_lesson(chapter) for chapter in getattr(options, "chapters", [])})
    install = install_source(getattr(options, "install", None), folder)
    changed = write_handout(
        chosen or everything,
        folder,
        solutions=solutions,
        beside=getattr(options, "beside", False),
        keep_others=bool(chosen),
        install=install,
    )
    print(remember_source(install, folder), end="")
    for name in changed:
        print(tr("{name} has been changed, and was left as it is.", name=name))
    if solutions:
        print(tr("The chapters are in {folder}, with solutions.", folder=folder))
    else:
        print(tr("The chapters are in {folder}, without solutions.", folder=folder))


def copy_chapters(options: argparse.Namespace) -> None:
    from epicourse.authoring.backups import BACKUPS
    from epicourse.authoring.lessons import find_lesson
    from epicourse.authoring.own_copy import add_newest, update_copy

    folder, chapters = options.folder, lessons_for(options.folder)
    if options.new:
        for lesson in [find_lesson(chapter) for chapter in options.new]:
            print(tr("The newest version is now at {path}", path=add_newest(lesson, folder)))
        return
    changes = update_copy(chapters, folder)
    source = chapters[0].parent
    if changes.brought_over:
        print(
            tr(
                "Your work in {source} is now also in {folder}: {names}. Go on with it there.",
                source=source,
                folder=folder,
                names=", ".join(changes.brought_over),
            )
        )
    if changes.uncommitted:
        # Unlike `git restore`, this also keeps whatever is typed between now and then.
        print(
            tr(
                "The files that you changed in {source} are backed up in {folder}. So that "
                "`git pull` works, set those changes aside with: {command}",
                source=source,
                folder=folder / BACKUPS,
                command=_stash_command(source),
            )
        )
    if changes.updated:
        print(
            tr(
                "Updated, since you had not typed in them: {names}",
                names=", ".join(changes.updated),
            )
        )
    if changes.backed_up:
        print(
            tr(
                "What was replaced is kept in {folder}: {names}",
                folder=folder / BACKUPS,
                names=", ".join(changes.backed_up),
            )
        )
    for name in changes.outdated:
        command = _command_for_newest(folder, int(name[:2]))
        print(
            tr(
                "{name} has a new version. Yours is kept; to get both, run: {command}",
                name=name,
                command=command,
            )
        )
    for problem in changes.problems:
        print(tr("Left out: {problem}", problem=problem))
    print(tr("Your own copy of the chapters is in {folder}.", folder=folder))


def _command_for_newest(folder: Path, number: int) -> str:
    from epicourse.authoring.languages import OWN_COPIES

    language = current_language()
    if Path("start.py").exists() and folder == OWN_COPIES[language]:
        return f"{'py' if os.name == 'nt' else 'python3'} start.py new {number}"
    option = "" if language == ENGLISH else f" --language {language}"
    return f"epicourse copy {_quoted(folder)} --new {number}{option}"


def _stash_command(source: Path) -> str:
    place = "" if source.parent == Path() else f"-C {_quoted(source.parent)} "
    return f"git {place}stash push {_quoted(Path(source.name))}"


def _quoted(path: Path) -> str:
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))


def typed_path(typed: str) -> Path:
    """A shell leaves ~ alone inside quotes, and Windows' cmd does so everywhere."""
    return Path(typed).expanduser() if Path(typed).parts[:1] == ("~",) else Path(typed)


def add_install_option(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--install",
        metavar="SOURCE",
        help=tr("begin with a cell that installs the course from this address or wheel; or `none`"),
    )


def add_commands(commands: Commands) -> None:
    command = commands.add_parser("refresh", help=tr("run lessons and store their outputs"))
    command.add_argument("chapters", nargs="*", metavar="CHAPTER", help=tr("a number or a path"))
    command.set_defaults(run=refresh_lessons)

    command = commands.add_parser("handout", help=tr("write the notebooks for students"))
    command.add_argument("folder", type=typed_path, metavar="DIR")
    command.add_argument(
        "chapters", nargs="*", metavar="CHAPTER", help=tr("all of them, by default")
    )
    command.add_argument("--solutions", action="store_true", help=tr("keep the solutions"))
    command.add_argument(
        "--beside",
        action="store_true",
        help=tr("give a revised chapter a new name, and keep the old"),
    )
    add_install_option(command)
    command.set_defaults(run=hand_out)

    command = commands.add_parser("copy", help=tr("make or update your own copy of the chapters"))
    command.add_argument("folder", type=typed_path, metavar="DIR")
    command.add_argument(
        "--new", nargs="+", metavar="CHAPTER", help=tr("put the newest version beside your work")
    )
    command.set_defaults(run=copy_chapters)
