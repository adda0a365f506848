"""The sentences for the findings of `analysis`, shared by `hometown` and the report."""

import pandas as pd

from epicourse.analysis.assumed import Assumed, Basis
from epicourse.analysis.findings import R0, Course, Findings, Refusal, Rt, Share, Why
from epicourse.analysis.table import Place
from epicourse.counts.marks import SEVERAL_DISEASES
from epicourse.estimate.rt_flaws import Flaw
from epicourse.language import phrase, tr
from epicourse.models.disease import BUILT_IN, Disease

REFUSALS = {
    Why.NOT_FOR_DISEASE: phrase(
        "This method needs numbers that the course does not have for {disease}."
    ),
    Why.NOT_FOR_SEVERE_CASES: phrase(
        "This method needs all reported cases, and these are only the severe ones."
    ),
    Why.NOT_FOR_THESE_DATES: phrase(
        "This method needs daily counts that are complete to the last day."
    ),
    Why.NO_CASES: phrase("There are no counts of cases."),
    Why.NO_DEATHS: phrase("There are no counts of deaths."),
    Why.NO_POPULATION: phrase(
        "The method needs a population, and the data has none. Set population."
    ),
    Why.FEW_DAYS: phrase("Too few days of counts: {has:,.0f}, where the method needs {needs}."),
    Why.FEW_WEEKS: phrase("It needs four complete weeks in a row, not long ago."),
    Why.FEW_YEARS: phrase(
        "To say whether that is unusual, we need the same week in three earlier years."
    ),
    Why.FEW_RELEASES: phrase("The file has too few weeks of reports to measure their delays."),
    Why.NO_REPORT_DATES: phrase(
        "It needs a file with both the date of onset and the date of report."
    ),
    Why.FEW_CASES: phrase("Too few cases: {has:,.0f}, where the method needs {needs}."),
    Why.FEW_RECENT_CASES: phrase(
        "Too few recent cases: {has:,.0f}, where the method needs {needs}."
    ),
    Why.FEW_DEATHS: phrase("Too few deaths: {has:,.0f}, where the method needs {needs}."),
    Why.HANGS_ON_ONE_DAY: phrase(
        "The result would depend on the {has:,.0f} cases of {day:%Y-%m-%d}, which look like a "
        "backlog, so it is not reliable."
    ),
    Why.TOO_UNCERTAIN: phrase("The counts are too few or too irregular to measure growth."),
    Why.DEATHS_BEFORE_CASES: phrase(
        "There are more deaths than cases whose outcome could be known."
    ),
    Why.MORE_INFECTED_THAN_PEOPLE: phrase(
        "By these counts, too few people would be left to infect."
    ),
    Why.NO_SLOPE: phrase(
        "On some recent days there are no new cases, or nobody would be left to infect."
    ),
    Why.FALLS_TOO_FAST: phrase(
        "The cases fall faster than SIR allows, which only reporting can cause."
    ),
    Why.NO_FIT: phrase("The model cannot be fitted to these counts."),
}
FLAWS = {
    Flaw.MISSING_DAYS: phrase("Some recent reports are missing, so growth cannot be measured."),
    Flaw.NO_CASES: phrase("There are no cases in the last two weeks."),
    Flaw.ONE_WEEKDAY: phrase("The cases come on one weekday only. Give them as weekly totals."),
    Flaw.TOO_EARLY: phrase("The first cases are too recent to measure growth."),
    Flaw.TOO_FEW: phrase("There are too few cases in the last two weeks to measure growth."),
    Flaw.PRIOR_LED: phrase(
        "There are too few cases to outweigh what the method assumes beforehand."
    ),
    Flaw.BACKLOG: phrase("A recent day holds a backlog of reports, so growth is not reliable."),
    Flaw.SILENCE: phrase("The reports stopped for some recent days, so growth is not reliable."),
    Flaw.UNFINISHED: phrase("The last days look incomplete, so growth is not reliable."),
}
COURSES = {
    Course.GROWING: phrase("The whole interval is above 1, so the {cases} of {place} are growing."),
    Course.SHRINKING: phrase(
        "The whole interval is below 1, so the {cases} of {place} are shrinking."
    ),
    Course.UNDECIDED: phrase(
        "The interval holds 1, so these counts cannot tell growth from decline."
    ),
}
ASSUMPTIONS = {
    Basis.AGREED: phrase("The disease is taken to be {name}."),
    Basis.DEFAULT: phrase(
        "The data does not name its disease, so it is taken to be {name}. If it is another, "
        "set {option}: {names}."
    ),
    Basis.OVERRULED: phrase(
        "As asked, the disease is taken to be {name}. But the data says that it counts "
        "{counted}: check that this is what you mean."
    ),
}


