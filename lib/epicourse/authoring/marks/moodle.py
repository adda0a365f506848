"""Moodle's formats: the names in its zip, its grading worksheet, and the zip of feedback.

They follow these files of Moodle's mod/assign: classes/downloader.php, gradingtable.php,
feedback/offline/importgradeslib.php and feedback/file/importziplib.php.
"""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from epicourse.authoring.marks.names import words_in
from epicourse.authoring.marks.sheets import as_csv, no_formula, read_rows
from epicourse.language import tr

# A folder, with a last _ before Moodle 4.1, or else the start of a file's name.
PREFIX = re.compile(r"(?:^|/)([^/]*?)_(\d+)_assignsubmission_[a-z]+")
MAXIMUM = (["maximum", "grade"], ["nota", "maxima"])
LAST_GRADED = (["last", "modified", "grade"], ["ultima", "modificacao", "nota"])


@dataclass(frozen=True)
class Participant:
    name: str
    number: str  # Moodle gives a student another one in each assignment


def participant_in(path: str) -> Participant | None:
    found = PREFIX.search(path)
    return Participant(found[1], found[2]) if found else None


def feedback_zip(pages: dict[Participant, list[Path]]) -> bytes:
    """For "Upload multiple feedback files in a zip", which reads the number between the first _."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for participant, files in pages.items():
            name = " ".join(words_in(participant.name))
            for file in files:
                archive.write(
                    file, f"{name}_{participant.number}_assignsubmission_file_/{file.name}"
                )
    return content.getvalue()


class Worksheet:
    """The grading worksheet of a Moodle in English or Portuguese."""

    def __init__(self, path: Path) -> None:
        self.titles, *self.rows = read_rows(path) or [[]]
        words = [words_in(title) for title in self.titles]
        try:
            self.maximum = next(n for n, title in enumerate(words) if title in MAXIMUM)
            self.last_graded = next(n for n, title in enumerate(words) if title in LAST_GRADED)
        except StopIteration:
            raise ValueError(
                tr(
                    "{path} has no columns `Maximum grade` and `Last modified (grade)`, nor their "
                    "Portuguese names. Have the assignment graded in points, not on a scale, and give "
                    "its grading worksheet as you downloaded it.",
                    path=path,
                )
            ) from None
        for row in self.rows:
            row += [""] * (len(self.titles) - len(row))
            if not (_number_in(row) and re.fullmatch(r"\d+([.,]\d+)?", row[self.maximum])):
                raise ValueError(
                    tr(
                        "A row of {path} has no participant's number or no maximum grade. "
                        "Download the grading worksheet again.",
                        path=path,
                    )
                )

    def participants(self) -> dict[str, dict[str, str]]:
        """Each row by the participant's number."""
        return {_number_in(row): dict(zip(self.titles, row)) for row in self.rows}

    def filled(self, shares: dict[str, float]) -> bytes:
        """With a grade for each participant that has a share of the points. Other rows stay."""
        rows = [self.titles]
        for row in self.rows:
            # Moodle takes the comments at the end back as they are. Students wrote the rest.
            theirs, comments = row[: self.last_graded], row[self.last_graded :]
            row = [*map(no_formula, theirs), *comments]
            if _number_in(row) in shares:
                row[self.maximum - 1] = _grade(shares[_number_in(row)], row[self.maximum])
            rows.append(row)
        return as_csv(rows)


def _number_in(row: list[str]) -> str:
    found = re.search(r"\d+$", row[0].strip())  # as in "Participante 4711"
    return found[0] if found else ""


def _grade(share: float, maximum: str) -> str:
    """With the maximum's decimal sign. Moodle skips a grade above the maximum."""
    grade = f"{min(share, 1) * float(maximum.replace(',', '.')):.2f}"
    return grade.replace(".", ",") if "," in maximum else grade
