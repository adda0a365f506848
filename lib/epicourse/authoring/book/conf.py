"""Sphinx's settings for the book."""

import json
import os
import unicodedata
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.search import SearchLanguage
from sphinx.search.en import SearchEnglish
from sphinx.search.pt import SearchPortuguese

edition = json.loads(Path(os.environ["BOOK_EDITION"]).read_bytes())

project = html_title = edition["title"]
language = edition["language"].replace("-", "_")
extensions = ["myst_nb", "sphinx.ext.githubpages", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
exclude_patterns = ["extra"]

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
highlight_language = "text"
toc_object_entries_show_parents = "hide"
add_module_names = False

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,  # it would offer the page's notebook, which has no checks
    "use_fullscreen_button": False,
    "navbar_persistent": [],  # the sidebar has the search
    "article_header_end": ["language-switch.html", "article-header-buttons.html"],
    "footer_content_items": [],
    "show_toc_level": 1,
}
html_context = {
    "default_mode": "light",  # the figures have a white ground
    "switch": edition["switch"],
}
templates_path = ["templates"]
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = [("book.js", {"defer": "defer"})]
html_copy_source = False
html_use_index = False
html_domain_indices = False


class WithoutAccents(SearchLanguage):
    """Index each word as written and without its accents, so that "sao" finds "São"."""

    def split(self, input: str) -> list[str]:
        words = super().split(input)
        apart = [unicodedata.normalize("NFKD", word) for word in words if not word.isascii()]
        return words + ["".join(c for c in word if not unicodedata.combining(c)) for word in apart]


class EnglishSearch(WithoutAccents, SearchEnglish):
    pass


class PortugueseSearch(WithoutAccents, SearchPortuguese):
    pass


def setup(app: Sphinx) -> None:
    app.add_search_language(EnglishSearch)
    app.add_search_language(PortugueseSearch)
