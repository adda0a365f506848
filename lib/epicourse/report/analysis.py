"""A region's findings as the report gives them: a row of the CSV, and the reasons for its gaps."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from epicourse import wording
from epicourse.analysis import history
from epicourse.analysis.assumed import Assumed, assume
from epicourse.analysis.decide import findings_about, findings_of
from epicourse.analysis.findings import R0, Findings, Refusal, Rt, Share
from epicourse.analysis.table import tables_of
from epicourse.counts.outbreak import Outbreak
from epicourse.estimate.rt_flaws import FEWEST_CASES
from epicourse.estimate.trend import Trend, Verdict
from epicourse.language import ENGLISH, current_language, phrase, speaking, tr
from epicourse.models.disease import Disease
from epicourse.report.regions import PanelRegions, Regions, shown_name

TREND_COLUMNS = (
    "trend", "last_14_days", "previous_14_days", "last_14_days_per_million", "ratio", "ratio_low",
    "ratio_high", "basis",
)  # fmt: skip
# People's scripts read these by position, so new columns go at the end.
SUMMARY_COLUMNS = (
    "last_day", "population", "cases", "deaths", "cases_per_million", "deaths_per_million",
    "two_week_r0", "herd_threshold", "alpha", "rt", "rt_low", "rt_high", "share_reported", "share_low",
    "share_high", "cases_in_5_days", "problems",
    *(f"{what}_{column}" for what in ("cases", "deaths") for column in TREND_COLUMNS),
    "ibge_code", "disease", "counted", "complete_until", "rt_day",
)  # fmt: skip
FORECAST_DAYS = 5
TOO_LITTLE = phrase("Too little data: estimates need {needs} cases, over several days.")


@dataclass
class Analysis:
    """`findings` is None if the region has no counts at all. `summary` is always in English."""

    name: str
    outbreak: Outbreak | None = None
    summary: dict[str, Any] = field(default_factory=lambda: dict.fromkeys(SUMMARY_COLUMNS))
    problems: list[str] = field(default_factory=list)
    findings: Findings | None = None
    assumed: Assumed | None = None

    @property
    def enough(self) -> bool:
        return self.findings is not None and self.findings.place.cases.sum() >= FEWEST_CASES

    @property
    def bases(self) -> dict[str, str]:
        """What the verdicts on cases and on deaths rest on."""
        if self.findings is None:
            return dict.fromkeys(("cases", "deaths"), " ".join(self.problems))
        return {
            "cases": self.findings.cases_trend.basis,
            "deaths": self.findings.deaths_trend.basis,
        }

    @property
    def alpha(self) -> float | None:
        return history.alpha_of(self.findings) if self.findings else None

    @property
    def rt(self) -> pd.DataFrame | None:
        if self.findings is None or len(self.findings.rt_by_day) == 0:
            return None
        table = self.findings.rt_history.rename(columns={"low": "q025", "high": "q975"})
        return table.assign(reliable=table["mean"].notna())

    @property
    def forecast(self) -> pd.Series | None:
        """Saa's five days of cumulative cases."""
        if self.findings is None or isinstance(self.findings.cases_a_day, Refusal):
            return None
        place, ahead = self.findings.place, np.arange(1, FORECAST_DAYS + 1)
        totals = place.cases.sum() + self.findings.cases_a_day * ahead
        return pd.Series(totals, place.last_day + pd.to_timedelta(ahead, "D"), name="cases")


def disease_of(assumed: Assumed) -> Disease:
    if assumed.disease is None:
        raise ValueError(wording.assumption(assumed, "--disease"))
    return assumed.disease


def analyse(
    name: str, get: Callable[[], Outbreak], disease: Disease | str | None = None
) -> Analysis:
    """Too little data is a finding, and never an error."""
    try:
        outbreak = get()
    except ValueError as reason:
        return _without_counts(name, get, reason)
    assumed = assume(disease, outbreak.cases.attrs)
    analysis = _summarised(name, findings_about(outbreak, disease_of(assumed)))
    analysis.outbreak, analysis.assumed = outbreak, assumed
    return analysis


