"""Run pip with a line of progress, and say why if it fails."""

import subprocess
import time

from launcher.environment import Environment, StartError
from launcher.language import phrase, tr

LOG = ".setup.log"
LINES_SHOWN = 15
# What pip prints, and what it means. A lost connection also ends in "No matching distribution",
# so the order matters.
CAUSES = {
    ("No space left", "Errno 28", "quota exceeded"): phrase(
        "The disk is full. The course needs 1 GB."
    ),
    ("Long Path", "WinError 206", "File name too long"): (
        phrase("This folder's path is too long. Move the course to a folder with a shorter one.")
    ),
    ("CERTIFICATE_VERIFY_FAILED",): (
        phrase(
            "The package server's certificate was not accepted. Check the computer's clock; if your "
            "network inspects traffic, set PIP_CERT to its certificate."
        )
    ),
    ("Permission denied", "WinError 5", "WinError 32"): (
        phrase(
            "A file in .venv could not be written. Close whatever is using it, such as JupyterLab."
        )
    ),
    ("Failed building wheel", "metadata-generation-failed", "subprocess-exited-with-error"): (
        phrase(
            "A package has no ready-made version for this computer. Use a 64-bit Python 3.11 to 3.14."
        )
    ),
    ("NewConnectionError", "ProxyError", "timed out", "Connection broken"): (
        phrase("The package server is out of reach. Check the connection.")
    ),
    ("No matching distribution",): (
        phrase("A package is not on offer for this computer. Use a 64-bit Python 3.11 to 3.14.")
    ),
}


def install(environment: Environment, *arguments: str) -> None:
    command = [str(environment.python), "-m", "pip", "install", "--disable-pip-version-check"]
    log, progress = environment.root / LOG, _Progress()
    with (
        log.open("w", encoding="utf-8") as file,
        subprocess.Popen(
            [*command, "--no-input", *arguments],
            cwd=environment.root,
            env=environment.variables(PYTHONIOENCODING="utf-8", PYTHONUNBUFFERED="1"),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):
        for line in process.stdout or ():
            file.write(line)
            progress.note(line)
    if process.returncode:
        text = log.read_text(encoding="utf-8")
        ending = "\n".join(text.splitlines()[-LINES_SHOWN:])
        advice = tr(
            "The installation failed. {cause} Then start again. The whole log is in {log}",
            cause=cause_in(text),
            log=log,
        )
        raise StartError(f"{ending}\n\n{advice}")


def cause_in(log: str) -> str:
    for signs, cause in CAUSES.items():
        if any(sign in log for sign in signs):
            return tr(cause)
    return tr("The lines above say why; mend that.")


class _Progress:
    """A line every few seconds, where pip would print hundreds."""

    def __init__(self) -> None:
        self.fetched, self.last_shown = 0, time.monotonic()

    def note(self, line: str) -> None:
        if line.startswith("Collecting"):
            self.fetched += 1
            if time.monotonic() - self.last_shown > 10:
                name = line.split()[1].split("==")[0]
                self._show(tr("fetching package {number}, {name}", number=self.fetched, name=name))
        elif line.startswith("Installing collected") and self.fetched:
            self._show(tr("unpacking {count} packages", count=self.fetched))

    def _show(self, message: str) -> None:
        print(f"    {message}", flush=True)
        self.last_shown = time.monotonic()
