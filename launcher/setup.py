"""Install what is missing, and nothing that is already there."""

import hashlib
import tempfile
import tomllib
from pathlib import Path

from launcher import link, pip
from launcher.environment import Environment, StartError, say
from launcher.folder import require_short_path, setup_lock
from launcher.language import phrase, tr

COURSE, TEST_TOOLS = "requirements.txt", "requirements-test.txt"
PINS = (COURSE, TEST_TOOLS)
ANNOUNCEMENTS = {
    COURSE: phrase("Installing the course's packages. This takes a few minutes, once."),
    TEST_TOOLS: phrase("Installing the test tools. This takes a minute, once."),
}


def extras(root: Path) -> dict[str, list[str]]:
    """The packages of each optional extra. Those of the tests have their own file of pins."""
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return {name: ask for name, ask in project["optional-dependencies"].items() if name != "test"}


def set_up(environment: Environment, requirements: list[str]) -> None:
    """Each requirement is a file of pins, or the name of an extra."""
    root = environment.root
    wanted = {name: _digest(_decided_by(root, name)) for name in requirements}
    wanted["link"] = _digest(
        [root / "pyproject.toml", Path(link.__file__), *link.jupyter_settings(root)]
    )
    wanted["folder"] = str(root)
    up_to_date = wanted.items() <= link.installed_recipe(environment).items()
    if up_to_date and not environment.python_failure():
        return

    require_short_path(root)
    with setup_lock(root):
        link.remove_editable_install(environment)
        environment.make_ready()
        installed = link.installed_recipe(environment)
        for name in requirements:
            if installed.get(name) != wanted[name]:
                _install(environment, name)
        environment.mark_finished()
        with tempfile.TemporaryDirectory() as folder:
            wheel = link.build_wheel(root, installed | wanted, Path(folder))
            pip.install(environment, "--no-deps", "--no-index", "--force-reinstall", str(wheel))


def _decided_by(root: Path, name: str) -> list[Path]:
    return [root / file for file in ([name] if name in PINS else ["pyproject.toml", *PINS])]


def _install(environment: Environment, name: str) -> None:
    if name in PINS:
        say(tr(ANNOUNCEMENTS[name]))
        pip.install(environment, "--no-deps", "-r", name)
    else:
        say(tr("Installing the optional extra `{name}`. This takes a minute, once.", name=name))
        pip.install(environment, "-c", COURSE, "-c", TEST_TOOLS, *extras(environment.root)[name])


def require_working_library(environment: Environment) -> None:
    if failure := environment.failure_of("import epicourse.cli"):
        raise StartError(
            tr(
                "The course's library does not load: {failure}\n"
                "If you edited lib/, look there. Otherwise rename or delete .venv, and start again.",
                failure=failure,
            )
        )


def _digest(paths: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
