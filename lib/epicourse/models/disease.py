"""What the methods assume about a disease. Each such number stands here, and nowhere else."""

from dataclasses import KW_ONLY, dataclass

from epicourse.counts.checks import require_positive, require_share
from epicourse.counts.place_names import plain
from epicourse.language import phrase, tr
from epicourse.models.compartments import TABLE_1, SeirdRates

LONGEST_INTERVAL = 90  # days


@dataclass(frozen=True)
class Disease:
    """A disease's constants, with times in days. A finding that needs one that is None is left out.

    Only the serial interval is required, and it is enough for Rt:

    >>> Disease("my disease", si_mean=12, si_sd=3).ifr is None
    True
    """

    name: str
    _: KW_ONLY
    si_mean: float  # of the serial interval
    si_sd: float
    prior_shape: float = 1.0  # Rt's gamma prior; this is EpiEstim's, with a mean and sd of 5
    prior_scale: float = 5.0
    is_seasonal: bool = False  # whether it returns each year, so that the report is a bulletin

    # The share reported (chapter 12)
    ifr: float | None = None
    ifr_interval: tuple[float, float] | None = None  # 95%
    death_delay: tuple[float, float] | None = None  # mean and sd, from report to death

    # Models in which people infect each other directly, and stay immune
    gamma_range: tuple[float, float] | None = None  # SIR's removal rate a day (chapter 10)
    infections_per_case: float | None = None  # α (chapter 10)
    seird: SeirdRates | None = None  # chapter 6
    follows_mdsir: bool = False  # whether MdSIR's rates and its β(p) describe it (chapter 9)

    # Hospital beds (chapter 17)
    admitted: float | None = None  # share of infections
    direct_icu: float | None = None  # share of admissions
    ward_stay: float | None = None
    icu_stay: float | None = None
    reported: float | None = None  # share of infections, for a place with too few deaths to tell

    sources: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise ValueError(
                tr('A disease needs a name, such as "measles", not {name!r}.', name=self.name)
            )
        require_positive(si_mean=self.si_mean, si_sd=self.si_sd)
        if not 1 < self.si_mean <= LONGEST_INTERVAL or self.si_sd > LONGEST_INTERVAL:
            raise ValueError(
                tr(
                    "si_mean must be above 1 day, and si_mean and si_sd at most {longest_interval} days.",
                    longest_interval=LONGEST_INTERVAL,
                )
            )
        require_positive(**self._given("prior_shape", "prior_scale", "ward_stay", "icu_stay"))
        require_positive(**self._given("ifr", "admitted", "reported", "infections_per_case"))
        require_share(**self._given("ifr", "ifr_interval", "admitted", "direct_icu", "reported"))
        for name, pair in self._given("ifr_interval", "death_delay", "gamma_range").items():
            require_positive(**{name: pair})
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise ValueError(
                    tr(
                        "{name} must be two numbers in round brackets, not {pair!r}.",
                        name=name,
                        pair=pair,
                    )
                )
        if self.ifr and self.ifr_interval:
            low, high = self.ifr_interval
            if not low <= self.ifr <= high:
                raise ValueError(tr("ifr_interval must be (low, high), with ifr between them."))

    def _given(self, *names: str) -> dict[str, object]:
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


# The virus of 2020, before variants and vaccines.
COVID_19 = Disease(
    phrase("COVID-19"),
    si_mean=4.89,
    si_sd=1.48,
    prior_shape=5.12,
    prior_scale=0.64,
    ifr=0.00657,
    ifr_interval=(0.00389, 0.0133),
    death_delay=(13.0, 12.7),
    gamma_range=(0.119, 0.182),
    infections_per_case=15,
    seird=TABLE_1,
    follows_mdsir=True,
    admitted=0.05,
    direct_icu=0.22,
    ward_stay=6.5,
    icu_stay=19.0,
    reported=0.1,
    sources=(
        phrase("Serial interval and prior for Rt: Coletivo Covid-19BR (2020)."),
        phrase(
            "Infection fatality ratio: Verity et al. (2020). Delay to death: Linton et al. (2020)."
        ),
        phrase(
            "Removal rates and infections for each case: Saa (2020), after Bastos and Cajueiro (2020)."
        ),
        phrase("SEIRD's rates: Passarella (2020). MdSIR: Gomes, Monteiro and Rocha (2020)."),
        phrase("Admissions and stays: fitted to SEADE's census of São Paulo (chapters 15 and 17)."),
        phrase("Share reported: about what the EPICOVID survey found in mid-2020 (chapter 12)."),
    ),
)
DENGUE = Disease(
    "dengue",
    si_mean=21.0,
    si_sd=7.0,
    is_seasonal=True,
    sources=(
        phrase(
            "Generation time, through the mosquito, of 3 weeks (sd 1): the program of Codeço, Villela "
            "and Coelho (2018). It is shorter in hot weather and longer in cold."
        ),
    ),
)
INFLUENZA = Disease(
    "influenza",
    si_mean=2.6,
    si_sd=1.5,
    is_seasonal=True,
    sources=(phrase("Serial interval: Ferguson et al. (2005), as given in EpiEstim's manual."),),
)
BUILT_IN = {"covid-19": COVID_19, "dengue": DENGUE, "influenza": INFLUENZA}


def as_disease(disease: Disease | str) -> Disease:
    """The disease itself, or the built-in one with that name."""
    if isinstance(disease, Disease):
        return disease
    for name, known in BUILT_IN.items():
        if plain(str(disease)).replace(" ", "") == plain(name).replace(" ", ""):
            return known
    raise ValueError(
        tr(
            "There is no built-in disease called {disease!r}. Choose from: {names}. "
            "In Python, epicourse.Disease(name, si_mean=..., si_sd=...) describes another.",
            disease=disease,
            names=", ".join(BUILT_IN),
        )
    )