def _without_counts(name: str, get: Callable[[], Outbreak], reason: ValueError) -> Analysis:
    said = phrase("Too little data: {reason}")
    analysis = Analysis(name, problems=[tr(said, reason=reason)])
    analysis.summary["problems"] = analysis.problems[0]
    if current_language() != ENGLISH:
        with speaking(ENGLISH):
            try:
                get()  # again, for the CSV's wording of the refusal
            except ValueError as in_english:
                analysis.summary["problems"] = tr(said, reason=in_english)
    unclear = Verdict.UNCLEAR.value
    analysis.summary.update(cases_trend=unclear, deaths_trend=unclear)
    return analysis


def analyse_all(regions: Regions, disease: Disease | str | None = None) -> Iterator[Analysis]:
    """Every region's summary, in no particular order. Those of one panel are analysed together."""
    left = dict(regions)
    if isinstance(regions, PanelRegions):
        known = disease_of(assume(disease, regions.panel.marks))
        name_of = {shown_name(regions, name): name for name in regions}
        for table in tables_of(regions.panel, regions.places, regions.until):
            for found in findings_of(table, known):
                name = name_of[found.place.name]
                del left[name]
                yield _summarised(name, found)
    for name, get in left.items():
        yield analyse(name, get, disease)


def _summarised(name: str, found: Findings) -> Analysis:
    with speaking(ENGLISH):
        summary = _summary(found)
    return Analysis(name, summary=summary, problems=_problems(found), findings=found)


def _summary(found: Findings) -> dict[str, Any]:
    summary: dict[str, Any] = dict.fromkeys(SUMMARY_COLUMNS)
    place = found.place
    summary.update(
        last_day=_day(place.last_day),
        population=place.population,
        ibge_code=place.code,
        disease=found.disease.name,
        counted=wording.kind_of_cases(place),
        complete_until=_day(place.days[-1]) if len(place.days) else None,
        **_counts("cases", place.total_cases, found.cases_trend, place.population),
        **_counts("deaths", place.total_deaths, found.deaths_trend, place.population),
    )
    if isinstance(rt := found.rt, Rt):
        summary.update(_rounded(rt=rt.mean, rt_low=rt.low, rt_high=rt.high), rt_day=_day(rt.day))
    if isinstance(share := found.share, Share):
        summary.update(
            _rounded(share_reported=share.fraction, share_low=share.low, share_high=share.high)
        )
    if isinstance(r0 := found.r0, R0):
        summary.update(
            _rounded(two_week_r0=r0.value, herd_threshold=r0.herd_threshold), alpha=r0.alpha
        )
    if not isinstance(found.cases_a_day, Refusal):
        summary["cases_in_5_days"] = round(place.cases.sum() + FORECAST_DAYS * found.cases_a_day)
    summary["problems"] = " ".join(_problems(found))
    return summary


def _problems(found: Findings) -> list[str]:
    if found.place.cases.sum() < FEWEST_CASES:
        return [tr(TOO_LITTLE, needs=FEWEST_CASES)]
    named = {
        tr("Share reported"): found.share,
        "r0": found.r0,
        tr("Forecast"): found.cases_a_day,
        "Rt": found.rt,
    }
    return [
        f"{name}: {wording.refusal(finding, found.disease)}"
        for name, finding in named.items()
        if isinstance(finding, Refusal) and not finding.is_beside_the_point
    ]


def _day(day: pd.Timestamp) -> str:
    return f"{day:%Y-%m-%d}"


def _rounded(digits: int | None = 4, /, **values: float) -> dict[str, float | None]:
    return {
        name: None if math.isnan(value) else round(float(value), digits)
        for name, value in values.items()
    }


def _counts(what: str, total: float, trend: Trend, people: int | None) -> dict[str, Any]:
    million = people / 1e6 if people else math.nan
    columns = {
        "trend": trend.verdict.value,
        "basis": trend.basis,
        **_rounded(None, last_14_days=trend.latest, previous_14_days=trend.previous),
        **_rounded(1, per_million=total / million, last_14_days_per_million=trend.latest / million),
        **_rounded(4, ratio=trend.ratio, ratio_low=trend.low, ratio_high=trend.high),
    }
    named = {f"{what}_{column}": value for column, value in columns.items()}
    return {**_rounded(None, **{what: total}), **named}
