"""One chapter's finding about one outbreak, in sentences and charts.

Each raises `NoAnswerError`, a ValueError, if `analysis` refuses the finding.
"""

import functools
from typing import TypeVar

import pandas as pd

from epicourse import wording
from epicourse.analysis import fits, history
from epicourse.analysis.assumed import assume
from epicourse.analysis.decide import findings_about
from epicourse.analysis.findings import Course, Findings, Refusal
from epicourse.analysis.table import Values
from epicourse.counts.outbreak import Outbreak
from epicourse.estimate.r0 import r0_integral
from epicourse.hometown.answer import Answer, Chart, NoAnswerError
from epicourse.language import phrase, tr
from epicourse.models.disease import Disease
from epicourse.outlook.chain import SHARE_DAYS

Finding = TypeVar("Finding")
LONGEST_CHART = 2 * 365  # days
IN_THE_MODEL = {
    Course.GROWING: phrase("In the model, the epidemic of {place} is growing."),
    Course.SHRINKING: phrase("In the model, the epidemic of {place} is shrinking."),
    Course.UNDECIDED: phrase("In the model, the epidemic of {place} is about level."),
}


@functools.lru_cache(maxsize=64)  # many towns move up to the same region
def findings(outbreak: Outbreak, disease: Disease | None = None) -> Findings:
    assumed = assume(disease, outbreak.cases.attrs)
    if assumed.disease is None:
        raise ValueError(wording.assumption(assumed, "disease"))
    return findings_about(outbreak, assumed.disease)


def granted(finding: Finding | Refusal, found: Findings) -> Finding:
    if isinstance(finding, Refusal):
        raise NoAnswerError(wording.refusal(finding, found.disease), finding)
    return finding


def _answer(found: Findings, said: list[str], values: dict[str, float], *charts: Chart) -> Answer:
    return Answer(said, found.place.name, values, list(charts), found.disease)


def _mean(found: Findings, counts: Values) -> pd.Series:
    return found.place.series(counts).rolling(7, center=True).mean().iloc[-LONGEST_CHART:]


def _cases_chart(found: Findings, fitted: pd.Series | None = None) -> Chart:
    line = pd.Series(dtype=float) if fitted is None else fitted.diff()
    label = tr("severe cases a day") if found.place.is_severe_only else tr("cases a day")
    return Chart(label, line, tr("the model"), counts=_mean(found, found.place.cases))


def _band_chart(label: str, middle: pd.Series, band: pd.DataFrame) -> Chart:
    line, low, high = (series.iloc[-LONGEST_CHART:] for series in (middle, band.low, band.high))
    return Chart(label, line, tr("estimate"), low=low, high=high, reference=1)


def _stop(found: Findings, day: pd.Timestamp) -> list[str]:
    return [wording.stopped_early(day)] if day < found.place.last_day else []


def deaths_fit(outbreak: Outbreak, disease: Disease | None = None) -> Answer:
    """Chapter 6: SEIRD with a logistic R0, fitted to daily deaths."""
    found = findings(outbreak, disease)
    fit, trend = granted(fits.deaths_fit(found), found), found.deaths_trend
    now = float(fit.rt.iloc[-1])
    said = [
        *_stop(found, fit.rt.index[-1]),
        tr("The fit to {deaths:,.0f} deaths ends with Rt = {now:.2f}.", deaths=fit.deaths, now=now),
        tr(
            "Without a model, the trend of the deaths is {verdict}. {basis}",
            verdict=tr(trend.verdict),
            basis=trend.basis,
        ),
        tr(
            "The fit misses the total by {miss:.0%} of its last value, on a typical day.",
            miss=fit.miss,
        ),
    ]
    if fit.is_poor:
        said.append(
            tr("That is a poor fit, so do not rely on its Rt. The model has only one wave.")
        )
    elif fit.is_contradicted:
        said.append(
            tr(
                "The recent cases or deaths go another way than the model, so do not rely on its Rt. "
                "It cannot follow a new wave, and deaths come weeks late."
            )
        )
    else:
        said.append(tr(IN_THE_MODEL[fit.course], place=outbreak.name))
    if fit.at_bounds:
        said.append(
            tr("These ended on a bound, and mean little: {names}.", names=", ".join(fit.at_bounds))
        )
    if not fit.converged:
        said.append(tr("The search had not settled when it was stopped."))
    return _answer(
        found,
        said,
        {"rt": now, "miss": fit.miss},
        Chart(
            tr("deaths a day"), fit.fitted.diff(), tr("the model"), _mean(found, found.place.deaths)
        ),
        Chart(tr("Rt of the model"), fit.rt, tr("the model"), reference=1),
    )


