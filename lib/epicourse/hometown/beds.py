"""What the course's data knows about a place's hospitals."""

import pandas as pd

from epicourse.counts.outbreak import Outbreak
from epicourse.data.downloads import DataUnavailableError
from epicourse.data.other_sources import load_beds, load_hospitals
from epicourse.language import tr
from epicourse.outlook.chain import NO_LIMIT

SAO_PAULO_CITY, SAO_PAULO_STATE = 355030, 35


def census_of(outbreak: Outbreak, day: pd.Timestamp) -> pd.DataFrame | None:
    """SEADE's COVID-19 patients and beds up to that day. It has São Paulo's capital and state."""
    if outbreak.code not in (SAO_PAULO_CITY, SAO_PAULO_STATE):
        return None
    try:
        table = load_hospitals()
    except DataUnavailableError:
        return None
    table = table.loc["Capital"] if outbreak.code == SAO_PAULO_CITY else table.groupby("date").sum()
    return table[:day] if day in table.index and table.loc[day].notna().all() else None


def patients(
    census: pd.DataFrame | None, ward: int | None, icu: int | None
) -> tuple[float | None, float | None, str]:
    """Those in wards and in ICUs today, and a sentence on where the numbers came from."""
    if ward is None and icu is None and census is not None:
        now = census.iloc[-1]
        said = tr(
            "SEADE counts {ward:,.0f} patients in wards and {icu:,.0f} in ICUs.",
            ward=now.ward,
            icu=now.icu,
        )
        return now.ward, now.icu, said
    if ward is None or icu is None:
        said = tr(
            "Patients who are not given in ward_now and icu_now are guessed from the cases, "
            "and that guess may be wrong by a factor of two."
        )
        return ward, icu, said
    return (
        ward,
        icu,
        tr("It starts from {ward:,} patients in wards and {icu:,} in ICUs.", ward=ward, icu=icu),
    )


def beds(
    outbreak: Outbreak, census: pd.DataFrame | None, ward: int | None, icu: int | None
) -> tuple[int, int, str]:
    """The beds that this disease may use, and a sentence on where the numbers came from."""
    if ward is not None and icu is not None:
        usual, said = (ward, icu), tr("The beds are as given.")
    elif census is not None:
        usual = int(census.ward_beds.iloc[-1]), int(census.icu_beds.iloc[-1])
        said = tr("Beds that are not given are by SEADE's count.")
    elif (registered := _registered(outbreak)) is not None:
        usual = registered[0] // 2, registered[1] // 2
        said = tr(
            "Beds that are not given are half of those registered in March 2020, which leaves out "
            "all that opened later."
        )
    else:
        usual, said = (NO_LIMIT, NO_LIMIT), tr("Beds that are not given have no limit.")
    return usual[0] if ward is None else ward, usual[1] if icu is None else icu, said


def _registered(outbreak: Outbreak) -> tuple[int, int] | None:
    try:
        return load_beds(outbreak)
    except ValueError:  # the place has no code, or the register is not at hand
        return None
