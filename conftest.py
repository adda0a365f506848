"""Shared by the tests and by nbval: what needs real data, and what a skipped check means."""

import os
import re

import pytest
from hypothesis import settings

from chapters.solved import uses_data
from chapters.under_nbval import Chapter
from epicourse.data.downloads import downloads, find_copy
from epicourse.language import speaking

os.environ["EPICOURSE_OFFLINE"] = "1"  # tests download only from servers of their own
os.environ["EPICOURSE_LANGUAGE"] = "en"  # whichever the course was started in
HAVE_DATA = all(find_copy(download) for download in downloads().values())
NO_DATA = "the real data is not on this computer (run `epicourse data`, or set EPICOURSE_DATA)"

settings.register_profile("course", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("course")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped check as a failure")
    parser.addoption("--only", action="append", help="`library`, or a chapter's number")


def pytest_configure(config):
    config.addinivalue_line("markers", "real_data: needs the course's downloaded files")
    config.addinivalue_line("markers", "reads_dbc: needs a package that Colab's pyarrow rules out")
    config.addinivalue_line("markers", "slow: starts a kernel, a browser or an installer")
    config.addinivalue_line("markers", "unless_nbval: left out with --nbval, which checks the same")
    config.addinivalue_line("markers", "both_languages: compares a translation with its original")
    config.addinivalue_line("markers", "long: with the real data, run only by -m long or --only")


@pytest.fixture(autouse=True)
def _english_afterwards():
    """A test that changes the language leaves the next one in English."""
    with speaking("en"):
        yield


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    collectors = yield
    if collectors and file_path.suffix == ".ipynb":
        is_lesson = re.match(r"\d\d-", file_path.name)
        return [Chapter.from_parent(parent, path=file_path)] if is_lesson else []
    return collectors


def part_of(item):
    """A chapter's number, "library", or "course" for what runs notebooks, servers or installers."""
    if chapter := re.search(
        r"(notebooks/(?:pt-BR/)?|test_chapters.py.*\[|can_be_set\[)(\d\d)-", item.nodeid
    ):
        return str(int(chapter[2]))
    is_of_course = item.get_closest_marker("slow") or item.get_closest_marker("both_languages")
    return "course" if is_of_course else "library"


def is_wanted(item, config):
    if item.get_closest_marker("unless_nbval") and config.getoption("--nbval"):
        return False
    only = {part.lstrip("0") or "0" for part in config.getoption("--only") or []}
    if only:
        return part_of(item) in only
    is_postponed = item.get_closest_marker("long") and HAVE_DATA
    return not is_postponed or config.getoption("-m") == "long"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item, config)])
    items[:] = [item for item in items if is_wanted(item, config)]
    items.sort(key=lambda item: part_of(item) == "library")  # short ones last, so both cores finish
    needs_data = {
        path: uses_data(path) for path in {i.path for i in items} if path.suffix == ".ipynb"
    }
    for item in items:
        if item.path in needs_data:
            item.add_marker(pytest.mark.xdist_group(item.nodeid.partition("::")[0]))
        if not HAVE_DATA and (needs_data.get(item.path) or item.get_closest_marker("real_data")):
            item.add_marker(pytest.mark.skip(reason=NO_DATA))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"Skipped, which --no-skips forbids: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    skipped = {}
    for report in terminalreporter.stats.get("skipped", []):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        file, _, test = report.nodeid.partition("::")
        check = f"nbval on {file}" if file.endswith(".ipynb") else f"{file}::{test}"
        skipped.setdefault(reason, set()).add(check.split("[")[0])
    for reason, checks in skipped.items():
        terminalreporter.section("checks that were skipped")
        terminalreporter.line(f"Because {reason}:\n  " + "\n  ".join(sorted(checks)))
