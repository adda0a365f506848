"""One build of the real book, read as files and in Chromium; and the parts, on invented cells."""

import functools
import http.server
import io
import subprocess
import sys
import threading
import zipfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import epicourse
from browser import chromium
from epicourse.authoring.book.build import _sources
from epicourse.authoring.book.chapters import as_page
from epicourse.authoring.book.descriptions import describe_figure, is_figure
from epicourse.authoring.lessons import lessons, read_notebook, tagged
from epicourse.authoring.plain_text import plain
from epicourse.authoring.translations import twin_of
from epicourse.cli import main

FAULTS = """async () => {
    await window.MathJax?.startup?.promise;
    const all = (selector) => [...document.querySelectorAll(`article ${selector}`)];
    const faults = [
        ...all("pre").filter((code) => code.scrollWidth > code.clientWidth + 1),
        ...all("pre").filter((code) => code.getBoundingClientRect().right > innerWidth),
        ...all(".math").filter((formula) => !formula.querySelector("mjx-container")),
        ...all("mjx-merror"),
    ].map((element) => element.textContent.slice(0, 80));
    return document.documentElement.scrollWidth > innerWidth ? [...faults, "too wide"] : faults;
}"""

# The formulas in sentences of which a symbol is off the screen, or cut off by a box around it.
CLIPPED = """async () => {
    await window.MathJax?.startup?.promise;
    document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
    const isClipped = (formula) => {
        const symbols = [...formula.querySelectorAll("mjx-math mjx-c")];
        const end = Math.max(...symbols.map((symbol) => symbol.getBoundingClientRect().right));
        for (let box = formula; box; box = box.parentElement) {
            const cuts = getComputedStyle(box).overflowX !== "visible";
            if (cuts && end > box.getBoundingClientRect().right + 1) return true;
        }
        return !symbols.length || end > innerWidth;
    };
    const formulas = [...document.querySelectorAll("article span.math:not(table *)")];
    return formulas.filter(isClipped).map((formula) => formula.textContent);
}"""
REPOSITORY = "https://github.com/OWNER/NAME"
ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages") / "fork"
    folder.mkdir()
    (folder / "CNAME").write_text("mine")
    options = ["--repository", f"{REPOSITORY}.git", "--ref", "abc123"]
    assert main(["book", "--out", str(folder), *options]) == 0  # it fails on any warning
    return folder.resolve()


@pytest.fixture(scope="module")
def pages(site):
    paths = [path for path in site.rglob("*.html") if "_static" not in path.parts]
    return {path: BeautifulSoup(path.read_bytes(), "html.parser") for path in paths}


