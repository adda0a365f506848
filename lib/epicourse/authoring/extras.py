"""The optional packages behind some commands, and what to say when they are missing."""

import os
import shlex
import subprocess
import sys
from importlib.util import find_spec

from epicourse.files import bundled
from epicourse.language import tr

# For each extra of pyproject.toml, its packages and the modules that they install.
EXTRAS = {
    "book": {
        "myst-nb": "myst_nb",
        "sphinx": "sphinx",
        "sphinx-book-theme": "sphinx_book_theme",
        "sphinx-mathjax-offline": "sphinx-mathjax-offline",
    },
    "lab": {"ipywidgets": "ipywidgets", "jupyterlab": "jupyterlab", "papermill": "papermill"},
    "marks": {"nbgrader": "nbgrader", "openpyxl": "openpyxl"},
}


def require_extra(extra: str) -> None:
    missing = [package for package, module in EXTRAS[extra].items() if not find_spec(module)]
    if not missing:
        return
    # The packages are named one by one, because the course itself is on no package index.
    command = [sys.executable, "-m", "pip", "install", *missing]
    for name in ("requirements.txt", "requirements-test.txt"):
        if (pins := bundled("notebooks").parent / name).exists():
            command += ["-c", str(pins)]
    typed = subprocess.list2cmdline(command) if os.name == "nt" else shlex.join(command)
    if typed.startswith('"'):
        typed = f"& {typed}"  # or PowerShell takes a quoted program for text
    raise ValueError(
        tr(
            "This command needs the optional extra `{extra}`. Install it with:\n  {command}",
            extra=extra,
            command=typed,
        )
    )
