"""Load the library for one kind of file only when such a file is opened."""

import importlib
import subprocess
import sys
from types import ModuleType

from epicourse.language import tr


def load_library(module: str, package: str, file_name: str) -> ModuleType:
    """The module, or else a refusal with the command that installs `package` for this Python."""
    try:
        return importlib.import_module(module)
    except (ImportError, OSError) as error:  # Windows may block a library that is installed
        is_absent = isinstance(error, ModuleNotFoundError)
        arguments = ["-m", "pip", "install", *([] if is_absent else ["--force-reinstall"]), package]
        command = subprocess.list2cmdline([sys.executable, *arguments])
        if sys.platform == "win32" and command.startswith('"'):
            command = f"& {command}"  # or PowerShell takes a quoted program for text
        problem = (
            tr(
                "Reading {file_name} needs the package {package}, which is not installed.",
                file_name=file_name,
                package=package,
            )
            if is_absent
            else tr(
                "Reading {file_name} needs the package {package}, which failed to load ({error}).",
                file_name=file_name,
                package=package,
                error=error,
            )
        )
        remedy = tr("Save the table as CSV, or run this in a terminal and try again:")
        raise ValueError(f"{problem} {remedy}\n    {command}") from None
