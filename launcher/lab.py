"""Open JupyterLab, with our options wherever the user has given none."""

import os
import shlex
import sys
from pathlib import Path

from launcher.environment import Environment, say
from launcher.language import ENGLISH, LESSONS, PORTUGUESE, current_language, own_copy, tr

FIRST_CHAPTERS = {ENGLISH: "00-start-here.ipynb", PORTUGUESE: "00-comece-aqui.ipynb"}


def open_lab(
    environment: Environment, folder: str, options: list[str], settings: dict[str, str]
) -> int:
    # Jupyter asks for a second Ctrl-C only in a terminal, and never on Windows.
    if sys.platform != "win32" and os.isatty(0):
        say(tr("Opening JupyterLab. To stop it, save your work and press Ctrl-C twice here."))
    else:
        say(tr("Opening JupyterLab. To stop it, save your work and press Ctrl-C here."))

    def given(*names: str) -> bool:
        return any(option.split("=")[0].split(".")[-1].lstrip("-") in names for option in options)

    # JupyterLab makes a random token by itself. It refuses an option that is given twice.
    defaults = []
    if not given("ip"):
        defaults.append("--ServerApp.ip=127.0.0.1")
    if not given("log-level", "log_level", "debug"):
        defaults.append("--log-level=WARN")  # or its log would bury what we have just said
    if hasattr(os, "geteuid") and os.geteuid() == 0 and not given("allow-root", "allow_root"):
        defaults.append("--allow-root")
    if sys.platform == "win32" and not given("use_redirect_file"):
        # The Microsoft Store's Python keeps that file where the browser cannot find it.
        defaults.append("--ServerApp.use_redirect_file=False")
    if sys.platform != "win32" and not os.isatty(1) and not given("terminado_settings"):
        # Or its terminals would be login shells, which reset the PATH and so lose `epicourse`.
        shell = shlex.quote(os.environ.get("SHELL") or "sh")
        defaults.append(f"--ServerApp.terminado_settings=shell_command={shell}")
    served = environment.root / folder
    if not (chosen := _chosen_folder(options)):
        defaults.append(f"--ServerApp.root_dir={served}")
    else:
        served = environment.root / Path(chosen).expanduser()
    lessons = f"{LESSONS[current_language()]}/"
    places = ["", f"{folder}/", lessons] if folder == own_copy() else [lessons, ""]
    pages = (place + FIRST_CHAPTERS[current_language()] for place in places)
    page = next((page for page in pages if (served / page).exists()), "")
    if page and not given("default_url"):
        defaults.append(f"--LabApp.default_url=/lab/tree/{page}")
    return environment.run("jupyterlab", *defaults, *options, **settings)


def _chosen_folder(options: list[str]) -> str:
    """The folder or notebook that the user has told JupyterLab to serve, if any."""
    if options and not options[0].startswith("-"):
        return options[0]
    for option, following in zip(options, [*options[1:], ""]):
        name, _, value = option.partition("=")
        if name.endswith(("notebook-dir", "notebook_dir", "root_dir")):
            return value or following
    return ""
