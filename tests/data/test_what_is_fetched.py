"""On Colab every session starts with no data, so nothing may be downloaded in vain."""

import dataclasses
import functools
import http.server
import shutil
import threading

import matplotlib as mpl
import pytest

from epicourse import load
from epicourse.classroom import start_chapter
from epicourse.data import load_panel, stand_in
from epicourse.data.downloads import downloads, find_copy
from epicourse.files import cache_folder
from epicourse.hometown import Hometown, ladder

pytestmark = pytest.mark.real_data
FIRST, SECOND = "ministry-2020-08-21.csv.zip", "ministry-2021-05-29.csv.zip"


@pytest.fixture
def fetched(tmp_path, monkeypatch):
    """The files asked of a server on loopback, which stands in for every publisher."""
    copies = {name: find_copy(download) for name, download in downloads().items()}
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def translate_path(self, path):
            asked.append(path[1:])
            return str(copies[path[1:]])

        def log_message(self, *arguments):
            pass

    load("SP")
    shutil.copytree(cache_folder() / "parsed", tmp_path / "parsed")  # to save parsing again
    monkeypatch.setenv("EPICOURSE_CACHE", str(tmp_path))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.delenv("EPICOURSE_OFFLINE")
    monkeypatch.delenv("EPICOURSE_DATA", raising=False)
    for name in ("_kept_panel", "_kept_outbreak"):
        monkeypatch.setattr(ladder, name, functools.cache(getattr(ladder, name).__wrapped__))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        for name, download in downloads().items():
            url = f"http://127.0.0.1:{server.server_port}/{name}"
            monkeypatch.setitem(
                downloads(), name, dataclasses.replace(download, url=url, mirror="")
            )
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield asked
        server.shutdown()


def test_starting_a_chapter_fetches_nothing(fetched):
    with mpl.rc_context():
        start_chapter(stand_in=True)
    stand_in.allow(None)
    assert fetched == []


def test_a_hometown_fetches_a_file_only_when_a_question_needs_it(fetched):
    town = Hometown("Manaus", "2020-07-15")
    town.rt()
    assert fetched == [FIRST]
    town.hospital()
    assert fetched == [FIRST, "cnes-beds.csv"]


def test_a_late_date_fetches_no_edition_that_cannot_have_the_place(fetched):
    load_panel("municipality", until="2021-03-01")
    assert fetched == [FIRST]
    load("Ibitinga/SP", until="2021-08-01")
    assert fetched == [FIRST, SECOND]
    Hometown("Ibitinga/SP", "2021-03-01").rt()
    assert fetched == [FIRST, SECOND, "sivep-by-age-2021-08-23.csv.xz"]
