import re
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from epicourse.authoring.extras import EXTRAS
from epicourse.cli import main

ROOT = Path(__file__).parents[2]


def pinned(name):
    return set(re.findall(r"^([\w-]+)==", (ROOT / name).read_text(encoding="utf-8"), re.MULTILINE))


@pytest.mark.parametrize("extra", EXTRAS)
def test_an_extra_is_installed_for_the_tests_and_only_lab_for_a_student(extra):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    packages = {Requirement(line).name for line in project["optional-dependencies"][extra]}
    assert packages - {"jupyterlab-language-pack-pt-br"} == set(
        EXTRAS[extra]
    )  # no command needs it
    files = ["requirements-test.txt", "requirements.txt"]
    inside, outside = map(pinned, reversed(files) if extra == "lab" else files)
    assert packages <= inside and not packages & outside


@pytest.mark.parametrize(
    ("command", "package"),
    [
        (["book", "--out", "x"], "myst-nb"),
        (["assignment", "x", "1"], "nbgrader"),
        (["refresh", "1"], "papermill"),
        (["marks", "x"], "nbgrader"),
    ],
)
def test_a_missing_extra_gets_the_command_that_installs_it(
    tmp_path, monkeypatch, capsys, command, package
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, package.replace("-", "_"), None)
    assert main(command) == 1
    assert f"-m pip install {package} " in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
