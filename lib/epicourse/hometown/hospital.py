"""Gather what the scenarios of beds need about a place, and say where each number came from."""

import contextlib
import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar, cast

import pandas as pd

from epicourse import wording
from epicourse.analysis.findings import Findings, Rt
from epicourse.analysis.history import share_by_day
from epicourse.analysis.start import assumptions_for, share_severe, today_of
from epicourse.counts.checks import require_whole
from epicourse.counts.outbreak import Outbreak
from epicourse.hometown import beds
from epicourse.hometown.ladder import Climb, Rung, climb, story_of
from epicourse.hometown.questions import findings, granted
from epicourse.language import phrase, tr
from epicourse.models.disease import Disease
from epicourse.outlook.beds import forecast_beds
from epicourse.outlook.chain import NO_LIMIT, Assumptions, Today
from epicourse.outlook.no_change import forecast_no_change

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False, repr=False)
class HospitalStart:
    """`run_chain(today, assumptions)` is the scenario in which transmission stays as measured.

    `today` is None if there can be none, and `sentences` say why. `forecasts` is what we expect
    instead, for four weeks: quantiles of "cases", and of "ward" and "icu" where there is a census.
    """

    sentences: list[str]
    outbreak: Outbreak | None = None
    today: Today | None = None
    assumptions: Assumptions = field(default_factory=Assumptions)
    findings: Findings | None = None
    forecasts: dict[str, pd.DataFrame] = field(default_factory=dict)

    def __repr__(self) -> str:
        return "\n".join(self.sentences)


def hospital_start(
    rungs: list[Rung],
    ward_beds: int | None = None,
    icu_beds: int | None = None,
    ward_now: int | None = None,
    icu_now: int | None = None,
    *,
    disease: Disease | None = None,
) -> HospitalStart:
    typed = {"ward_beds": ward_beds, "icu_beds": icu_beds, "ward_now": ward_now, "icu_now": icu_now}
    given = {name: value for name, value in typed.items() if value is not None}
    try:
        require_whole(0, NO_LIMIT, **given)
    except ValueError as error:
        return HospitalStart([tr("There is no result. {error}", error=error)])

    def first(rungs: list[Rung], ask: Callable[[Findings], Result]) -> Climb[Result]:
        return climb(rungs, lambda outbreak: ask(findings(outbreak, disease)))

    # Beds and patients that were typed are the town's own, so they cannot move up with it.
    start = first(rungs[:1] if given else rungs, lambda one: granted(assumptions_for(one), one))
    story, from_here = story_of(start), rungs[len(start.reasons) :]
    if start.outbreak is None or start.result is None:
        return HospitalStart(story)
    found, assumptions = findings(start.outbreak, disease), start.result

    rt = first(from_here, lambda one: granted(one.rt, one))
    story += [
        tr("No Rt for {place}. {reason}", place=place, reason=reason)
        for place, reason in rt.reasons
    ]
    if rt.outbreak is None or rt.result is None:
        return HospitalStart([*story, tr("There is too little to estimate the future.")])
    story.append(_about_rt(rt.result, rt.outbreak.name, found))

    share, said = _share(found, first(from_here, _share_by_day))
    today = today_of(found, rt.result, share)
    day = today.infections.index[-1]
    if day < found.place.last_day:
        story.append(wording.stopped_early(day))
    if found.place.is_severe_only:  # the cases are the admissions
        assumptions = dataclasses.replace(assumptions, admitted=min(1, today.share))
    story.append(tr(said, share=today.share))
    if found.place.population is None:
        story.append(tr("With no population, immunity is left out."))

    census = beds.census_of(start.outbreak, day)
    in_ward, in_icu, about_patients = beds.patients(census, ward_now, icu_now)
    ward_beds, icu_beds, about_beds = beds.beds(start.outbreak, census, ward_beds, icu_beds)
    return HospitalStart(
        [*story, about_patients, about_beds],
        start.outbreak,
        dataclasses.replace(today, ward=in_ward, icu=in_icu),
        dataclasses.replace(assumptions, ward_beds=int(ward_beds), icu_beds=int(icu_beds)),
        found,
        _forecasts(found.place.series(found.place.cases)[:day], census),
    )


def _about_rt(rt: Rt, measured_in: str, found: Findings) -> str:
    numbers = tr("{mean:.2f} ({low:.2f} to {high:.2f})", **vars(rt))
    place = found.place.name
    if measured_in == found.place.name:
        days = found.disease.si_mean
        return tr(
            "Rt in {place} is {numbers}, with {days:g} days between generations.",
            place=place,
            numbers=numbers,
            days=days,
        )
    return tr(
        "So Rt is borrowed from the larger region {larger}, where it is {numbers}. "
        "It may be quite different in {place}.",
        larger=measured_in,
        numbers=numbers,
        place=place,
    )


def _share_by_day(found: Findings) -> pd.Series:
    granted(found.share, found)
    return share_by_day(found)


def _share(found: Findings, way: Climb[pd.Series]) -> tuple[pd.Series | float, str]:
    """The share of infections that are cases, and a sentence with a place for its last value."""
    if found.place.is_severe_only:
        said = phrase(
            "Each severe case is taken to be an admission, and those are {share:.1%} of infections."
        )
        return cast(float, share_severe(found.place, found.disease)), said
    if way.result is None:
        said = phrase(
            "The deaths cannot tell it, so the share of infections reported is set to {share:.0%}."
        )
        return cast(float, found.disease.reported), said
    if way.reasons:
        said = phrase(
            "By the deaths of the larger region, {share:.0%} of infections are reported now."
        )
        return way.result, said
    return way.result, phrase("By the deaths, {share:.0%} of infections are reported now.")


def _forecasts(cases: pd.Series, census: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    forecasts = {}
    with contextlib.suppress(ValueError):  # too short a history has no forecast
        forecasts["cases"] = forecast_no_change(cases)
    for unit in ("ward", "icu") if census is not None else ():
        with contextlib.suppress(ValueError):
            forecasts[unit] = forecast_beds(census[unit], census["admissions"]).loc[unit]  # type: ignore[index]
    return forecasts