def kind_of_cases(place: Place) -> str:
    return tr("severe cases") if place.is_severe_only else tr("reported cases")


def disease_name(disease: Disease) -> str:
    return tr(disease.name) if disease in BUILT_IN.values() else disease.name


def sources(disease: Disease) -> str:
    return " ".join(tr(source) for source in disease.sources)


def refusal(reason: Refusal, disease: Disease) -> str:
    if reason.flaw is not None:
        return tr(FLAWS[reason.flaw])
    return tr(REFUSALS[reason.why], disease=disease_name(disease), **vars(reason))


def assumption(assumed: Assumed, option: str) -> str:
    """`option` is how the reader names a disease: a keyword, or a command's flag."""
    disease, names = assumed.disease, ", ".join(BUILT_IN)
    is_several = assumed.counted == SEVERAL_DISEASES
    counted = tr("several diseases") if is_several else tr(str(assumed.counted))
    if disease is None and is_several:
        return tr(
            "The file counts several diseases. Choose one with {option}: {names}.",
            option=option,
            names=names,
        )
    if disease is None:
        return tr(
            "The file counts {counted}, for which the course has no serial interval. Say "
            "which to assume with {option}: {names}. In Python you can give your own Disease.",
            counted=counted,
            option=option,
            names=names,
        )
    said, name = ASSUMPTIONS[assumed.basis], disease_name(disease)
    return tr(said, option=option, names=names, name=name, counted=counted)


def stopped_early(day: pd.Timestamp) -> str:
    return tr("The last days look incomplete, so we stop at {day:%Y-%m-%d}.", day=day)


def rt(found: Rt, findings: Findings) -> list[str]:
    place = findings.place
    return [
        tr(
            "Rt over the two weeks to {day:%Y-%m-%d} is {mean:.2f} "
            "({low:.2f} to {high:.2f}), with {si_mean:g} days between generations.",
            day=found.day,
            mean=found.mean,
            low=found.low,
            high=found.high,
            si_mean=findings.disease.si_mean,
        ),
        tr(COURSES[found.course], cases=kind_of_cases(place), place=place.name),
    ]


def share(found: Share, findings: Findings) -> list[str]:
    place = findings.place
    said = [
        tr(
            "From {deaths:,.0f} deaths, the share of infections reported so far in {place} "
            "is {fraction:.0%} ({low:.0%} to {high:.0%}).",
            deaths=found.deaths,
            place=place.name,
            fraction=found.fraction,
            low=found.low,
            high=found.high,
        )
    ]
    if found.fraction == 1:
        return [
            *said,
            tr(
                "There are fewer deaths than the reported cases alone should cause, so the share is "
                "capped. The fatality that is assumed may not fit this place or date."
            ),
        ]
    if place.population is None:
        return [
            *said,
            tr("That would be {infections:,.0f} infections.", infections=found.infections),
        ]
    return [
        *said,
        tr(
            "That would make {share:.1%} of the people infected.",
            share=found.infections / place.population,
        ),
    ]


def alpha(found: R0, findings: Findings) -> list[str]:
    said = [
        tr(
            "It assumes α = {alpha:g} infections for each case, which makes {infected:.0%} "
            "of the people infected.",
            alpha=found.alpha,
            infected=found.infected,
        )
    ]
    if found.alpha_is_from_deaths:
        said.append(
            tr(
                "That α comes from the deaths, since the usual {infections_per_case:g} "
                "would make over half of the people infected.",
                infections_per_case=findings.disease.infections_per_case,
            )
        )
    if found.by_deaths:
        said.append(
            tr(
                "The deaths suggest α = {alpha:g}, and with that r0 would be {value:.2f}.",
                alpha=found.by_deaths.alpha,
                value=found.by_deaths.value,
            )
        )
    return said


def r0(found: R0, findings: Findings) -> list[str]:
    if found.value > 1:
        threshold = tr(
            "At an r0 of {value:.2f}, the herd threshold is {herd_threshold:.0%}.",
            value=found.value,
            herd_threshold=found.herd_threshold,
        )
    else:
        threshold = tr(
            "An r0 of {value:.2f} is not above 1, so there is no herd threshold.", value=found.value
        )
    return [
        tr(
            "The two-week r0 of {place} is {value:.2f}. It leaves immunity out, so it is not Rt.",
            place=findings.place.name,
            value=found.value,
        ),
        *alpha(found, findings),
        threshold,
    ]
