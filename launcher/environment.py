"""The course's Python environment: where it is, whose it is, and how to run something in it."""

import contextlib
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from launcher.language import current_language, tr

UNFINISHED = "unfinished"


class StartError(Exception):
    """A failure whose message names its cause and its remedy."""


def say(message: str) -> None:
    print(f"==> {message}", flush=True)


def _outlast(process: subprocess.Popen[bytes]) -> int:
    """The child gets each Ctrl-C too, and may tidy up or ask before it stops. So wait for it."""
    while True:
        with contextlib.suppress(KeyboardInterrupt):
            return process.wait()


@dataclass(frozen=True)
class Environment:
    root: Path  # the clone

    @property
    def folder(self) -> Path:
        return self.root / ".venv"

    @property
    def python(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    @property
    def maker_mark(self) -> Path:
        """Written only into a folder that we have just made. No other is ever deleted."""
        return self.folder / "made-by-start.txt"

    def installed_files(self, pattern: str) -> list[Path]:
        places = ("Lib/site-packages", "lib/python*/site-packages")
        return [path for place in places for path in self.folder.glob(f"{place}/{pattern}")]

    def variables(self, **settings: str) -> dict[str, str]:
        """The variables of a shell in which this environment is active."""
        variables = {
            **os.environ,
            "PATH": f"{self.python.parent}{os.pathsep}{os.environ.get('PATH', '')}",
            "VIRTUAL_ENV": str(self.folder),
            "JUPYTER_PREFER_ENV_PATH": "1",
            "EPICOURSE_LANGUAGE": current_language(),
            **settings,
        }
        variables.pop("MPLBACKEND", None)  # any choice but Jupyter's own hides every figure
        return variables

    def run(self, *arguments: str, **settings: str) -> int:
        """Run a module in the course's folder, and return its exit code."""
        command = [str(self.python), "-m", *arguments]
        with subprocess.Popen(command, cwd=self.root, env=self.variables(**settings)) as process:
            return _outlast(process) if arguments[0] == "jupyterlab" else process.wait()

    def run_here(self, *command: str) -> int:
        """Run a program in the user's own folder, where their relative paths start."""
        with subprocess.Popen(command, env=self.variables()) as process:
            return _outlast(process)

    def failure_of(self, program: str) -> str:
        """The last line of the error that a line of Python ends with, or "" if it works."""
        try:
            run = subprocess.run(
                [str(self.python), "-c", program],
                cwd=self.root,
                env=self.variables(),
                capture_output=True,
                text=True,
                errors="replace",
            )
        except OSError as error:
            return tr("{python} cannot be run: {cause}", python=self.python, cause=error.strerror)
        if run.returncode == 0:
            return ""
        return (run.stderr.strip() or tr("exit code {code}", code=run.returncode)).splitlines()[-1]

    def python_failure(self) -> str:
        too_old = tr("older than 3.11")
        return self.failure_of(f"import sys; assert sys.version_info >= (3, 11), {too_old!a}")

    def must_be_rebuilt(self) -> bool:
        """Whether it is ours, and is half installed, has been moved, or has lost its Python."""
        if self.folder.is_symlink() or not self.maker_mark.exists():
            return False
        made_for = self.maker_mark.read_text(encoding="utf-8")
        return made_for != ascii(str(self.root)) or bool(self.python_failure())

    def make_ready(self) -> None:
        """Leave a working Python with pip, making or remaking the environment if need be."""
        if self.must_be_rebuilt():
            say(
                tr(
                    "The last set-up was interrupted, or its folder or Python moved. Starting afresh."
                )
            )
            self._delete()
        if not self.folder.exists() or not any(self.folder.iterdir()):
            self._create()
        if failure := self.python_failure():
            raise StartError(
                tr(
                    "The Python in {folder} does not work ({failure}). That folder may be your "
                    "own, so it was left alone. Rename or delete it, then start again.",
                    folder=self.folder,
                    failure=failure,
                )
            )
        if not self.installed_files("pip"):  # as in an environment made by uv
            self.run("ensurepip")

    def mark_finished(self) -> None:
        if self.maker_mark.exists():
            self.maker_mark.write_text(ascii(str(self.root)), encoding="utf-8")

    def _delete(self) -> None:
        """The mark stays, so that a deletion that is cut short is taken up again."""
        self.maker_mark.write_text(UNFINISHED, encoding="utf-8")
        for path in self.folder.iterdir():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path != self.maker_mark:
                path.unlink()
        self.maker_mark.unlink()

    def _create(self) -> None:
        say(tr("Making a private Python environment in .venv"))
        self.folder.mkdir(exist_ok=True)
        self.maker_mark.write_text(UNFINISHED, encoding="utf-8")
        command = [sys.executable, "-m", "venv", str(self.folder)]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if run.returncode:
            output = (run.stdout + run.stderr).strip()
            advice = tr(
                "Move the course to a folder on this computer's own disk, then start again."
            )
            if "ensurepip" in output:
                advice = tr(
                    "On Debian and Ubuntu, install the package python3-venv, then start again."
                )
            failure = tr("Python could not make the environment.")
            raise StartError(f"{output}\n{failure} {advice}")
