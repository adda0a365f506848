"""A first cell that installs the course where it is missing, as on Google Colab."""

import copy
import json
import re
from pathlib import Path
from urllib.parse import urlsplit

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from epicourse.authoring.languages import language_of
from epicourse.files import replacing
from epicourse.language import phrase, speaking, tr

RECORD = ".epicourse-install.txt"
ARCHIVES = (".whl", ".zip", ".tar.gz")
CELL = """\
# @title {title}
def install_course(source):
    import importlib.util
    import os
    import subprocess
    import sys

    found = importlib.util.find_spec("epicourse")
    if found and found.origin:
        return
    if "://" not in source and not os.path.isfile(source):
        raise FileNotFoundError(
            f{put_beside}
            {upload}
        )
    print(f{installing}, flush=True)
    command = [sys.executable, "-m", "pip", "install", "--no-input", source]
    pip = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if pip.returncode:
        print(pip.stderr)
        raise RuntimeError({failed})
    importlib.invalidate_caches()
    print({installed})


install_course({source!r})"""  # stays English
TITLE = phrase("Run this cell first. It installs the course, unless that is done already.")
MESSAGES = {
    "put_beside": phrase("Put {source} beside this notebook, and run this cell again. "),
    "upload": phrase("In Colab, upload it under Files, on the left."),
    "installing": phrase("Installing the course from {source} ..."),
    "failed": phrase("The course was not installed. The lines above say why."),
    "installed": phrase("The course is installed. Go on with the next cell."),
}


def install_code(source: str) -> str:
    quoted = {key: json.dumps(tr(text), ensure_ascii=False) for key, text in MESSAGES.items()}
    return CELL.format(source=source, title=tr(TITLE), **quoted)


def with_install_cell(notebook: NotebookNode, source: str) -> NotebookNode:
    """A copy that begins by installing from `source`. With no source, the notebook itself."""
    if not source:
        return notebook
    folded = {"tags": ["install"], "cellView": "form", "jupyter": {"source_hidden": True}}
    with speaking(language_of(notebook)):
        cell = new_code_cell(install_code(source), id="install", metadata=folded)
    if notebook.nbformat_minor < 5:  # whose cells have no ids
        del cell["id"]
    result = copy.deepcopy(notebook)
    result.cells = [cell, *(other for other in result.cells if other.get("id") != "install")]
    return result


def install_source(typed: str | None, folder: Path) -> str:
    """What pip is to install: as typed, or else as remembered for the folder. "" is nothing."""
    if typed is None:
        record = folder / RECORD
        return _for_pip(record.read_text(encoding="utf-8").strip() if record.exists() else "")
    if typed.endswith(ARCHIVES) and "://" not in typed and not Path(typed).expanduser().is_file():
        raise ValueError(tr("There is no file {file}. Correct --install.", file=typed))
    return _for_pip("" if typed == "none" else typed)


def remember_source(source: str, folder: Path) -> str:
    """Keep the source for the next run, and return what to tell the instructor."""
    if not source:
        (folder / RECORD).unlink(missing_ok=True)
        return ""
    with replacing(folder / RECORD) as scratch:
        scratch.write_text(source, encoding="utf-8")
    if "://" in source:
        return tr(
            "Where the course is missing, the first cell installs it from {source}\n", source=source
        )
    return tr(
        "Where the course is missing, the first cell installs {source}. Hand that out too.\n",
        source=source,
    )


def _for_pip(typed: str) -> str:
    """Never a bare name, which would fetch a stranger's package, and never one of pip's options."""
    if not typed:
        return ""
    if re.fullmatch(r"(git\+)?https?://[^\s/]\S*", typed) and typed.isprintable():
        address = urlsplit(typed)
        if "@" in address.netloc:
            raise ValueError(
                tr(
                    "The address after --install holds a login, which the whole class would get. "
                    "Give a public address, or a wheel's file."
                )
            )
        is_ready = typed.startswith("git+") or address.path.endswith(ARCHIVES)
        return typed if is_ready else f"git+{typed}"
    name = Path(typed).name
    if "://" not in typed and name.endswith(ARCHIVES) and re.fullmatch(r"\w[\w.+-]*", name):
        return name
    raise ValueError(
        tr(
            "The course cannot be installed from {source!r}. Give the https address of a repository, "
            "a wheel or a zip, or such a file with no space in its name.",
            source=typed,
        )
    )
