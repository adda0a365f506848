"""`epicourse assignment` and `epicourse marks`."""

import argparse
import sys

from epicourse.authoring.extras import require_extra
from epicourse.commands import Commands
from epicourse.commands.chapters import add_install_option, lessons_for, typed_path
from epicourse.counts.checks import require_whole
from epicourse.data.builtin import load_panel
from epicourse.language import tr


def set_assignment(options: argparse.Namespace) -> None:
    require_extra("marks")
    from epicourse.authoring.install_cell import install_source, remember_source
    from epicourse.authoring.lessons import find_lesson
    from epicourse.authoring.marks.assignment import write_assignment
    from epicourse.authoring.marks.course import Course
    from epicourse.authoring.marks.students import read_names, read_students
    from epicourse.authoring.marks.towns import Towns

    every_lesson = lessons_for(options.folder)
    chosen = sorted({find_lesson(chapter) for chapter in options.chapters})
    course = Course(options.folder)
    if not (chosen or options.name):
        raise ValueError(
            tr("Name the chapters to set, or give the --name of an assignment that is set.")
        )
    optional = getattr(options, "optional", [])
    if not chosen and (optional or options.replace):
        raise ValueError(tr("--optional and --replace need the chapters. Name them too."))
    name = options.name or "-".join(["chapter", *(path.stem.split("-")[0] for path in chosen)])
    install = install_source(getattr(options, "install", None), course.root)
    copies = write_assignment(
        course,
        name,
        chosen,
        joining=read_students(options.students) if options.students else {},
        towns=Towns(lambda: load_panel("municipality"), [*every_lesson, *chosen], options.seed),
        names=read_names(options.students) if options.students else {},
        optional=optional,
        replace=options.replace,
        install=install,
    )
    print(remember_source(install, course.root), end="")
    print(tr("Give the whole class what is in {folder}", folder=course.upload(name)))
    if copies == course.handouts(name):
        print(tr("Or give each student their own folder of {folder}", folder=copies))
    print(tr("Then run `epicourse marks` on the course's folder and the zip of their work."))


def give_marks(options: argparse.Namespace) -> None:
    require_extra("marks")
    from epicourse.authoring.marks.course import Course
    from epicourse.authoring.marks.downloads import assignment_of
    from epicourse.authoring.marks.marking import mark_assignment

    if options.timeout is not None:
        require_whole(1, 86_400, timeout=options.timeout)
    course = Course(options.folder)
    names = course.assignments(options.name)
    download, worksheet = getattr(options, "download", None), getattr(options, "worksheet", None)
    if download or worksheet:
        names = [assignment_of(course, names, download)]
    warnings: list[str] = []
    print(tr("Marking runs the students' code, with your rights on this computer."), flush=True)
    for name in names:
        table = mark_assignment(
            course,
            name,
            download=download,
            worksheet=worksheet,
            timeout=options.timeout,
            again=options.again,
            warn=warnings.append,
        )
        print(
            tr(
                "The marks are in {path}, and also in {name}",
                path=table.with_suffix(".xlsx"),
                name=table.name,
            )
        )
    print(tr("The feedback is in {folder}", folder=course.root / "feedback"), flush=True)
    for warning in warnings:
        print(f"\n{warning}", file=sys.stderr)


def add_commands(commands: Commands) -> None:
    command = commands.add_parser("assignment", help=tr("set chapters as work to be marked"))
    command.add_argument("folder", type=typed_path, metavar="DIR", help=tr("the nbgrader course"))
    chapters = command.add_argument(
        "chapters",
        nargs="+",
        default=[],
        metavar="CHAPTER",
        help=tr("a number or a path; none, to add students"),
    )
    chapters.required = False  # unlike nargs="*", this lets them come after an option
    command.add_argument("--name", help=tr("default: chapter-01-02, for chapters 1 and 2"))
    command.add_argument("--students", type=typed_path, metavar="FILE", help=tr("the class list"))
    command.add_argument(
        "--optional",
        nargs="+",
        default=[],
        metavar="EXERCISE",
        help=tr("worth no points, such as 6.3"),
    )
    command.add_argument("--seed", type=int, default=0, help=tr("for the draw of the towns"))
    command.add_argument(
        "--replace",
        action="store_true",
        help=tr("take in a lesson that was corrected after release"),
    )
    add_install_option(command)
    command.set_defaults(run=set_assignment)

    command = commands.add_parser("marks", help=tr("run the students' notebooks and mark them"))
    command.add_argument("folder", type=typed_path, metavar="DIR", help=tr("the nbgrader course"))
    download = command.add_argument(
        "download",
        type=typed_path,
        metavar="WORK",
        help=tr("optional: Moodle's zip, or a folder of files"),
    )
    download.required = False
    command.add_argument(
        "--worksheet", type=typed_path, metavar="FILE", help=tr("Moodle's, to fill in")
    )
    command.add_argument("--name", help=tr("default: every assignment"))
    command.add_argument("--timeout", type=int, metavar="SECONDS", help=tr("for a student's cell"))
    command.add_argument("--again", action="store_true", help=tr("also run unchanged notebooks"))
    command.set_defaults(run=give_marks)
