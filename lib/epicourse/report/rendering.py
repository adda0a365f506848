"""Fill in a template, in the current language."""

import functools
import numbers
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from epicourse import wording
from epicourse.analysis.assumed import Basis
from epicourse.analysis.findings import Course, Refusal
from epicourse.analysis.season import Zone
from epicourse.counts.weekly import week_numbers
from epicourse.data.severe import HINDSIGHT, WHAT_IT_COUNTS
from epicourse.language import current_language, formatted, phrase, tr
from epicourse.report.charts import Chart, has_saas_analysis, sparkline
from epicourse.report.overview import VERDICTS

TEMPLATES = Path(__file__).parent / "templates"
# All that Plotly's script says when it has no toolbar. It looks them up by these exact words.
PLOTLY_HINTS = (
    phrase("Double-click to zoom back out"),
    phrase("Double-click on legend to isolate one trace"),
)


def render(template: str, charts: list[Chart], **content: object) -> bytes:
    page = _templates().get_template(template)
    return page.render(charts=[vars(chart) for chart in charts], **content).encode()


def _tr_as_html(sentence: str, /, **values: Any) -> Markup:
    """A template's `tr`. The sentence is ours and may hold tags, but a value may be a user's text."""
    safe = {
        name: value if isinstance(value, numbers.Real) else escape(value)
        for name, value in values.items()
    }
    return Markup(tr(sentence, **safe))


def _shown(value: object, style: str) -> str:
    return "–" if value is None else formatted(value, style)


def _day(day: str | pd.Timestamp | None) -> str:
    return _shown(None if day is None else pd.Timestamp(day), "%Y-%m-%d")


@functools.cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(TEMPLATES)
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    templates.filters.update(shown=_shown, day=_day)
    templates.tests["refused"] = lambda finding: isinstance(finding, Refusal)
    templates.globals.update(tr=_tr_as_html, current_language=current_language, wording=wording)
    templates.globals.update(Basis=Basis, Course=Course, Zone=Zone, verdicts=VERDICTS)
    templates.globals.update(
        sparkline=sparkline,
        has_saas_analysis=has_saas_analysis,
        about_severe_cases=lambda: f"{tr(WHAT_IT_COUNTS)} {tr(HINDSIGHT)}",
        plotly_hints=lambda: {hint: tr(hint) for hint in PLOTLY_HINTS},
        week_of=lambda day: week_numbers(pd.DatetimeIndex([day]))[0][1],
    )
    return templates
