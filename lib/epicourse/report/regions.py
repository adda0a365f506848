"""Choose the regions of a report, from the course's data or from a user's file."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from epicourse.counts.dates import as_day
from epicourse.counts.outbreak import Outbreak
from epicourse.counts.panel import Panel
from epicourse.counts.place_names import BRAZIL, STATES, display_name
from epicourse.data.builtin import SIVEP, last_day_of, whole_panel
from epicourse.data.published import published
from epicourse.language import ENGLISH, phrase, speaking, tr

MOST_PAGES = 300
LATEST, COMPLETE, STATES_ONLY = "ministry-2021-05-29", "ministry-2020-08-21", "states-2021-12-09"
Regions = Mapping[str, Callable[[], Outbreak]]


class PanelRegions(dict[str, Callable[[], Outbreak]]):
    """Regions that share a panel, and so can also be analysed together.

    Their names are the English ones, so that the files' names and the CSVs suit either language.
    """

    def __init__(self, panel: Panel, places: Sequence[str], until: str | None) -> None:
        with speaking(ENGLISH):
            self.key_of = {display_name(key): key for key in places}
        super().__init__(
            {name: partial(panel.outbreak, key, until) for name, key in self.key_of.items()}
        )
        self.panel, self.places, self.until = panel, places, until


def shown_name(regions: Regions, name: str) -> str:
    """What the pages call one of `regions`, in the current language."""
    if isinstance(regions, PanelRegions) and name in regions.key_of:
        return display_name(regions.key_of[name])
    return name


def builtin_panel(
    source: str | None, names: Sequence[str], every_municipality: bool, until: str | None = None
) -> tuple[Panel, str]:
    """The source asked for, or else an edition that has the regions wanted, on the day `until`."""
    if source is not None:
        source = SIVEP if source == "sivep" else source
        return whole_panel(source), source
    needs_towns = every_municipality or not _has_all(LATEST, names)
    editions = [COMPLETE, SIVEP] if needs_towns else [LATEST, SIVEP]
    day = last_day_of(editions[0]) if until is None else as_day(until, "--until")
    if day > last_day_of(editions[0]) and not needs_towns and _has_all(STATES_ONLY, names):
        editions[1] = STATES_ONLY
    for edition in editions:
        if day <= last_day_of(edition):
            return whole_panel(edition), edition
    for name in names:  # a misspelt name is the likelier fault, and has its own message
        whole_panel(COMPLETE).key_of(name)
    if every_municipality:
        said = phrase(
            "No edition of the data has every municipality on {day:%Y-%m-%d}. The data for them "
            "ends on {last:%Y-%m-%d}. Choose an earlier --until, or your own --file."
        )
    else:
        said = phrase(
            "No edition of the data has these regions on {day:%Y-%m-%d}. The data for them "
            "ends on {last:%Y-%m-%d}. Choose an earlier --until, or your own --file."
        )
    raise ValueError(tr(said, day=day, last=last_day_of(editions[-1])))


def _has_all(source: str, names: Sequence[str]) -> bool:
    panel = whole_panel(source)
    try:
        for name in names:
            panel.key_of(name)
    except ValueError:
        return False
    return True


def chosen(panel: Panel, names: Sequence[str], until: str | None) -> PanelRegions:
    """The regions named, or all of a small panel, or else Brazil, the states and Saa's cities."""
    keys = [panel.key_of(name) for name in names] or list(panel.places.index)
    if not names and len(keys) > MOST_PAGES:
        usual = [BRAZIL, *STATES, *published("saa-cities").index]
        keys = [key for key in usual if key in panel.places.index] or keys
    if set(keys) <= set(panel.conflicts):
        raise ValueError(panel.conflicts[keys[0]])
    return PanelRegions(panel, keys, until)


def municipalities(panel: Panel, until: str | None) -> PanelRegions:
    keys = panel.places.index[panel.places["level"] == "municipality"]
    if keys.empty:
        raise ValueError(
            tr("This data has no Brazilian municipalities. Leave out --municipalities.")
        )
    return PanelRegions(panel, list(keys), until)


def with_health_regions(pages: PanelRegions) -> PanelRegions:
    """Those pages, and one for each health region of the states among them."""
    places = pages.panel.places
    regions = places.index[places["level"] == "health region"]
    inside = [key for key in regions if key.rsplit("/")[-1] in pages.places]
    if not inside or len(inside) + len(pages) > MOST_PAGES:
        raise ValueError(
            tr(
                "--health-regions needs the course's own data, and a few states chosen with --region, "
                "such as --region SC PR."
            )
        )
    return PanelRegions(pages.panel, list(dict.fromkeys([*pages.places, *inside])), pages.until)
