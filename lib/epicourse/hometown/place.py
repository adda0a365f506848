"""Ask about a place, and move up to a larger one when it has too little data."""

import dataclasses
import datetime
import functools
import inspect
import os
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from epicourse import wording
from epicourse.analysis.assumed import assume
from epicourse.counts.dates import TooEarlyError, as_day
from epicourse.counts.marks import DISEASE
from epicourse.counts.outbreak import Outbreak
from epicourse.data import read, read_panel
from epicourse.hometown import questions
from epicourse.hometown.answer import Answer
from epicourse.hometown.hospital import HospitalStart, hospital_start
from epicourse.hometown.ladder import Rung, climb, ladder, story_of, too_early
from epicourse.language import tr
from epicourse.models.disease import BUILT_IN, Disease, as_disease


class Hometown:
    """A region of the course's data, or of a `file`, up to `date`.

    `disease` is a `Disease`, or "covid-19", "dengue" or "influenza". By default it is the one that
    the data names, or else COVID-19. Where the Ministry's counts of a town have ended, SIVEP-Gripe's
    severe cases are used, and `source="sivep"` uses them everywhere. No question raises an error
    for want of data: its answer says what was lacking.
    """

    def __init__(
        self,
        region: str | int | None,
        date: str | datetime.date | None = None,
        file: str | os.PathLike[str] | None = None,
        population: int | None = None,
        file_options: Mapping[str, Any] | None = None,
        *,
        disease: Disease | str | None = None,
        source: str | None = None,
    ) -> None:
        self.rungs: list[Rung] = []
        self.remarks: list[str] = []
        self.disease: Disease | None = None
        asked = None if disease is None else as_disease(disease)
        try:
            day = None if date is None else as_day(date, "date")
            if file:
                outbreak = _read(file, day, asked, region, population, file_options or {})
                rungs, marks = [Rung(outbreak.name, lambda: outbreak)], outbreak.cases.attrs
                self.remarks = list(outbreak.notes)
            else:
                rungs, marks = ladder(region or "", day, source), {DISEASE: "covid-19"}
        except ValueError as error:
            self.remarks = [tr("There is no result. {error}", error=error)]
            return
        assumed = assume(asked, marks)
        self.disease, self.rungs = assumed.disease, rungs if assumed.disease else []
        self.remarks.append(wording.assumption(assumed, "disease"))

    def deaths_fit(self) -> Answer:
        return self._ask(questions.deaths_fit)

    def circulation(self) -> Answer:
        return self._ask(questions.circulation)

    def r0(self) -> Answer:
        return self._ask(questions.r0)

    def rt(self) -> Answer:
        return self._ask(questions.rt)

    def share_reported(self) -> Answer:
        return self._ask(questions.share_reported)

    def hospital(self, **known: int | None) -> HospitalStart:
        """Where the scenarios start. `ward_beds`, `icu_beds`, `ward_now` and `icu_now` may be given."""
        start = hospital_start(self.rungs, disease=self.disease, **known)
        return dataclasses.replace(start, sentences=[*self.remarks, *start.sentences])

    def _ask(self, question: Callable[[Outbreak, Disease | None], Answer]) -> Answer:
        return self.ask(functools.partial(question, disease=self.disease))  # type: ignore[call-arg]

    def ask(self, question: Callable[[Outbreak], Answer]) -> Answer:
        """The answer for the smallest place that has one, with a sentence for each step up."""
        way = climb(self.rungs, question)
        answer = way.result or Answer([])
        sentences = [*self.remarks, *story_of(way), *answer.sentences]
        return dataclasses.replace(
            answer, sentences=sentences, disease=self.disease, refusals=way.refusals
        )


def _read(
    file: str | os.PathLike[str],
    day: pd.Timestamp | None,
    disease: Disease | None,
    region: str | int | None,
    population: int | None,
    file_options: Mapping[str, Any],
) -> Outbreak:
    known = [*inspect.signature(read_panel).parameters, "region", "population"][1:]
    if not isinstance(file_options, Mapping) or set(file_options) - set(known):
        raise ValueError(
            tr(
                "file_options cannot be {file_options!r}. It is a dictionary, and its keys may be: "
                "{keys}.",
                file_options=file_options,
                keys=", ".join(known),
            )
        )
    options = {"region": region, "population": population, "for_findings": True, **file_options}
    if disease is not None and disease.name.lower() in BUILT_IN:
        options.setdefault("disease", disease.name.lower())
    try:
        return read(file, until=day, **options)
    except TooEarlyError as error:
        raise ValueError(too_early(error)) from None
    except ValueError as error:
        raise ValueError(
            tr("{error}\nIn a chapter, options for a file go into file_options.", error=error)
        ) from None
