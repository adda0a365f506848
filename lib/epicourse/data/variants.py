"""How many of the viruses sequenced in each place were of the Gamma variant."""

import numpy as np
import pandas as pd

from epicourse.data import stand_in
from epicourse.data.downloads import downloads, fetch
from epicourse.language import tr

# The file's Fiocruz rows are left out: they spread each month's total evenly over its weeks, so
# they are not weekly samples. Its rows for São Paulo city could repeat those of the state.
SERIES = {
    "Manaus": ("random_sample", "manaus"),
    "AM": ("GISAID_darlan", "amazonas"),
    "BA": ("GISAID_darlan", "bahia"),
    "GO": ("GISAID_darlan", "goias"),
    "MG": ("GISAID_darlan", "minas gerais"),
    "PR": ("GISAID_darlan", "parana"),
    "RJ": ("GISAID_darlan", "rio de janeiro"),
    "RS": ("GISAID_darlan", "rio grande do sul"),
    "SC": ("GISAID_darlan", "santa catarina"),
    "SP": ("GISAID_darlan", "sao paulo"),
}


def load_gamma(place: str) -> pd.DataFrame:
    """Each week's viruses `sequenced`, and how many were `gamma`, by median date of sampling.

    `place` is "Manaus" (the samples of Faria et al. 2021), or a state such as "SP" (sequences
    deposited in GISAID, which are not a random sample). Both were compiled by Brizzi et al.
    """
    if place not in SERIES:
        raise ValueError(
            tr(
                "There are no sequences for {place!r}. Choose from: {choices}.",
                place=place,
                choices=", ".join(SERIES),
            )
        )
    return _samples(place)


def _simulated_samples(place: str) -> pd.DataFrame:
    # The first place is taken over sooner and faster, and sequences less.
    slope, half_way, size = (0.12, 50, 20) if place == "Manaus" else (0.06, 100, 100)
    elapsed = np.arange(0, 1.5 * half_way, 7)
    share = 1 / (1 + np.exp(-slope * (elapsed - half_way)))
    rng = np.random.default_rng(list(SERIES).index(place))
    dates = pd.date_range("2020-11-04", periods=len(elapsed), freq="7D", name="date")
    return pd.DataFrame({"gamma": rng.binomial(size, share), "sequenced": size}, dates)


@stand_in.when_unavailable(_simulated_samples)
def _samples(place: str) -> pd.DataFrame:
    rows = pd.read_csv(fetch(downloads()["gamma-by-place.csv"]))
    source, location = SERIES[place]
    rows = rows[(rows["data_type"] == source) & (rows["location"] == location)]
    dates = pd.to_datetime(rows["median_sampling_date"], format="%d/%m/%Y").rename("date")
    counts = rows.rename(columns={"n_positive": "gamma", "n_sampled": "sequenced"})
    return counts[["gamma", "sequenced"]].set_axis(dates).sort_index()
