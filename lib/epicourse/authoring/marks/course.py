"""The folders of an nbgrader course."""

import re
from pathlib import Path

from epicourse.language import tr

NAME = re.compile(r"[^\W_]([\w.@-]*\w)?")


def require_name(name: str, what: str) -> None:
    if not NAME.fullmatch(name):
        raise ValueError(
            tr(
                "{name!r} cannot name {what}, since it also names a folder. Begin and end with a "
                "letter or a digit, and use no space and no sign but . _ - @",
                name=name,
                what=what,
            )
        )


class Course:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        if set("[]*?") & set(str(self.root)):
            raise ValueError(
                tr(
                    "nbgrader cannot work in {folder}. Choose a path without [ ] * ?",
                    folder=self.root,
                )
            )
        self.settings = self.root / "nbgrader_config.py"
        self.students = self.root / "students.csv"
        self.lock = self.root / ".epicourse.lock"

    def source(self, assignment: str) -> Path:
        return self.root / "source" / assignment

    def release(self, assignment: str) -> Path:
        return self.root / "release" / assignment

    def handouts(self, assignment: str) -> Path:
        return self.root / "handouts" / assignment

    def upload(self, assignment: str) -> Path:
        return self.root / "upload" / assignment

    def downloads(self, assignment: str) -> Path:
        return self.root / "downloads" / assignment

    def for_moodle(self, assignment: str) -> Path:
        return self.root / "moodle" / assignment

    def submission(self, student: str, assignment: str) -> Path:
        return self.root / "submitted" / student / assignment

    def autograded(self, student: str, assignment: str) -> Path:
        return self.root / "autograded" / student / assignment

    def feedback(self, student: str, assignment: str) -> Path:
        return self.root / "feedback" / student / assignment

    def notebooks(self, assignment: str) -> list[Path]:
        return sorted(self.source(assignment).glob("*.ipynb"))

    def assignments(self, only: str | None = None) -> list[str]:
        names = sorted({path.parent.name for path in self.root.glob("source/*/*.ipynb")})
        if not (names and self.settings.exists()):
            raise ValueError(
                tr(
                    "{folder} has no assignment. Set one with `epicourse assignment`.",
                    folder=self.root,
                )
            )
        if only and only not in names:
            raise ValueError(
                tr(
                    "There is no assignment {name!r}. Choose from: {names}.",
                    name=only,
                    names=", ".join(names),
                )
            )
        return [only] if only else names
