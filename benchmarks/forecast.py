"""forecast_deaths against the Forecast Hub's baseline, from each Saturday of 2020-07-04 to 2021-05-01."""

import pandas as pd
from timing import median_seconds

from epicourse import forecast_deaths
from epicourse.data import load_panel
from epicourse.outlook import baseline_forecast, evaluate

ORIGINS = pd.date_range("2020-07-04", "2021-05-01", freq="W-SAT")
FIRST_WAVE = pd.date_range("2020-05-16", "2020-06-27", freq="W-SAT")


def summary(level: str) -> pd.DataFrame:
    panel = load_panel(level, source="ministry-2021-05-29")
    ours, baseline = (
        evaluate(forecaster, panel.cases, panel.deaths, FIRST_WAVE.union(ORIGINS))
        for forecaster in (forecast_deaths, baseline_forecast)
    )
    origin = ours.index.get_level_values("origin")
    tested = origin.isin(ORIGINS)
    parts = {"all": tested, "2020": tested & (origin.year == 2020), "2021": origin.year == 2021}
    parts |= {f"{weeks} ahead": tested & (ours["horizon"] == weeks) for weeks in range(1, 5)}
    parts["May and June 2020"] = ~tested
    rows = {
        name: {
            "relative WIS": ours.loc[chosen, "wis"].sum() / baseline.loc[chosen, "wis"].sum(),
            "50% covers": ours.loc[chosen, "in_50"].mean(),
            "95% covers": ours.loc[chosen, "in_95"].mean(),
        }
        for name, chosen in parts.items()
    }
    return pd.DataFrame(rows).T.round(3)


def main() -> None:
    print(
        "The 27 federal units (targets: 0.80 or less, and 90 to 97% coverage)",
        summary("state"),
        sep="\n",
    )
    print("41 cities", summary("municipality"), sep="\n")
    states = load_panel("state", source="ministry-2021-05-29", until=ORIGINS[-1])
    seconds = median_seconds(lambda: forecast_deaths(states.cases, states.deaths))
    print(f"One forecast for all states: {seconds:.2f} s (target 1)")


if __name__ == "__main__":
    main()
