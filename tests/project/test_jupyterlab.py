import pytest
import requests
from playwright.sync_api import expect

from browser import chromium, jupyterlab, run_all_cells, save, typed_in_terminal

CHAPTER = "lab/workspaces/{}/tree/01-sir-and-sirs.ipynb"


def move_the_first_slider(page):
    picture = page.locator("img.widget-image").first
    before, shape = picture.screenshot(), picture.bounding_box()
    page.locator(".widget-slider .noUi-handle").first.focus()
    for _ in range(5):
        page.keyboard.press("ArrowRight")
    # R0 is now 3, whose final size is 94.0%.
    expect(page.get_by_text("Infected by day 300: 94.0%")).to_be_visible(timeout=60_000)
    assert picture.screenshot() != before
    assert picture.bounding_box()["height"] == shape["height"]


@pytest.mark.slow
def test_a_student_runs_a_chapter_moves_a_slider_and_finds_its_picture_the_next_day(tmp_path):
    with chromium() as page:
        with jupyterlab(tmp_path) as server:
            assert server["hostname"] == "127.0.0.1" and len(server["token"]) >= 32
            assert requests.get(f"{server['url']}api/contents", timeout=30).status_code == 403
            assert "usage: epicourse progress" in typed_in_terminal(server, "epicourse progress -h")

            page.goto(f"{server['url']}?token={server['token']}")
            page.get_by_role("heading", name="0. Start here").wait_for()
            page.goto(server["url"] + CHAPTER.format("today"))
            page.locator("mjx-container").first.wait_for()
            pictures = page.locator(".jp-RenderedImage img").count()
            run_all_cells(page)
            assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
            assert page.locator("mjx-merror").count() == 0
            assert not page.locator("details pre").first.is_visible()
            assert page.get_by_text("official Jupyter news").count() == 0
            move_the_first_slider(page)
            assert page.locator(".jp-RenderedImage img").count() < pictures
            save(page)
            page.goto("about:blank")

        with jupyterlab(tmp_path) as server:
            page.goto(f"{server['url']}{CHAPTER.format('tomorrow')}?token={server['token']}")
            page.get_by_text("| Idle").wait_for()
            expect(page.locator(".jp-RenderedImage img")).to_have_count(pictures, timeout=60_000)
            assert page.get_by_text("model not found").count() == 0


@pytest.mark.slow
def test_the_menus_and_the_terminal_follow_the_courses_language_there_and_back(tmp_path):
    with chromium() as page:
        for language, menu, item, usage in [
            ("pt-BR", "Executar", "Executar todas as células acima da célula selecionada", "uso:"),
            ("en", "Run", "Run All Above Selected Cell", "usage:"),
        ]:
            with jupyterlab(tmp_path, language) as server:
                page.goto(f"{server['url']}lab?token={server['token']}")
                page.get_by_role("menuitem", name=menu, exact=True).click()
                page.locator(".lm-Menu").get_by_text(item, exact=True).wait_for()
                assert usage in typed_in_terminal(server, "epicourse progress -h")
                page.goto("about:blank")
    assert not list(tmp_path.glob("settings/*/translation-extension/*"))
