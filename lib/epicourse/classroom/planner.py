"""A form that runs a place's three scenarios: Rt as measured, a plan, and Rt of 1."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from epicourse.classroom.answers import wrapped
from epicourse.classroom.form import Form
from epicourse.classroom.number_box import NumberBox
from epicourse.classroom.scenarios import describe_scenarios, plot_scenarios, scenario_table
from epicourse.counts.checks import require_whole
from epicourse.hometown.hospital import HospitalStart
from epicourse.language import formatted, phrase, tr
from epicourse.outlook.chain import NO_LIMIT, Scenario, run_chain
from epicourse.wording import kind_of_cases

RUNS, MOST_BEDS = 100, 10**6


class Box(NamedTuple):
    label: str
    low: float
    high: float
    whole: bool = False
    if_empty: str = ""


UNLIMITED = phrase("no limit")
PLAN = {
    "change": Box(phrase("change in transmission (%)"), -100, 1000),
    "change_after": Box(phrase("days until that shows in the cases"), 0, 365, whole=True),
    "more_icu_beds": Box(phrase("extra ICU beds to open"), 0, MOST_BEDS, whole=True),
    "more_beds_after": Box(phrase("days until they open"), 0, 365, whole=True),
    "ward_beds": Box(phrase("ward beds in the plan"), 0, MOST_BEDS, whole=True, if_empty=UNLIMITED),
    "icu_beds": Box(
        phrase("ICU beds in the plan, before the extra"), 0, MOST_BEDS, True, UNLIMITED
    ),
}
# These describe the world, so they hold in every scenario.
WORLD = {
    "rt": Box(phrase("Rt to hold"), 0.1, 10, if_empty=phrase("as measured")),
    "admitted": Box(phrase("share of infections admitted"), 0.0001, 1),
    "direct_icu": Box(phrase("share of admissions to the ICU"), 0, 1),
    "ward_stay": Box(phrase("mean stay in a ward (days)"), 1, 90),
    "icu_stay": Box(phrase("mean stay in the ICU (days)"), 1, 90),
    "si_mean": Box(phrase("mean serial interval (days)"), 1.5, 90),
    "si_sd": Box(phrase("sd of the serial interval (days)"), 0.1, 90),
}
BEDS = ("ward_beds", "icu_beds")
FIRST_PLAN = {"change": -15, "change_after": 7}  # about a week to fall ill and be counted
HOW_TO_READ = phrase(
    "These are scenarios, not predictions. Each number is the median of the runs, with their "
    "middle 90% in brackets. A peak near the last day means that the need may still be rising."
)
AS_MEASURED = phrase("A: Rt stays at {rt:.2f}, as measured")
AS_TYPED = phrase("A: Rt stays at {rt:.2f}, as typed")
THE_PLAN, LEVEL = phrase("B: the plan"), phrase("C: Rt of 1")
FORECASTS = {
    "cases": phrase("{middle:,.0f} cases a day ({low:,.0f} to {high:,.0f})"),
    "ward": phrase("{middle:,.0f} patients in wards ({low:,.0f} to {high:,.0f})"),
    "icu": phrase("{middle:,.0f} patients in ICUs ({low:,.0f} to {high:,.0f})"),
}


class Planner:
    """`table` holds the latest result, or None if it was refused. `plan` fills in the boxes."""

    def __init__(
        self, start: HospitalStart, *, days: int, seed: int, plan: Mapping[str, float] | None = None
    ) -> None:
        self.start, self.days, self.seed, self.plan = start, days, seed, plan or {}
        self.table: pd.DataFrame | None = None
        self.scenarios: dict[str, Scenario] = {}

    def show(self) -> None:
        print(wrapped(self.start.sentences))
        if self.start.today is None:
            return
        try:
            require_whole(7, 365, horizon=self.days)
            require_whole(0, 2**32, seed=self.seed)
            controls = self._controls()
        except ValueError as error:
            print(wrapped([tr("There is no result. {error}", error=error)]))
            return
        print(wrapped(self._forecast()))
        Form(self.compare, controls, folded=list(WORLD)[1:], on_refusal=self._forget).show()

    def _usual(self) -> dict[str, Any]:
        usual = self.start.assumptions
        values = vars(usual) | FIRST_PLAN | {"rt": None, "admitted": round(usual.admitted, 4)}
        return {name: None if values[name] == NO_LIMIT else values[name] for name in PLAN | WORLD}

    def _controls(self) -> dict[str, NumberBox]:
        boxes, controls = PLAN | WORLD, {}
        if not isinstance(self.plan, Mapping) or self.plan.keys() - boxes.keys():
            raise ValueError(
                tr("plan is a dictionary, and its keys may be: {keys}.", keys=", ".join(boxes))
            )
        for name, value in self._usual().items():
            label, low, high, whole, if_empty = boxes[name]
            controls[name] = NumberBox(
                tr(label), value, low, high, whole=whole, if_empty=tr(if_empty)
            )
            if name in self.plan:
                controls[name].box.value = "" if self.plan[name] is None else str(self.plan[name])
                controls[name].checked()
        return controls

    def _forget(self) -> None:
        self.table, self.scenarios = None, {}

    def _forecast(self) -> list[str]:
        said = []
        for what, forecast in self.start.forecasts.items():
            day, (low, middle, high) = forecast.index[13], forecast[[0.05, 0.5, 0.95]].iloc[13]
            expected = tr(FORECASTS[what], low=low, middle=middle, high=high)
            said.append(f"  {formatted(day, '%Y-%m-%d')}: {expected}")
        if not said:
            return [tr("The counts are too short for a forecast with an honest band.")]
        return [
            tr(
                "The forecast for two weeks ahead, with its 90% band. For cases it is 'no change', "
                "which misses a wave that goes on growing:"
            ),
            *said,
        ]

    def compare(self, change: float, **values: Any) -> tuple[Figure, str]:
        """Run the scenarios. `values` are those of the other boxes, or any other `Assumptions`."""
        self._forget()
        today, usual, found = self.start.today, self.start.assumptions, self.start.findings
        if today is None:
            raise ValueError(repr(self.start))
        if change < -100:
            raise ValueError(tr("Transmission cannot fall by more than 100%."))
        typed = {"change": change, **values}
        if (rt := values.pop("rt", None)) is not None:
            today = dataclasses.replace(today, rt=rt, rt_sd=0)
        values |= {name: NO_LIMIT for name in BEDS if values.get(name, 0) is None}
        plan = dataclasses.replace(usual, transmission=1 + change / 100, **values)
        no_plan = {name: getattr(usual, name) for name in PLAN if name != "change"}
        world = dataclasses.replace(plan, transmission=1, **no_plan)
        level = dataclasses.replace(today, rt=1, rt_sd=0)
        held = AS_MEASURED if rt is None else AS_TYPED
        meanings = [held, THE_PLAN, LEVEL]
        starts = [(today, world), (today, plan), (level, world)]
        runs = {
            tr(meaning, rt=today.rt): run_chain(
                *start, days=self.days, runs=RUNS, seed=int(self.seed)
            )
            for meaning, start in zip(meanings, starts)
        }

        place = self.start.outbreak.name if self.start.outbreak else ""
        self.scenarios = runs
        in_english = {name.format(rt=today.rt): run for name, run in zip(meanings, runs.values())}
        self.table = _table(place, in_english, [start[0].rt for start in starts])
        self.table["disease"] = found.disease.name if found else ""
        the_plan = tr(
            "The plan: transmission changes by {change:.12g}% after {plan.change_after} days, "
            "which makes Rt {rt:.2f}. Extra ICU beds: {plan.more_icu_beds:,}, after "
            "{plan.more_beds_after} days.",
            change=change,
            plan=plan,
            rt=today.rt * plan.transmission,
        )
        cases = tr("{cases} a day", cases=kind_of_cases(found.place)) if found else ""
        figure = plot_scenarios(runs, place, cases)
        figure.supxlabel(f"{figure.get_supxlabel()}\n{the_plan}", size=10)
        text = [
            wrapped([tr(HOW_TO_READ), the_plan]),
            describe_scenarios(runs),
            self._to_keep(typed),
        ]
        return figure, "\n".join(filter(None, text))

    def _to_keep(self, typed: Mapping[str, Any]) -> str:
        usual = self._usual()
        changed = {name: value for name, value in typed.items() if value != usual.get(name)}
        if not changed:
            return ""
        return tr("To start with these values next time, set plan = {plan!r}", plan=changed)


def _table(place: str, runs: Mapping[str, Scenario], rts: list[float]) -> pd.DataFrame:
    """The quantiles, and in every row all that its scenario assumed."""
    tables = []
    for (name, scenario), rt in zip(runs.items(), rts):
        assumed = vars(scenario.assumptions)
        stated = {
            box: None if assumed[box] == NO_LIMIT else assumed[box]
            for box in PLAN | WORLD
            if box in assumed
        }
        change = round(100 * (assumed["transmission"] - 1), 9)
        table = scenario_table({name[0]: scenario})
        tables.append(table.assign(meaning=name[3:], rt=round(rt, 4), change=change, **stated))
    return pd.concat({place: pd.concat(tables)}, names=["place"])
