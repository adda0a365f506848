"""A real Chromium, and a real JupyterLab started the way a student starts it."""

import asyncio
import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
import requests
import websocket
from playwright.sync_api import sync_playwright

from epicourse.cli import main

ROOT = Path(__file__).parents[1]
BROWSERS = (
    os.environ.get("CHROMIUM", ""),
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)


@contextlib.contextmanager
def loops_that_start_processes():
    """On Windows, papermill leaves the whole process with event loops that Playwright cannot use."""
    if sys.platform != "win32":
        yield
        return
    before = asyncio.get_event_loop_policy()
    asyncio.set_event_loop_policy(asyncio.WindowsProactorEventLoopPolicy())
    try:
        yield
    finally:
        asyncio.set_event_loop_policy(before)


@contextlib.contextmanager
def chromium(width=1200, height=900):
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip("Chromium is not on the PATH (or set CHROMIUM to its location)")
    with loops_that_start_processes(), sync_playwright() as playwright:
        # Pages must work with no network, so only loopback resolves.
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(
            executable_path=program, args=[rules, "--disable-quic"]
        )
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@contextlib.contextmanager
def jupyterlab(folder, language="en"):
    """Serve a copy of the chapters from `folder`, and yield the server's own description."""
    # `edit`, because a plain start would update the copy of whoever runs the tests.
    assert main(["copy", str(folder / "copy")]) == 0
    settings = folder / "settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    places = {"JUPYTER_RUNTIME_DIR": "run", "JUPYTER_CONFIG_DIR": "config"}
    places |= {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    options = [
        "--no-browser",
        "--port=0",
        f"--ServerApp.root_dir={folder / 'copy'}",
        "--LabApp.extension_manager=readonly",
    ]
    shutil.rmtree(folder / "run", ignore_errors=True)
    process = subprocess.Popen(
        [sys.executable, ROOT / "start.py", "edit", *options],
        env={
            **os.environ,
            **{name: str(folder / place) for name, place in places.items()},
            "EPICOURSE_LANGUAGE": language,  # which, unlike --language, is not remembered
        },
        stdin=subprocess.DEVNULL,
    )
    try:
        deadline = time.monotonic() + 120
        while not list((folder / "run").glob("jpserver-*.html")):
            assert process.poll() is None and time.monotonic() < deadline, (
                "JupyterLab did not start"
            )
            time.sleep(0.2)
        yield json.loads(next((folder / "run").glob("jpserver-*.json")).read_text())
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.wait()


def typed_in_terminal(server, line):
    """What one of JupyterLab's terminals shows for a line."""
    token = {"Authorization": f"token {server['token']}"}
    name = requests.post(f"{server['url']}api/terminals", headers=token, timeout=60).json()["name"]
    address = f"{server['url'].replace('http', 'ws', 1)}terminals/websocket/{name}"
    shown = ""
    with contextlib.closing(websocket.create_connection(address, 120, header=token)) as terminal:
        terminal.send(json.dumps(["stdin", f"{line}; exit\r"]))
        while (message := json.loads(terminal.recv()))[0] != "disconnect":
            shown += message[1] if message[0] == "stdout" else ""
    return shown


def run_all_cells(page):
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    page.locator(".widget-slider").first.wait_for(state="attached")
    page.wait_for_function("!document.querySelector('.jp-Notebook').innerText.includes('[*]')")


def save(page):
    def is_the_save(response):
        return response.request.method == "PUT" and "api/contents" in response.url

    with page.expect_response(is_the_save):
        page.keyboard.press("ControlOrMeta+s")
