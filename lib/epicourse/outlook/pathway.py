"""What happens to a patient in hospital, and the beds that this fills when none are lacking."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import expm

from epicourse.counts.checks import require_not_negative, require_positive, require_share
from epicourse.counts.series import daily
from epicourse.language import tr


@dataclass(frozen=True)
class Pathway:
    """Stays are exponential, with these means in days. The defaults are the Coletivo's."""

    ward_stay: float = 8.9
    icu_stay: float = 8.0
    to_icu: float = 0.25  # share who need the ICU when their ward stay ends
    direct_icu: float = 0.0  # share who need it on arrival
    icu_death: float = 0.78  # share of ICU stays that end in death
    step_down: bool = True  # whether ICU survivors need a further ward stay
    patience: float = 1.0  # longest wait for a bed, in mean stays; math.inf for no limit
    untreated_death: float = 1.0  # share who die, of those who needed the ICU and never got it

    def __post_init__(self) -> None:
        require_positive(ward_stay=self.ward_stay, icu_stay=self.icu_stay)
        require_share(to_icu=self.to_icu, direct_icu=self.direct_icu)
        require_share(icu_death=self.icu_death, untreated_death=self.untreated_death)
        require_not_negative(patience=0 if self.patience == math.inf else self.patience)


PUBLISHED = Pathway()


def expected_admissions(admissions: pd.Series) -> pd.Series:
    """The admissions, checked. A list or a numbered series is taken as one value a day."""
    series = pd.Series(admissions)
    if not pd.api.types.is_numeric_dtype(series.index):
        series = daily(series, "admissions")
    if series.empty or series.hasnans:
        raise ValueError(
            tr("admissions needs a number for every day. Fill gaps with estimate.spread.")
        )
    require_not_negative(admissions=series.to_numpy())
    return series


def expected_census(
    admissions: pd.Series,
    pathway: Pathway = PUBLISHED,
    *,
    ward_start: float = 0,
    icu_start: float = 0,
) -> pd.DataFrame:
    """The mean `ward` and `icu` patients at the end of each day, with unlimited beds."""
    arrivals = expected_admissions(admissions)
    require_not_negative(ward_start=ward_start, icu_start=icu_start)
    ward, icu = 1 / pathway.ward_stay, 1 / pathway.icu_stay
    back = icu * (1 - pathway.icu_death) * pathway.step_down
    # Linear equations for (first ward stay, ICU, second ward stay, the day's admissions).
    rates = [
        [-ward, 0, 0, 1 - pathway.direct_icu],
        [ward * pathway.to_icu, -icu, 0, pathway.direct_icu],
        [0, back, -ward, 0],
        [0, 0, 0, 0],
    ]
    one_day = expm(np.array(rates))
    states = np.zeros((len(arrivals) + 1, 4))
    states[0, :2], states[:-1, 3] = (ward_start, icu_start), arrivals
    for day in range(len(arrivals)):
        states[day + 1, :3] = one_day[:3] @ states[day]
    return pd.DataFrame(
        {"ward": states[1:, 0] + states[1:, 2], "icu": states[1:, 1]}, arrivals.index
    )
