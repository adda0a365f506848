"""Rising, steady, falling or unclear? The last two weeks against the two before."""

from dataclasses import dataclass
from enum import Enum, StrEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from epicourse.counts.marks import INCOMPLETE_AFTER
from epicourse.counts.series import daily, is_weekly, spread
from epicourse.estimate import artefacts
from epicourse.estimate.dispersion import weekly_dispersion
from epicourse.language import phrase, tr

Values = NDArray[np.float64]

DAYS, FEWEST = 14, 10
NOTABLE = 1.1  # a smaller ratio is not called a rise, however certain it is
STEADY = 1.35  # the whole interval must lie within this ratio of no change


class Verdict(StrEnum):
    RISING = phrase("rising")
    STEADY = phrase("steady")
    FALLING = phrase("falling")
    UNCLEAR = phrase("unclear")


class Ground(Enum):
    """What a verdict rests on. Each value is the sentence for it."""

    COMPARED = phrase(
        "{latest:,.0f} in the last 14 days, and {previous:,.0f} in the 14 before: "
        "a ratio of {ratio:.2f} ({low:.2f} to {high:.2f})."
    )
    NO_COUNTS = phrase("There are no counts.")
    TOO_SHORT = phrase("There are under four weeks of counts.")
    TOO_FEW = phrase(
        "{latest:,.0f} in the last 14 days, and {previous:,.0f} in the 14 before: "
        "too few to compare."
    )
    IRREGULAR = phrase(
        "{latest:,.0f} in the last 14 days, and {previous:,.0f} in the 14 before: "
        "too irregular to compare."
    )
    BACKLOG = phrase(
        "{latest:,.0f} in the last 14 days, and {previous:,.0f} in the 14 before, "
        "but one day holds the reports of many."
    )
    SILENCE = phrase(
        "{latest:,.0f} in the last 14 days, and {previous:,.0f} in the 14 before, "
        "but the reports stop for days."
    )
    UNFINISHED = phrase(
        "{latest:,.0f} in the last 14 days, and {previous:,.0f} in the 14 before, "
        "but the last days look incomplete."
    )


@dataclass(frozen=True)
class Trend:
    """`ratio` is `latest` over `previous`, with a 95% interval from `low` to `high`, or NaN."""

    verdict: Verdict
    ground: Ground
    latest: float = np.nan
    previous: float = np.nan
    ratio: float = np.nan
    low: float = np.nan
    high: float = np.nan

    @property
    def basis(self) -> str:
        return tr(self.ground.value, **vars(self))


def recent_trend(new_counts: pd.Series) -> Trend:
    """Compare two sums of 14 days. The log of their ratio has the variance φ(1/latest + 1/previous)."""
    reports = daily(new_counts, "new_counts")
    if reports.isna().all():
        return trend_of(np.empty(0))
    by_day = spread(reports) if reports.hasnans else reports
    complete_until = pd.Timestamp(new_counts.attrs.get(INCOMPLETE_AFTER) or by_day.index[-1])
    weeks = reports.dropna().to_numpy() if is_weekly(reports) else None
    return trend_of(by_day.to_numpy(), weeks, is_unfinished=by_day.index[-1] > complete_until)


def trend_of(counts: Values, weeks: Values | None = None, *, is_unfinished: bool = False) -> Trend:
    """`recent_trend` of daily counts with no gaps. `weeks` are the totals that they came from."""
    if len(counts) == 0:
        return Trend(Verdict.UNCLEAR, Ground.NO_COUNTS)
    latest = float(counts[-DAYS:].sum())
    if len(counts) <= 2 * DAYS:  # the first report may hold any amount of the past
        return Trend(Verdict.UNCLEAR, Ground.TOO_SHORT, latest)
    previous = float(counts[-2 * DAYS : -DAYS].sum())
    if latest + previous < FEWEST:
        return Trend(Verdict.UNCLEAR, Ground.TOO_FEW, latest, previous)

    if weeks is None:
        noise = _dispersion_by_weekday(counts[-2 * DAYS :].reshape(4, 7))
    else:
        noise = weekly_dispersion(weeks[:, None])[-1, 0]
    ratio = (latest + 0.5) / (previous + 0.5)  # the half keeps a zero from making it infinite
    reach = 1.96 * np.sqrt(noise * (1 / (latest + 0.5) + 1 / (previous + 0.5)))
    if reach > np.log(100):
        return Trend(Verdict.UNCLEAR, Ground.IRREGULAR, latest, previous)
    low, high = float(ratio * np.exp(-reach)), float(ratio * np.exp(reach))

    ground = _ground(counts[-5 * 7 :, None], is_unfinished)
    verdict = _verdict(ratio, low, high) if ground is Ground.COMPARED else Verdict.UNCLEAR
    return Trend(verdict, ground, latest, previous, ratio, low, high)


def _verdict(ratio: float, low: float, high: float) -> Verdict:
    if low > 1 and ratio > NOTABLE:
        return Verdict.RISING
    if high < 1 and ratio < 1 / NOTABLE:
        return Verdict.FALLING
    return Verdict.STEADY if low > 1 / STEADY and high < STEADY else Verdict.UNCLEAR


def _dispersion_by_weekday(weeks: Values) -> float:
    """Pearson's φ around a level for each week times a factor for each weekday."""
    expected = np.outer(weeks.sum(axis=1), weeks.sum(axis=0)) / weeks.sum()
    used = expected > 0
    freedom = max(2, (used.any(axis=1).sum() - 1) * (used.any(axis=0).sum() - 1))
    phi = ((weeks - expected)[used] ** 2 / expected[used]).sum() / freedom
    return float(max(1, phi * (stdtrit(freedom, 0.975) / 1.96) ** 2))


def _ground(table: Values, is_unfinished: bool) -> Ground:
    if artefacts.dumps(table)[-2 * DAYS :].any():
        return Ground.BACKLOG
    if artefacts.silences(table)[-2 * DAYS :].any():
        return Ground.SILENCE
    if is_unfinished or artefacts.unfinished_tail(table).any():
        return Ground.UNFINISHED
    return Ground.COMPARED
