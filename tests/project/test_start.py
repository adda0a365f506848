"""start.py's decisions. Environments are real, but pip and the tools are only recorded."""

import ctypes
import errno
import json
import os
import plistlib
import re
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from epicourse import cli
from launcher import commands, folder, language, link, passing, pip, preference
from launcher.environment import Environment, StartError
from tools.update_catalogues import read

ROOT = Path(__file__).parents[2]
REAL_INSTALL, REAL_RUN = pip.install, subprocess.run
ECHO = """import json, pathlib, sys
pathlib.Path("received.json").write_text(json.dumps(sys.argv[1:]))
sys.exit(3 if "fail" in sys.argv else 0)
"""


@pytest.fixture
def course(tmp_path, monkeypatch):
    course = SimpleNamespace(root=tmp_path / "Área de Trabalho", calls=[], failing=set())
    (course.root / "lib" / "epicourse").mkdir(parents=True)
    (course.root / "lib" / "epicourse" / "cli.py").write_text("def main(): print('works')")
    (course.root / "lib" / "epicourse" / "__init__.py").touch()
    (course.root / "lib" / "epicourse" / "__main__.py").write_text(ECHO)
    for name in ("requirements.txt", "requirements-test.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, course.root)
    shutil.copytree(ROOT / "jupyter", course.root / "jupyter")
    (course.root / "notebooks").mkdir()
    (course.root / "notebooks" / "06-fit.ipynb").touch()

    def install(environment, *arguments):
        if not arguments[-1].endswith(".whl"):
            course.calls.append((arguments[-1],) if "-r" in arguments else ("pip", *arguments))
            if "pip" in course.failing:
                raise StartError("The installation failed.")
            return
        with zipfile.ZipFile(arguments[-1]) as wheel:
            wheel.extractall(course.site())

    def run(environment, *arguments, **settings):
        if arguments != ("ensurepip",):
            course.calls.append(arguments)
            course.settings = settings
        return int(" ".join(arguments[:2]) in course.failing or arguments[0] in course.failing)

    def without_pip(command, **options):  # installing pip takes seconds
        return REAL_RUN([*command, "--without-pip"] if "venv" in command else command, **options)

    def start(*arguments):
        course.calls.clear()
        return commands.main(list(arguments), course.root)

    course.start = start
    course.programs = lambda: [call[0] for call in course.calls]
    course.site = lambda: next(course.root.glob(".venv/**/site-packages"))
    monkeypatch.setattr(pip, "install", install)
    monkeypatch.setattr(Environment, "run", run)
    monkeypatch.setattr(subprocess, "run", without_pip)
    monkeypatch.setattr(folder, "long_paths_allowed", lambda: True)
    unset = ("PYTHONPATH", "EPICOURSE_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    monkeypatch.setattr(os, "environ", {k: v for k, v in os.environ.items() if k not in unset})
    monkeypatch.setattr(preference, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(language, "_language", "en")
    return course


@pytest.fixture
def received(tmp_path, monkeypatch):
    """Work away from the course, and give what its command was last asked to do there."""
    monkeypatch.chdir(tmp_path)
    return lambda: json.loads((tmp_path / "received.json").read_text())


def rename(course):
    course.root = course.root.rename(course.root.with_name("renamed"))


def test_set_up_happens_once_and_the_test_tools_come_only_for_the_tests(course):
    opening = ["epicourse", "epicourse", "jupyterlab"]
    course.start()
    assert course.programs() == ["requirements.txt", *opening]
    course.start("test")
    assert course.programs()[:2] == ["requirements-test.txt", "epicourse"]
    course.start()
    assert course.programs() == opening
    (course.root / "requirements.txt").write_text("simpy")
    course.start()
    assert course.programs() == ["requirements.txt", *opening]


def test_our_own_environment_is_rebuilt_when_interrupted_or_moved(course):
    course.failing = {"pip"}
    assert course.start() == 1
    course.failing = set()
    for mishap in (lambda course: None, rename):
        (course.root / ".venv" / "stale").touch()
        mishap(course)
        assert course.start() == 0
        assert not (course.root / ".venv" / "stale").exists()


@pytest.mark.parametrize("stamped_by_first_release", [False, True])
def test_the_users_own_environment_is_never_deleted(course, stamped_by_first_release):
    venv.create(course.root / ".venv", symlinks=os.name != "nt")
    (course.site() / "mine.py").touch()
    if stamped_by_first_release:
        (course.root / ".venv" / "course-setup.txt").write_text("/somewhere/else\nhash")
    assert course.start() == 0
    rename(course)
    assert course.start() == 0
    assert (course.site() / "mine.py").exists()
    assert Environment(course.root).failure_of("import epicourse.cli") == ""


def test_the_users_broken_environment_is_named_and_left_alone(course, capsys):
    (course.root / ".venv").mkdir()
    (course.root / ".venv" / "notes.txt").touch()
    assert course.start() == 1
    assert "left alone" in capsys.readouterr().err
    assert [path.name for path in (course.root / ".venv").iterdir()] == ["notes.txt"]


def test_an_editable_install_that_kills_python_is_replaced_by_plain_ascii(course):
    venv.create(course.root / ".venv", symlinks=os.name != "nt")
    (course.site() / "_editable_impl_epicourse.pth").write_bytes(b"\xc3\x81\x81")
    assert course.start() == 0
    assert not list(course.site().glob("*.pth"))
    assert (course.site() / "epicourse.py").read_bytes().isascii()
    assert Environment(course.root).failure_of("import epicourse.cli") == ""


@pytest.mark.slow
def test_pip_installs_the_link_and_its_command_works(course, tmp_path):
    REAL_RUN([sys.executable, "-m", "venv", course.root / ".venv"], check=True)
    environment = Environment(course.root)
    wheel = link.build_wheel(course.root, {"folder": "Á"}, tmp_path)
    REAL_INSTALL(environment, "--no-index", str(wheel))
    command = [environment.python.with_name("epicourse")]
    assert subprocess.check_output(command, env=environment.variables()).strip() == b"works"
    (course.root / "lib" / "epicourse" / "__main__.py").write_text("print('as a module')")
    as_module = subprocess.run([environment.python, "-Em", "epicourse"], capture_output=True)
    assert as_module.stdout.strip() == b"as a module"
    assert link.installed_recipe(environment) == {"folder": "Á"}
    assert list(course.root.glob(".venv/etc/jupyter/*/epicourse.json"))
    with pytest.raises(StartError, match=r"(?s)no-such-thing.*not on offer.*\.setup\.log"):
        REAL_INSTALL(environment, "--no-index", "no-such-thing")


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ("Retrying after NewConnectionError(...)\nNo matching distribution", "out of reach"),
        ("Retrying after SSLError [CERTIFICATE_VERIFY_FAILED]\nNo matching dis", "certificate"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("this system does not have Windows Long Path support enabled", "too long"),
    ],
)
def test_a_failed_installation_names_its_cause(log, cause):
    assert cause in pip.cause_in(log)


def test_a_path_too_long_for_windows_is_refused_before_installing(course, monkeypatch, capsys):
    monkeypatch.setattr(folder, "long_paths_allowed", lambda: False)
    course.root = course.root.rename(course.root.with_name("x" * 95))
    assert course.start() == 1
    assert "too long for Windows" in capsys.readouterr().err and course.calls == []


def test_a_folder_without_locks_is_named_and_used(course, monkeypatch, capsys):
    def no_locks(file):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(folder, "_lock", no_locks)
    assert course.start() == 0
    assert "no file locks" in capsys.readouterr().out


def test_a_second_set_up_at_the_same_time_is_turned_away(course, capsys):
    with folder.setup_lock(course.root):
        assert course.start() == 1
    assert "Another start.py" in capsys.readouterr().err


def test_a_broken_library_is_not_reported_as_missing_data(course, capsys):
    course.failing = {"epicourse data"}
    (course.root / "lib" / "epicourse" / "cli.py").write_text("import absent_package")
    assert course.start() == 1
    shown = capsys.readouterr()
    assert "absent_package" in shown.err and "without all the data" not in shown.out


def test_without_data_jupyterlab_still_opens_with_the_extra_arguments(course):
    course.failing = {"epicourse data"}
    course.start("--port=9999")
    assert course.calls[-1][-1] == "--port=9999"
    assert course.settings == {"EPICOURSE_OFFLINE": "1"}


def test_root_is_let_in_on_loopback_and_no_option_is_given_twice(course, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0, raising=False)
    course.start()
    assert {"--allow-root", "--ServerApp.ip=127.0.0.1"} <= set(course.calls[-1])
    assert f"--ServerApp.root_dir={course.root / 'my-course'}" in course.calls[-1]
    own = ("--allow-root", "--ServerApp.ip=::1", "--notebook-dir", "there", "--debug")
    own += ("--ServerApp.use_redirect_file=True", "--ServerApp.terminado_settings=shell_command=sh")
    course.start(*own)
    assert course.calls[-1] == ("jupyterlab", *own)


def test_edit_opens_the_lessons_and_makes_no_copy(course):
    course.start("edit")
    assert f"--ServerApp.root_dir={course.root}" in course.calls[-1]
    assert ("epicourse", "copy", "my-course") not in course.calls


@pytest.mark.parametrize("tool", ["ruff", "mypy", "pytest"])
def test_one_failing_check_fails_the_test_command_and_stops_no_other(course, tool):
    course.failing = {tool}
    assert course.start("test") == 1
    assert course.programs()[-4:] == ["ruff", "ruff", "mypy", "pytest"]


def test_one_chapter_can_be_tested_and_a_missing_one_is_refused(course):
    assert course.start("test", "6", "-x") == 0
    assert course.calls[-1][-2:] == ("-x", "--only=6")
    (course.root / "notebooks" / "pt-BR").mkdir()
    (course.root / "notebooks" / "pt-BR" / "06-ajuste.ipynb").touch()
    course.start("test", "6")
    assert [Path(file).name for file in course.calls[-2][2:]] == ["06-fit.ipynb", "06-ajuste.ipynb"]
    assert course.start("test", "66") == 1 and course.calls == []


def test_every_command_of_the_library_is_passed_on_and_named_in_the_help():
    offered = re.findall(r"^    (\w+)", cli.parser().format_help(), re.MULTILINE)
    assert sorted(offered) == sorted(passing.COMMANDS)
    shown = subprocess.check_output([sys.executable, ROOT / "start.py", "--help"], text=True)
    assert set(offered) <= set(re.findall(r"\w+", shown))


def test_a_command_runs_in_the_users_folder_with_their_words_and_its_exit_code(course, received):
    Path("json.py").write_text("raise SystemExit('a file of the user was imported')")
    words = ["report", "--out", "meu relatório", "--region", "Santa Bárbara d'Oeste", 'a "b" & c']
    assert course.start(*words) == 0
    assert received() == words
    assert course.programs() == ["requirements.txt"]
    assert course.start("report", "fail") == 3


@pytest.mark.parametrize(
    ("words", "package"),
    [("marks epi", "nbgrader"), ("book", "sphinx"), ("report --file=DENGCE24.DBC", "pyarrow")],
)
def test_an_extra_is_installed_when_needed_at_the_pinned_versions(course, received, words, package):
    course.start(*words.split(), "--help")
    assert course.programs() == ["requirements.txt"]
    course.start(*words.split())
    [call] = course.calls
    assert call[:5] == ("pip", "-c", "requirements.txt", "-c", "requirements-test.txt")
    assert any(asked.startswith(package) for asked in call)
    course.start(*words.split())
    assert course.calls == []
    (course.root / "requirements-test.txt").write_text("sphinx==99")
    course.start(*words.split())
    assert course.calls == [call]


def test_a_failed_extra_runs_nothing_and_is_tried_again(course, received):
    course.start()
    course.failing = {"pip"}
    assert course.start("marks", "epi") == 1 and not Path("received.json").exists()
    course.failing = set()
    assert course.start("marks", "epi") == 0 and course.programs() == ["pip"]


def test_progress_reads_the_own_copy_unless_there_are_chapters_here(course, received):
    course.start("progress")
    assert received() == ["progress", str(course.root / "my-course")]
    Path("11-rt.ipynb").touch()
    course.start("progress")
    assert received() == ["progress"]


def test_run_finds_only_the_courses_own_programs(course, received, capsys):
    script = "import json, sys; json.dump(sys.prefix, open('received.json', 'w'))"
    assert course.start("run", "python", "-c", script) == 0
    assert Path(received()).samefile(course.root / ".venv")
    assert course.start("run", "my_script.py") == 1
    assert "put `python` before" in capsys.readouterr().err
    assert course.start("run") == 1


def test_setup_makes_the_copy_and_names_the_python_but_opens_nothing(course, capsys):
    assert course.start("setup", "datsus") == 1 and course.calls == []
    assert "datasus" in capsys.readouterr().err
    assert course.start("setup", "datasus") == 0
    assert course.programs() == ["requirements.txt", "pip", "epicourse", "epicourse"]
    assert course.calls[-1] == ("epicourse", "copy", "my-course")
    assert str(Environment(course.root).python) in capsys.readouterr().out


@pytest.mark.parametrize("system", ["win32", "linux"])
@pytest.mark.parametrize("in_terminal", [True, False])
def test_jupyterlab_is_opened_as_each_system_needs(
    course, monkeypatch, capsys, system, in_terminal
):
    monkeypatch.setattr("launcher.lab.sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(os, "isatty", lambda stream: in_terminal)
    course.start()
    options = " ".join(course.calls[-1])
    assert ("use_redirect_file=False" in options) == (system == "win32")
    assert ("shell_command" in options) == (system == "linux" and not in_terminal)
    assert ("twice" in capsys.readouterr().out) == (system == "linux" and in_terminal)


def test_a_command_expands_the_tilde_that_powershell_leaves(tmp_path, monkeypatch, capsys):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    assert cli.main(["progress", "~/epi"]) == 1
    assert str(tmp_path.resolve() / "epi") in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("git"), reason="git is not on the PATH")
def test_git_finds_the_courses_programs_as_it_must_to_merge_with_nbdime(course, received):
    alias = (
        "alias.where=!python -c 'import json, sys; print(json.dumps(sys.prefix))' >received.json"
    )
    assert course.start("run", "git", "-c", alias, "where") == 0
    assert Path(received()).samefile(course.root / ".venv")


def copy_opened(course, *arguments):
    assert course.start(*arguments) == 0
    assert not any("--language" in word for word in course.calls[-1])
    return course.calls[-2][-1]


def test_the_launcher_reads_its_catalogue_as_babel_does():
    by_babel = {message.id: message.string for message in read(language.CATALOGUE) if message.id}
    assert len(by_babel) > 40
    assert {key: text for key, text in language.translations().items() if key} == by_babel


def test_a_language_is_remembered_past_a_rebuilt_environment_and_can_be_left(course, capsys):
    (course.root / "my-course").mkdir()
    (course.root / "meu-curso").mkdir()
    (course.root / "meu-curso" / "00-comece-aqui.ipynb").touch()
    assert copy_opened(course, "--port=9999", "--language", "pt_br") == "meu-curso"
    assert "--LabApp.default_url=/lab/tree/00-comece-aqui.ipynb" in course.calls[-1]
    assert "Abrindo o JupyterLab" in capsys.readouterr().out
    shutil.rmtree(course.root / ".venv")
    assert copy_opened(course) == "meu-curso"
    course.start("new", "6")
    assert course.calls == [("epicourse", "copy", "meu-curso", "--new", "6")]
    assert copy_opened(course, "--language=en") == copy_opened(course) == "my-course"
    assert course.start("--language", "fr") == course.start("--language") == 1


def test_one_command_in_another_language_changes_nothing_that_is_remembered(course, received):
    (course.root / "lib/epicourse/__main__.py").write_text(
        ECHO.replace(
            "sys.argv[1:]", "[__import__('os').environ['EPICOURSE_LANGUAGE'], *sys.argv[1:]]"
        )
    )
    course.start("report", "--language=pt-BR", "--out", "site")
    assert received() == ["pt-BR", "report", "--out", "site"]
    course.start("--language=pt-BR", "run", "python", "-m", "epicourse", "--language", "klingon")
    assert received() == ["pt-BR", "--language", "klingon"]
    (course.root / "meu-curso").mkdir()
    course.start("progress")
    assert received() == ["en", "progress", str(course.root / "meu-curso")]


@pytest.mark.parametrize(
    ("earlier", "copy"),
    [("", "meu-curso"), ("my-course", "my-course"), (".setup.lock", "my-course")],
)
def test_a_portuguese_machine_decides_only_for_a_new_student(course, capsys, earlier, copy):
    os.environ["LANG"] = "pt_BR.UTF-8"
    if earlier:
        (course.root / earlier).touch()
    assert copy_opened(course) == copy
    assert ("For the course in English" in capsys.readouterr().out) == (not earlier)
    assert copy_opened(course) == copy
    assert "--language" not in capsys.readouterr().out


@pytest.mark.parametrize(("number", "name"), [(0x416, "pt-BR"), (0x816, "pt-PT"), (0x409, "en-BR")])
def test_the_machines_language_is_read_as_each_system_keeps_it(
    course, monkeypatch, tmp_path, number, name
):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: number)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    settings = tmp_path / "Library/Preferences/.GlobalPreferences.plist"
    settings.parent.mkdir(parents=True)
    settings.write_bytes(plistlib.dumps({"AppleLanguages": [name, "pt"]}, fmt=plistlib.FMT_BINARY))
    for system in ("win32", "darwin", "linux"):
        preference.sys.platform = system
        os.environ.update({"LC_ALL": name, "LANG": "pt_BR"} if system == "linux" else {})
        assert preference.machine_is_portuguese() == name.startswith("pt")


def test_the_help_is_in_either_language_and_sets_nothing_up(course, capsys):
    assert course.start("--help", "--language", "pt-BR") == 0
    assert "abre a sua cópia" in capsys.readouterr().out
    assert course.start("-h") == 0
    assert "Para fazer o curso em português" in capsys.readouterr().out
    assert not list(course.root.glob(".*"))