def circulation(outbreak: Outbreak, disease: Disease | None = None) -> Answer:
    """Chapter 9: MdSIR, with a level of circulation every two weeks."""
    found = findings(outbreak, disease)
    fit = granted(fits.circulation(found), found)
    said = [
        *_stop(found, fit.fitted.index[-1]),
        tr(
            "With k = {k:.3f} and R0 = {r0:.2f}, the fitted circulation of the last two weeks "
            "in {place} is {recent:.0%}. Other values of k and R0 would fit as well, and "
            "give another level.",
            k=fit.k,
            r0=fit.r0,
            place=outbreak.name,
            recent=fit.recent,
        ),
        tr(
            "The fit misses the total by {miss:.1%} of its last value, on a typical day.",
            miss=fit.miss,
        ),
    ]
    if fit.is_poor:
        said.append(tr("That is a poor fit. Look for a backlog or a correction in the counts."))
    if fit.is_at_an_end:
        said.append(tr("The circulation is at the end of its range, so it measures nothing."))
    charts = (
        _cases_chart(found, fit.fitted),
        Chart(tr("circulation p"), fit.circulation, tr("the model")),
    )
    return _answer(found, said, {"share": fit.recent, "miss": fit.miss}, *charts)


def r0(outbreak: Outbreak, disease: Disease | None = None) -> Answer:
    """Chapter 10: Saa's integral estimate, and his two-week figure."""
    found = findings(outbreak, disease)
    figure, now = granted(found.r0, found), granted(found.rt, found)
    said = [
        *_stop(found, now.day),
        *wording.r0(figure, found),
        tr(
            "Chapter 11's Rt is {mean:.2f}. The plot has a gap where the counts are not reliable.",
            mean=now.mean,
        ),
    ]
    values = {"rt": figure.value}
    if figure.value > 1:
        values["share"] = figure.herd_threshold
    band = history.r0_band(found, r0_integral)
    chart = _band_chart("r0", band.mean(axis=1), band)
    return _answer(found, said, values, _cases_chart(found), chart)


def rt(outbreak: Outbreak, disease: Disease | None = None) -> Answer:
    """Chapter 11: Cori's Rt over two whole weeks, with an interval that allows for the noise."""
    found = findings(outbreak, disease)
    now, past, trend = granted(found.rt, found), found.rt_history, found.cases_trend
    said = [
        *_stop(found, now.day),
        *wording.rt(now, found),
        tr(
            "Without a model, the trend of the cases is {verdict}. {basis}",
            verdict=tr(trend.verdict),
            basis=trend.basis,
        ),
        tr(
            "Of all its windows, {share:.0%} are reliable. Only those are drawn.",
            share=past["mean"].notna().mean(),
        ),
    ]
    chart = _band_chart("Rt", past["mean"], past)
    return _answer(found, said, {"rt": now.mean, "rt_sd": now.sd}, _cases_chart(found), chart)


def share_reported(outbreak: Outbreak, disease: Disease | None = None) -> Answer:
    """Chapter 12: the share of infections reported, from the deaths."""
    found = findings(outbreak, disease)
    share = granted(found.share, found)
    said = [*_stop(found, found.place.days[-1]), *wording.share(share, found)]
    name = tr("from the {share_days} days around each day", share_days=SHARE_DAYS)
    chart = Chart(tr("share reported"), history.share_by_day(found), name)
    return _answer(found, said, {"share": share.fraction}, _cases_chart(found), chart)
