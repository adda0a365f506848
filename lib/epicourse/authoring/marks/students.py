"""The list of a class: each student's name for folders, their full name, and their town."""

from pathlib import Path

from epicourse.authoring.marks.course import Course, require_name
from epicourse.authoring.marks.names import folder_name, words_in
from epicourse.authoring.marks.sheets import as_csv, no_formula, read_rows
from epicourse.files import replacing
from epicourse.language import tr

Students = dict[str, str]  # the town is empty until an assignment needs it
Names = dict[str, str]  # the full names of those students who have one
Row = dict[str, str]

# The titles of columns, without accents or signs. The first that a row fills is taken.
IDENTIFIERS = (
    "student", "matricula", "registration", "ra", "nusp", "numero usp",
    "numero de identificacao", "id number", "identificacao de usuario", "username", "login",
    "endereco de email", "endereco de e mail", "email address", "email", "e mail",
)  # fmt: skip
FULL_NAMES = ("name", "full name", "nome completo", "nome", "first name", "aluno", "estudante")
SURNAMES = ("sobrenome", "last name", "surname")


def read_students(path: Path) -> Students:
    """One student on each line, or a table with titles such as `student`, `name` and `town`."""
    students: Students = {}
    for row in _rows(path):
        student = _student_in(row)
        require_name(student, tr("a student in {file}", file=path.name))
        if student.casefold() in map(str.casefold, students):
            raise ValueError(
                tr(
                    "{path} lists {student} twice. Give each student one line, and give a column "
                    "`student` with registration numbers if two have the same name.",
                    path=path,
                    student=student,
                )
            )
        students[student] = row.get("town", "")
    if not students:
        raise ValueError(tr("{path} lists no student. Put one on each line.", path=path))
    return students


def read_names(path: Path) -> Names:
    return {_student_in(row): name for row in _rows(path) if (name := name_in(row))}


def values_of(row: Row, titles: tuple[str, ...]) -> list[str]:
    plain = {_plain(title): value.strip() for title, value in row.items()}
    return [plain[title] for title in titles if plain.get(title)]


def value_of(row: Row, titles: tuple[str, ...]) -> str:
    return next(iter(values_of(row, titles)), "")


def name_in(row: Row) -> str:
    name = value_of(row, FULL_NAMES)
    if name == value_of(row, ("nome", "first name")):
        name = f"{name} {value_of(row, SURNAMES)}".strip()
    identifier = value_of(row, IDENTIFIERS)
    return name or (identifier if " " in identifier else "")


def _student_in(row: Row) -> str:
    identifier = value_of(row, IDENTIFIERS)
    return identifier if identifier and " " not in identifier else folder_name(name_in(row))


def _plain(title: str) -> str:
    return " ".join(words_in(title))


def _rows(path: Path) -> list[Row]:
    rows = [[value.strip() for value in row] for row in read_rows(path)]
    titles = ["student"]
    if rows and set(map(_plain, rows[0])) & {*IDENTIFIERS, *FULL_NAMES}:
        titles = [title.lower() for title in rows.pop(0)]
    elif any(any(row[1:]) for row in rows):
        raise ValueError(
            tr("{path} has several columns. Give one of them the title `student`.", path=path)
        )
    return [dict(zip(titles, row)) for row in rows]


def enrolled(course: Course) -> Students:
    return read_students(course.students) if course.students.exists() else {}


def full_names(course: Course) -> Names:
    return read_names(course.students) if course.students.exists() else {}


def joined(students: Students, joining: Students) -> Students:
    """Both lists. Nobody's town changes, since they may have begun to work on it."""
    spellings = {student.casefold(): student for student in students}
    for student, town in joining.items():
        if spellings.get(student.casefold(), student) != student:
            raise ValueError(
                tr(
                    "{student} is enrolled as {spelling}. Write that.",
                    student=student,
                    spelling=spellings[student.casefold()],
                )
            )
        if town and students.get(student) not in (None, "", town):
            raise ValueError(
                tr(
                    "{student} already has {town}. To change a town, edit the course's students.csv.",
                    student=student,
                    town=students[student],
                )
            )
    return {name: students.get(name) or joining.get(name, "") for name in students | joining}


def save_students(course: Course, students: Students, names: Names | None = None) -> None:
    """A name that is in the course's list stays, since the instructor may have corrected it."""
    known = full_names(course)
    new_names = {s: no_formula(name) for s, name in (names or {}).items() if s not in known}
    if students == enrolled(course) and not new_names:
        return
    # The instructor may keep further columns there.
    before = {_student_in(row): row for row in _rows(course.students)} if enrolled(course) else {}
    rows = []
    for student, town in students.items():
        row = {**before.get(student, {}), "student": student, "town": town}
        name = new_names.get(student) or known.get(student, "")
        rows.append(row if name == name_in(row) else {**row, "name": name})
    titles = list(dict.fromkeys(title for row in rows for title in row))
    with replacing(course.students) as scratch:
        scratch.write_bytes(as_csv([titles, *([row.get(t, "") for t in titles] for row in rows)]))
