"""Notes that can be said again in another language, which is what a cache must hold."""

from typing import Any

import pandas as pd

from epicourse.counts.dates import day_ranges
from epicourse.language import tr


class Note(str):
    """A note in the current language, with the `sentence` and `values` that it was made from."""

    sentence: str
    values: dict[str, Any]

    @classmethod
    def of(cls, sentence: str, /, **values: Any) -> "Note":
        """The values are numbers or texts, except that `days` is a sequence of dates."""
        days = {"days": day_ranges(pd.DatetimeIndex(values["days"]))} if "days" in values else {}
        note = cls(tr(sentence, **values | days))
        note.sentence, note.values = sentence, values
        return note
