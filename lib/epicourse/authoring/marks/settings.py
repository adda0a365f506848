"""How nbgrader is set up for these lessons, and how one of its steps is run."""

import logging
import sys
import warnings
from typing import Any
from unittest import mock

from alembic.script import ScriptDirectory
from nbgrader.api import Gradebook
from nbgrader.converters import NbGraderException
from nbgrader.coursedir import CourseDirectory
from nbgrader.dbutil import ALEMBIC_DIR
from traitlets.config.loader import Config, PyFileConfigLoader

from epicourse.authoring.marks.course import Course
from epicourse.language import tr

SETTINGS_FILE = '''\
"""Read by `epicourse marks` and by nbgrader's own commands. You may add settings at the end."""

from epicourse.authoring.marks.settings import configure

c = get_config()  # noqa: F821
configure(c)
c.Execute.timeout = 180  # seconds for each cell that a student wrote
'''  # stays English
RESTORE = "epicourse.authoring.marks.restore.RestoreTests"
EXECUTE = "epicourse.authoring.marks.execute.ExecuteSubmission"


def configure(c: Config) -> None:
    c.CourseDirectory.course_id = "epicourse"
    c.CourseDirectory.ignore = [".ipynb_checkpoints", "*.pyc", "__pycache__", ".epicourse-*"]
    # Without ClearSolutions, since the source has no solution and its `...` must stay.
    c.GenerateAssignment.preprocessors = _steps(
        "LockCells", "ClearOutput", "CheckCellMetadata", "ComputeChecksums", "SaveCells",
        "ClearHiddenTests", "ComputeChecksums", "CheckCellMetadata",
    )  # fmt: skip
    c.Autograde.sanitize_preprocessors = _steps(
        RESTORE, "ClearOutput", "OverwriteCells", "CheckCellMetadata"
    )
    c.Autograde.autograde_preprocessors = _steps(
        EXECUTE, "LimitOutput", "SaveAutoGrades", "AssignLatePenalties", "CheckCellMetadata"
    )
    c.GenerateFeedback.preprocessors = _steps(
        "GetGrades", "ClearHiddenTests", "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor"
    )


def _steps(*names: str) -> list[str]:
    return [name if "." in name else f"nbgrader.preprocessors.{name}" for name in names]


def settings_of(course: Course) -> Config:
    settings = PyFileConfigLoader(course.settings.name, str(course.root)).load_config()
    if EXECUTE not in settings.Autograde.get("autograde_preprocessors", []):
        raise ValueError(
            tr(
                "{path} belongs to another nbgrader course. Choose a new folder.",
                path=course.settings,
            )
        )
    settings.CourseDirectory.root = str(course.root)
    return settings


def gradebook_of(settings: Config) -> Gradebook:
    folders = CourseDirectory(config=settings)
    return Gradebook(folders.db_url, folders.course_id)


def run_step(converter: Any, settings: Config, **which: str) -> None:
    """Run one of nbgrader's converters. It logs why it failed, so that is raised from the log."""
    errors = _Errors(logging.ERROR)
    log = logging.Logger("nbgrader")
    log.addHandler(errors)
    folders = CourseDirectory(config=settings, **which)
    try:
        with mock.patch("nbgrader.api.get_alembic_version", _schema), warnings.catch_warnings():
            # SQLAlchemy remarks on each record that nbgrader fills in before it adds it.
            warnings.filterwarnings("ignore", "Object of type .* not in session")  # stays English
            converter(coursedir=folders, config=settings, log=log, force=True).start()
    except NbGraderException as error:
        raise ValueError(errors.cause or str(error)) from None


def _schema() -> str | None:
    """The version of a new gradebook.

    nbgrader would ask the program `alembic`, which is not on the PATH of an inactive environment,
    and which can misread accents in the path of the installation.
    """
    return ScriptDirectory(ALEMBIC_DIR).get_current_head()


class _Errors(logging.Handler):
    cause = ""

    def emit(self, record: logging.LogRecord) -> None:
        if error := sys.exception():
            self.cause = str(error).strip().partition("\n")[0] or type(error).__name__