@pytest.fixture
def address(site):
    """Under a folder, as GitHub Pages serves a fork."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/fork/"
        server.shutdown()


@pytest.mark.slow
@pytest.mark.xdist_group("book")
class TestTheBook:
    def test_no_link_is_dead_and_nothing_is_loaded_from_outside(self, site, pages):
        anchors = {path: {tag["id"] for tag in page(id=True)} for path, page in pages.items()}
        faults = []
        for path, page in pages.items():
            targets = {
                (tag.name, tag[key]) for key in ("href", "src") for tag in page(**{key: True})
            }
            for kind, target in targets:
                url = urlsplit(target)
                file = (path.parent / unquote(url.path)).resolve() if url.path else path
                if url.scheme or url.netloc:
                    is_sound = kind == "a"
                else:
                    is_sound = file.is_file() and unquote(url.fragment) in {
                        "",
                        *anchors.get(file, ()),
                    }
                faults += [] if is_sound else [f"{path.name}: {target}"]
        assert faults == []
        assert (site / ".nojekyll").exists() and (site / "CNAME").read_text() == "mine"

    def test_each_chapter_has_all_but_its_checks(self, site, pages):
        for lesson, following in zip(lessons(), [*lessons()[1:], Path("running")]):
            cells = read_notebook(lesson).cells
            page = pages[site / "notebooks" / f"{lesson.stem}.html"]
            article = page.article

            def count(*tags, cells=cells):
                return sum(tagged(cell, tag) for cell in cells for tag in tags)

            code = [
                cell for cell in cells if cell.cell_type == "code" and not tagged(cell, "check")
            ]
            assert [pre.text.strip() for pre in article.select(".cell_input pre")] == [
                cell.source.strip() for cell in code
            ]
            assert not [
                out for out in article.select(".cell_output") if "Not attempted" in out.text
            ]
            assert len(article.select("details:not([open]):has(pre)")) >= count("solution") > 0
            assert len(article.select(".still-picture")) == count("slider", "form")
            descriptions = [image["alt"] for image in article.select(".cell_output img")]
            assert len(descriptions) == sum(is_figure(o) for cell in code for o in cell.outputs)
            assert [text for text in descriptions if len(text) < 70 or set(text) & set("$\\")] == []
            assert page.select_one("a.right-next")["href"].endswith(f"{following.stem}.html")
            download = site / "notebooks" / article.select_one(".download-notebook a")["href"]
            assert sum(tagged(c, "check") for c in read_notebook(download).cells) == count("check")

    def test_each_chapter_links_to_binder_and_to_a_notebook_that_installs(self, site, pages):
        for lesson in lessons():
            page = pages[site / "notebooks" / f"{lesson.stem}.html"]
            colab, binder = (link["href"] for link in page.select(".download-notebook a")[1:3])
            assert colab == (
                "https://colab.research.google.com/github/OWNER/NAME/blob/book-notebooks/"
                + lesson.name
            )
            assert binder == (
                f"https://mybinder.org/v2/gh/OWNER/NAME/abc123?urlpath=lab/tree/notebooks/{lesson.name}"
            )
            first = read_notebook(site / "download" / lesson.name).cells[0]
            assert first.source.endswith(f"install_course('{REPOSITORY}/archive/abc123.zip')")

    def test_every_page_has_a_switch_to_its_twin_in_the_other_language(self, site, pages):
        twins = {
            path: (path.parent / page.select_one("a.language-switch")["href"]).resolve()
            for path, page in pages.items()
        }
        for path, twin in twins.items():
            assert {pages[path].html["lang"], pages[twin].html["lang"]} == {"en", "pt-BR"}
        one_way = {path.stem for path, twin in twins.items() if twins[twin] != path}
        assert one_way == {"architecture", "library", "performance", "reference", "translating"}
        for lesson in lessons():
            assert twins[site / "notebooks" / f"{lesson.stem}.html"].stem == twin_of(lesson).stem

    def test_a_portuguese_chapter_offers_the_portuguese_notebook(self, site, pages):
        name = "14-filas.ipynb"
        article = pages[site / "pt-BR" / "notebooks" / "14-filas.html"].article
        download, colab, binder = (a["href"] for a in article.select(".download-notebook a")[:3])
        assert colab.endswith(f"book-notebooks/pt-BR/{name}")
        assert binder.endswith(f"tree/notebooks/pt-BR/{name}")
        notebook = read_notebook(site / "pt-BR" / "notebooks" / download)
        assert "install_course(" in notebook.cells[0].source
        assert notebook.cells[1].source.startswith("# 14. Filas")
        assert "imagem estática" in article.select_one(".still-picture").text
        assert all(" na seção " in image["alt"] for image in article.select(".cell_output img"))

    def test_the_portuguese_search_ignores_accents(self, address):
        with chromium(width=1366) as page:
            for words in ("subnotificacao", "subnotificação", "INQUERITO sorologico"):
                page.goto(f"{address}pt-BR/search.html?q={words}")
                page.locator("ul.search a[href*='12-subnotificacao']").first.wait_for()
            page.locator("ul.search a[href*='12-subnotificacao']").first.click()
            page.wait_for_url("**/12-subnotificacao*")
            page.set_viewport_size({"width": 360, "height": 740})
            assert page.evaluate(FAULTS) == []
            page.get_by_role("link", name="English", exact=True).click()
            page.wait_for_url("**/fork/notebooks/12-under-reporting.html")

    def test_the_download_starts_and_builds_the_same_course(self, site, tmp_path):
        zipfile.ZipFile(site / "download" / "epicourse.zip").extractall(tmp_path)
        course = tmp_path / "epicourse"
        for folder in ("notebooks", "notebooks/pt-BR"):
            assert len(list(course.glob(f"{folder}/*.ipynb"))) == len(lessons())
        for arguments in (
            ["-c", "import launcher.commands"],
            ["-m", "hatchling", "build", "-twheel"],
        ):
            subprocess.run([sys.executable, *arguments], cwd=course, check=True)
        names = zipfile.ZipFile(next(course.glob("dist/*.whl"))).namelist()
        modules = {path.relative_to(ROOT / "lib").as_posix() for path in ROOT.glob("lib/**/*.py")}
        assert {*modules, "epicourse/bundled/project/start.py"} <= set(names)

    def test_on_a_phone_no_formula_is_clipped_and_the_contents_give_way(self, address):
        with chromium(width=360, height=740) as page:
            clipped = {}
            for lesson in lessons():
                page.goto(f"{address}notebooks/{lesson.stem}.html")
                clipped[lesson.name] = page.evaluate(CLIPPED)
            assert {name: formulas for name, formulas in clipped.items() if formulas} == {}

            page.locator("button.secondary-toggle:visible").first.click()
            page.locator("dialog[open] nav a").last.click()
            assert page.locator("dialog[open]").count() == 0
            page.wait_for_function("scrollY > 0")

    def test_the_reference_has_the_public_names_and_their_docstrings(self, site, pages):
        page = pages[site / "reference.html"]
        assert all(page.find(id=f"epicourse.{name}") for name in epicourse.__all__)
        entry = page.find(id="epicourse.load").parent.text
        assert "until=None" in entry and "is the last day kept" in entry
        assert [p.text for p in page.article("p") if ">>>" in p.text] == []

    def test_in_chromium_on_a_desktop_on_a_phone_and_on_paper(self, address):
        with chromium(width=1366) as page:
            problems = []
            page.on("request", lambda r: r.url.startswith(address) or problems.append(r.url))
            page.on("response", lambda r: r.status < 400 or problems.append(r.url))
            page.on("pageerror", lambda error: problems.append(str(error)))
            for words in ("sao paulo", "São Paulo"):
                page.goto(f"{address}search.html?q={words}")
                page.locator("ul.search a[href*='notebooks/06-']").first.wait_for()
            page.goto(f"{address}search.html?q=overshoot")
            page.locator("ul.search a[href*='01-sir']").first.click()
            page.wait_for_url("**/01-sir*")
            assert page.locator("article .math").count() > 0 and page.evaluate(FAULTS) == []

            solution = page.locator("article details pre").first
            assert not solution.is_visible()
            page.evaluate("dispatchEvent(new Event('beforeprint'))")
            page.emulate_media(media="print")
            page.set_viewport_size({"width": 700, "height": 1000})
            assert solution.is_visible() and page.evaluate(FAULTS) == []

            page.emulate_media(media="screen")
            page.set_viewport_size({"width": 360, "height": 740})
            assert page.evaluate(FAULTS) == []
            page.locator("button.primary-toggle:visible").first.click()
            page.get_by_role("link", name="Reference", exact=True).click(timeout=30_000)
            page.wait_for_url("**/reference.html")
            assert page.evaluate(FAULTS) == [] and problems == []


def drawn(source, figures=1, **options):
    picture = new_output("display_data", {"image/png": "", "text/plain": "Peak on day 40."})
    return new_code_cell(source, outputs=[picture] * figures, **options)


def test_a_chart_is_described_by_its_labels_and_the_text_after_it():
    cells = [
        new_markdown_cell("# 1. Title\n\n## The *peak*\n\nWe draw it."),
        new_code_cell("def dress(ax):\n    ax.set_xlabel('day')"),
        drawn("ax.plot(x, label=r'$\\beta_0$')\nax.set(ylabel='cases')\ndress(ax)"),
        new_code_cell("print(1)"),
        new_markdown_cell("The [curve](a.md) **falls** at $\\gamma$.\n\nAnother subject."),
    ]
    assert describe_figure(cells, 2) == (
        'Chart in the section "The peak". Vertical axis: cases. Horizontal axis: day. '
        "It shows: β₀. The curve falls at γ."
    )
    cells[4].source = "## Next section\n\nAnother subject."
    assert describe_figure(cells, 2).endswith("We draw it.")


def test_a_flow_diagram_is_described_by_its_arrows():
    code = "flow_diagram({'S': (0, 0)}, [((-1, 0), 'S', 'births'), ('S', 'I', r'$\\lambda S$')])"
    assert describe_figure([new_markdown_cell("# SIR"), drawn(code)], 1).endswith(
        "Arrows: from outside to S, marked births; from S to I, marked λ S."
    )


def test_a_slider_keeps_its_caption_and_each_figure_gets_a_description():
    slider = drawn("f(T=slider('doubling time', 1, 9, 1, 3))", metadata={"tags": ["slider"]})
    lesson = new_notebook(cells=[new_markdown_cell("# 1. $r_0$"), slider, drawn("g()", figures=2)])
    title, picture, note, first, second = as_page(lesson, "01-a.ipynb").cells
    assert title.source.startswith("# 1. r₀\n")
    assert picture.outputs[-1].text == "Peak on day 40.\n" and "(doubling time)" in note.source
    assert first.metadata.mystnb.image.alt.startswith("Figure 1 of 2.")
    assert second.metadata.mystnb.image.alt.startswith("Figure 2 of 2.")


def test_mathematics_is_read_out_plainly():
    assert plain(r"$\mathcal{R}_0 = \frac{\beta}{\gamma}$ costs R\$ 5") == "R₀ = (β)/(γ) costs R$ 5"


def test_a_lesson_with_no_title_stops_the_build_and_nothing_is_written(clone, capsys):
    assert main(["book", "--out", "site"]) == 1
    assert "31-first.ipynb has no title" in capsys.readouterr().err
    assert not Path("site").exists()


def test_without_a_repository_the_book_offers_a_download_and_names_no_address(clone):
    clone.type(clone.first, 0, "# 31. First")
    clone.type(clone.first, 2, "low = 7.25\nhigh = ...")
    files = dict(_sources([clone.first], None))
    assert b'href="download/epicourse.zip"' in files["index.md"]
    ours = ("index.md", "notebooks/31-first.ipynb", "extra/download/31-first.ipynb")
    assert [name for name in ours if b"http" in files[name]] == []
    assert b"install_course('epicourse.zip')" in files[ours[2]]
    archive = zipfile.ZipFile(io.BytesIO(files["extra/download/epicourse.zip"]))
    lesson = archive.read("epicourse/notebooks/31-first.ipynb")
    assert b"low = ..." in lesson and b"7.25" not in lesson


@pytest.mark.parametrize(
    "options",
    [
        ["--repository", "https://example.invalid/OWNER/NAME"],
        ["--repository", f'{REPOSITORY}"><b>'],
        ["--repository", REPOSITORY, "--ref", "a b"],
        ["--ref", "main"],
    ],
)
def test_an_address_that_gives_no_link_is_refused(clone, capsys, options):
    assert main(["book", "--out", "site", *options]) == 1
    assert "--re" in capsys.readouterr().err and not Path("site").exists()


def test_the_notebooks_are_pushed_where_colab_looks_and_the_clone_stays_as_it_is(clone, tmp_path):
    def git(*words):
        return subprocess.check_output(["git", *words], text=True)

    git("clone", "--bare", ".", tmp_path / "origin")
    git("remote", "add", "origin", tmp_path / "origin")
    Path("site/download").mkdir(parents=True)
    Path("site/download/epicourse.zip").touch()
    Path("site/pt-BR/download").mkdir(parents=True)
    Path("site/pt-BR/download/31-primeiro.ipynb").touch()
    for edition in ("first", "second"):
        Path("site/download/31-first.ipynb").write_text(edition)
        subprocess.run([sys.executable, ROOT / "tools/push_notebooks.py", "site"], check=True)
        assert git("-C", tmp_path / "origin", "show", "book-notebooks:31-first.ipynb") == edition
    pushed = git("ls-tree", "-r", "--name-only", "origin/book-notebooks").split()
    assert pushed == ["31-first.ipynb", "pt-BR/31-primeiro.ipynb"]
    assert git("status", "--short") == "?? site/\n"
