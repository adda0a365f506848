"""Set an assignment: its source, the common release, and a copy for each student's town."""

import copy
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment

from epicourse.authoring.exercises import chapter_number, exercises_of
from epicourse.authoring.install_cell import with_install_cell
from epicourse.authoring.languages import language_of
from epicourse.authoring.lessons import as_bytes, fingerprint, read_notebook
from epicourse.authoring.marks.course import Course, require_name
from epicourse.authoring.marks.one_handout import for_everyone
from epicourse.authoring.marks.settings import SETTINGS_FILE, run_step, settings_of
from epicourse.authoring.marks.source import POINTS, grade_id, source_notebook, tests_of
from epicourse.authoring.marks.students import (
    Names,
    Students,
    enrolled,
    full_names,
    joined,
    save_students,
)
from epicourse.authoring.marks.towns import Towns, set_town, town_cells
from epicourse.authoring.one_language import common_language
from epicourse.files import locked, replacing
from epicourse.language import tr
from epicourse.publishing import publish

Notebooks = dict[str, NotebookNode]


def write_assignment(
    course: Course,
    name: str,
    lessons: list[Path],
    *,
    joining: Students,
    towns: Towns,
    names: Names | None = None,
    optional: Collection[str] = (),
    replace: bool = False,
    install: str = "",
    tell: Callable[[str], None] = print,
) -> Path:
    """Return the folder with what is to be handed out. A second run adds the students who join.

    With no `lessons`, the assignment stays as it was set, however the chapters have changed.
    """
    require_name(name, tr("an assignment"))
    students = joined(enrolled(course), joining)
    if lessons:
        language = common_language(lessons)
        sources = {
            path.name: source_notebook(path, bool(students), optional, language) for path in lessons
        }
        _require_points(sources, optional)
        _require_compatible(course, name, sources, replace)
    else:
        course.assignments(name)
        sources = {path.name: read_notebook(path) for path in course.notebooks(name)}
    _tell_points(sources, tell)
    has_towns = any(source.metadata.epicourse.own_towns for source in sources.values())
    if has_towns:
        students = towns.give(students)
        if len(set(students.values())) < len(students):
            tell(tr("Some students share a town."))
    elif any(map(town_cells, sources.values())):
        tell(tr("Everyone gets the lesson's town, whose answers are public. See --students."))

    course.root.mkdir(parents=True, exist_ok=True)
    with locked(course.lock):
        if not course.settings.exists():
            with replacing(course.settings) as scratch:
                scratch.write_text(SETTINGS_FILE, encoding="utf-8")
        settings = settings_of(course)
        if lessons:
            publish(course.source(name), ((file, as_bytes(nb)) for file, nb in sources.items()))
        if replace or not all((course.release(name) / file).exists() for file in sources):
            run_step(GenerateAssignment, settings, assignment_id=name)
        save_students(course, students, names)
        for student in students:
            course.submission(student, name).mkdir(parents=True, exist_ok=True)
        released = {file: read_notebook(course.release(name) / file) for file in sources}
        released = {file: with_install_cell(each, install) for file, each in released.items()}
        publish(course.upload(name), _for_everyone(released, students, full_names(course)))
        if not has_towns:
            return course.release(name)
        publish(course.handouts(name), _own_copies(released, students))
        return course.handouts(name)


def _require_points(sources: Notebooks, optional: Collection[str]) -> None:
    points = {test: n for source in sources.values() for test, n in tests_of(source).items()}
    for number in optional:
        if grade_id(number) not in points:
            raise ValueError(
                tr("These chapters have no exercise {number}. Correct --optional.", number=number)
            )
    if not any(points.values()):
        raise ValueError(tr("Every exercise is optional, so there is nothing to mark. Keep one."))


def _tell_points(sources: Notebooks, tell: Callable[[str], None]) -> None:
    for file, source in sources.items():
        points, exercises = tests_of(source), exercises_of(source, chapter_number(file))
        worth = [f"{each.number}: {points.get(grade_id(each.number), 1)}" for each in exercises]
        tell(tr("Points in {file}: {points}", file=file, points=", ".join(worth)))
        for exercise in exercises:
            if exercise.level not in POINTS and points.get(grade_id(exercise.number)):
                tell(
                    tr(
                        "ATTENTION: exercise {number} is worth 1 point, since no heading "
                        "gives its level, as in `{heading}`.",
                        number=exercise.number,
                        heading=tr("### Exercise {number} (medium): title", number=exercise.number),
                    )
                )


def _require_compatible(course: Course, name: str, sources: Notebooks, replace: bool) -> None:
    """Students may already hold the earlier version, so it changes only when that is asked for."""
    earlier = {path.name: read_notebook(path) for path in course.notebooks(name)}
    if not earlier:
        return
    if set(map(language_of, earlier.values())) != set(map(language_of, sources.values())):
        raise ValueError(
            tr("{name} was set in another language. Give this one another --name.", name=name)
        )
    if _summary(earlier, tests_of) != _summary(sources, tests_of):
        raise ValueError(
            tr(
                "{name} was set with other exercises or points. Give this one another --name. "
                "To add students, name no chapter and give --name {name}.",
                name=name,
            )
        )
    if _summary(earlier, fingerprint) != _summary(sources, fingerprint) and not replace:
        raise ValueError(
            tr(
                "{name} was set from another version of the lesson, or with other towns. "
                "Add --replace to mark against this version, or give it another --name. "
                "To add students, name no chapter and give --name {name}.",
                name=name,
            )
        )


def _summary(notebooks: Notebooks, of: Callable[[NotebookNode], object]) -> dict[str, object]:
    return {file: of(notebook) for file, notebook in notebooks.items()}


def _for_everyone(
    released: Notebooks, students: Students, names: Names
) -> Iterator[tuple[str, bytes]]:
    for file, notebook in released.items():
        yield file, as_bytes(for_everyone(notebook, students, names) if students else notebook)


def _own_copies(released: Notebooks, students: Students) -> Iterator[tuple[str, bytes]]:
    for student, town in students.items():
        for file, notebook in released.items():
            own = copy.deepcopy(notebook)
            set_town(own, town)
            yield f"{student}/{file}", as_bytes(own)
