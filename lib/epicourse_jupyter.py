"""What Jupyter loads by itself, through the settings in jupyter/etc.

The server saves a slider as its still picture: a saved widget refers to a kernel that will be gone,
and would reopen as an error message. It gives JupyterLab's menus the course's language.
The kernel explains a check that fails, even before any import.
This module stands outside `epicourse`, so that neither has to load pandas and SciPy.
"""

import contextlib
import importlib
import linecache
import os
import re
import sys
import traceback
from types import TracebackType
from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
CHECK_CELL = re.compile(r"^check\(.*\bhint=|^run_check\(", re.MULTILINE | re.DOTALL)
LOCALES = {"en": "en", "pt": "pt_BR"}
# JupyterLab's Portuguese pack has the menus' items, but not these titles.
MENU_TITLES = {
    "File": "Arquivo", "Edit": "Editar", "View": "Exibir", "Run": "Executar", "Tabs": "Abas",
    "Settings": "Configurações", "Help": "Ajuda", "New": "Novo", "Language": "Idioma",
    "Cell Type": "Tipo de célula",
}  # fmt: skip
SLIDER_OUTPUT = {WIDGET_VIEW, "image/png", "text/plain"}  # an ipympl figure has HTML as well


def keep_still_pictures(model: dict[str, Any], **_: Any) -> None:
    """Remove the course's own widgets. The server calls this for every notebook that it saves."""
    if model.get("type") != "notebook":
        return
    cells = (model.get("content") or {}).get("cells", [])
    if not any("epicourse" in "".join(cell.get("source", "")) for cell in cells):
        return
    for cell in cells:
        is_tagged = {"slider", "form"} & set(cell.get("metadata", {}).get("tags", []))
        for output in cell.get("outputs", []):
            shown = output.get("data", {})
            if is_tagged or set(shown) == SLIDER_OUTPUT:
                shown.pop(WIDGET_VIEW, None)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(keep_still_pictures)
    with contextlib.suppress(ImportError, AttributeError):  # no JupyterLab, or a changed one
        _add_menu_titles()
        if locale := _locale_of_course():
            _set_default_locale(server, locale)


def _add_menu_titles() -> None:
    bundles = importlib.import_module("jupyterlab_server.translation_utils").TranslationBundle
    from_pack = bundles.pgettext

    def pgettext(bundle: Any, context: str, text: str) -> str:
        found: str = from_pack(bundle, context, text)
        is_title = context == "menu" and getattr(bundle, "_locale", "") == LOCALES["pt"]
        return MENU_TITLES.get(found, found) if is_title else found

    bundles.pgettext = pgettext


def _locale_of_course() -> str | None:
    return LOCALES.get(os.environ.get("EPICOURSE_LANGUAGE", "")[:2].lower())


def _set_default_locale(server: Any, locale: str) -> None:
    """In the place of the machine's, for this server alone.

    JupyterLab's own ways do not serve: an override of its setting leaves the menus' titles in the
    machine's language, and the user's setting is shared by all their installations.
    """
    server.web_app.settings.setdefault("page_config_data", {})["serverLocale"] = locale
    for name in ("settings_utils", "translations_handler"):
        vars(importlib.import_module(f"jupyterlab_server.{name}"))["SYS_LOCALE"] = locale


def hide_tracebacks_of_checks(shell: Any) -> None:
    """A traceback would show the check's code, and so the answer. Say what to do instead."""
    shell.set_custom_exc((Exception,), _show_error)


def _show_error(
    shell: Any, kind: type, error: Any, trace: TracebackType, tb_offset: int | None = None
) -> None:
    frames = (frame for frame, _ in traceback.walk_tb(trace))
    cell = next((frame for frame in frames if frame.f_globals is shell.user_global_ns), None)
    if cell and CHECK_CELL.search("".join(linecache.getlines(cell.f_code.co_filename))):
        with contextlib.suppress(ImportError):  # as when the course's folder has moved
            if not hasattr(error, "_render_traceback_"):
                error._render_traceback_ = _advice(error).splitlines
    shell.showtraceback((kind, error, trace), tb_offset=tb_offset, running_compiled_code=True)


def _advice(error: BaseException) -> str:
    from epicourse.language import current_language, speaking, tr

    language = current_language()
    if "epicourse.classroom" not in sys.modules:  # so no cell has given the chapter's language
        language = _locale_of_course() or language
    with speaking(language):
        if isinstance(error, NameError):
            return tr(
                "This check cannot run yet: {error}.\n"
                "Run the cells above it first, with your answer among them. In JupyterLab, choose "
                "Run > Run All Above Selected Cell. Then run this check again.",
                error=error,
            )
        return tr(
            "This check stopped with {kind}: {error}\n"
            "Your code may have changed a name that the chapter uses. Give yours another name, "
            "restart the kernel, and run the cells above this one.",
            kind=type(error).__name__,
            error=error,
        )


load_ipython_extension = hide_tracebacks_of_checks
