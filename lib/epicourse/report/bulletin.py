"""The charts of a seasonal disease's page, which prints on one A4 sheet."""

import pandas as pd

from epicourse.analysis.season import Season
from epicourse.language import tr
from epicourse.report.analysis import Analysis
from epicourse.report.charts import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    RED,
    Chart,
    Trace,
    band,
    rt_chart,
    trace,
)


def bulletin_charts(analysis: Analysis, season: Season) -> list[Chart]:
    traces, caption = [], tr("Each black dot is one week's cases, drawn on its last day.")
    if isinstance(channel := season.channel, pd.DataFrame):
        traces += band(channel["q25"], channel["q75"], tr("usual range"), GREEN)
        caption += " " + (
            tr(
                "The green band is the endemic channel (diagrama de controle): the middle half of the "
                "same weeks in up to five earlier years."
            )
        )
    traces.append(trace(season.finished, tr("cases"), BLACK, mode="lines+markers"))
    if len(season.unfinished):
        traces.append(trace(season.unfinished, tr("still incomplete"), GREY, mode="markers"))
    if isinstance(now := season.nowcast, pd.DataFrame):
        traces += _estimate(now["median"], now["q025"], now["q975"], tr("nowcast"), BLUE)
    if isinstance(ahead := season.forecast, pd.DataFrame):
        traces += _estimate(ahead[0.5], ahead[0.025], ahead[0.975], tr("forecast"), RED)
        caption += " " + tr(
            "An estimate's band is its 95% range, and may leave the top of the chart."
        )
    highest = max(
        max(filter(None, one["y"]), default=1) for one in traces if "legendgroup" not in one
    )
    if isinstance(channel, pd.DataFrame):
        highest = max(highest, channel["q75"].max())
    charts = [
        Chart(tr("This season"), tr("cases a week"), traces, caption, leads=True, top=1.3 * highest)
    ]
    rt = None if analysis.rt is None else analysis.rt.loc[season.finished.index[0] :]
    return [*charts, rt_chart(rt)] if rt is not None and rt["reliable"].any() else charts


def _estimate(
    middle: pd.Series, low: pd.Series, high: pd.Series, name: str, colour: str
) -> list[Trace]:
    edges = [edge | {"showlegend": False} for edge in band(low, high, f"{name}, 95%", colour)]
    return [*edges, trace(middle, name, colour, mode="lines+markers")]
