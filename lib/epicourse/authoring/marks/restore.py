"""Before a submission runs, put back its tests and its town, whatever was done to them."""

import copy
import hashlib
import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from nbgrader.preprocessors import NbGraderPreprocessor

from epicourse.authoring.lessons import as_bytes, read_notebook, tagged
from epicourse.authoring.marks.answer_cells import gives, names_asked_by
from epicourse.authoring.marks.course import Course
from epicourse.authoring.marks.source import grade_id
from epicourse.authoring.marks.students import enrolled
from epicourse.authoring.marks.towns import set_town
from epicourse.language import tr

Resources = dict[str, Any]
TEST_NUMBER = re.compile(r"#[^\d\n]*(\d+\.\d+) .*\nfrom epicourse\.authoring\.marks")


def source_for(course: Course, assignment: str, file_name: str, student: str) -> NotebookNode:
    """The source notebook, with the town that the course's list gives this student."""
    source = read_notebook(course.source(assignment) / file_name)
    if source.metadata.get("epicourse", {}).get("own_towns"):
        town = enrolled(course).get(student)
        if not town:
            raise ValueError(
                tr(
                    "{student} has no town in students.csv. Is the folder's name right?",
                    student=student,
                )
            )
        set_town(source, town)
    return source


def digest(submitted: Path, source: NotebookNode) -> str:
    """A hash of all that decides a notebook's marks: itself, the files beside it, and the source."""
    beside = [p for p in submitted.parent.rglob("*") if p.is_file() and p.suffix != ".ipynb"]
    total = hashlib.sha256(as_bytes(source))
    for path in [submitted, *sorted(beside)]:
        total.update(path.read_bytes())
    return total.hexdigest()


def being_marked(step: NbGraderPreprocessor, resources: Resources) -> tuple[Path, NotebookNode]:
    """The submitted file that one of nbgrader's steps is working on, and its source."""
    folders, job = step.parent.parent.coursedir, resources["nbgrader"]
    course = Course(Path(folders.root))
    student, assignment, file_name = job["student"], job["assignment"], f"{job['notebook']}.ipynb"
    submitted = course.root / folders.submitted_directory / student / assignment / file_name
    return submitted, source_for(course, assignment, file_name, student)


def is_test(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("grade"))


class RestoreTests(NbGraderPreprocessor):
    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        submitted, source = being_marked(self, resources)
        nb.cells = restored(nb.cells, source.cells)
        nb.metadata, nb.nbformat_minor = source.metadata, source.nbformat_minor
        nb.metadata.epicourse.digest = digest(submitted, source)
        return nb, resources


def restored(theirs: list[NotebookNode], ours: list[NotebookNode]) -> list[NotebookNode]:
    """Their cells in their order. A lost test or town goes before the next cell that they kept."""
    originals = {cell.id: cell for cell in ours}
    names = [name_of(cell) for cell in theirs]
    last_place = {name: place for place, name in enumerate(names)}
    cells = []
    for place, (name, cell) in enumerate(zip(names, theirs)):
        original = originals.get(name)
        is_the_one = last_place[name] == place  # and not an earlier copy of it
        if original and _is_fixed(original):
            if gives(cell, names_asked_by(original)):  # Colab lets one type in a locked cell
                cells.append(from_dict({**cell, "id": f"added-{place}", "metadata": {}}))
            cells += [copy.deepcopy(original)] if is_the_one else []
        elif original and is_the_one:
            cells.append(from_dict({**cell, "id": name, "metadata": original.metadata}))
        else:
            cells.append(from_dict({**cell, "id": f"added-{place}", "metadata": {}}))

    place = len(cells)
    for original in reversed(ours):
        present = [cell.id for cell in cells]
        if original.id in present:
            place = present.index(original.id)
        elif _is_fixed(original):
            cells.insert(place, copy.deepcopy(original))
    return cells


def _is_fixed(cell: NotebookNode) -> bool:
    return is_test(cell) or tagged(cell, "town")


def name_of(cell: NotebookNode) -> str:
    """Some editors drop a cell's metadata, and others its id. Colab moves the id to the metadata."""
    metadata = cell.get("metadata", {})
    entry = metadata.get("nbgrader")
    if isinstance(entry, dict) and entry.get("grade_id"):
        return str(entry["grade_id"])
    if test := TEST_NUMBER.match(cell.source):
        return grade_id(test[1])
    return str(metadata.get("id") or cell.get("id"))
