"""Find the column of dates or weeks, among several or without a title."""

from epicourse.language import tr
from epicourse.reading import titles as words
from epicourse.reading.opening.layout import Layout, NoTableError
from epicourse.reading.opening.samples import holds_dates, holds_numbers, titles_in_words
from epicourse.reading.request import Request, listed
from epicourse.reading.titles import has_word
from epicourse.reading.when.dates import is_date
from epicourse.reading.when.weeks import is_marked_week, written_week


def date_roles(
    layout: Layout, request: Request, named: dict[str, int], taken: set[int]
) -> tuple[dict[str, int], tuple[str, ...]]:
    """The column of dates or weeks, with those of the year and the month where it needs them."""
    calendar = {
        role: place
        for role, place in (words.roles_of(layout.titles) | named).items()
        if role in ("year", "month")
    }
    notes: tuple[str, ...] = ()
    if "date" in named:
        place = named["date"]
    else:
        place = _date_column(layout, request, calendar, taken)
        if not has_word(layout.titles[place], words.DATES, words.WEEKS, words.DAYS):
            notes = (tr("The dates were read from {column!r}.", column=layout.name_of(place)),)
    if not all(len(text) <= 2 or not is_date(text) for text in layout.sample_of(place)):
        return {"date": place}, notes
    if not has_word(layout.titles[place], words.DAYS) or has_word(
        layout.titles[place], words.WEEKS
    ):
        calendar.pop("month", None)
    return {"date": place, **calendar}, notes


def _date_column(
    layout: Layout, request: Request, calendar: dict[str, int], taken: set[int]
) -> int:
    titles = layout.titles
    free = [place for place in range(len(titles)) if place not in taken]
    known = [place for place in words.candidates(titles, "date") if place in free]
    titled = [place for place in free if _is_titled_as_a_date(titles[place])]
    events = [place for place in titled if not has_word(titles[place], words.NOT_EVENTS)]
    untitled = [p for p in free if p not in titled and not holds_numbers(layout, p)]
    weekly = [place for place in free if has_word(titles[place], words.WEEKS)]

    def with_dates(places: list[int]) -> list[int]:
        return [place for place in places if holds_dates(layout, place)]

    if not request.patients and with_dates(known):
        return with_dates(known)[0]
    if dated := with_dates(list(dict.fromkeys(known + events))) or with_dates(untitled):
        ends = [place for place in dated if has_word(titles[place], words.ENDS)]
        if len(dated) == 1 or (len(dated) == 2 and len(ends) == 1 and not request.patients):
            return (ends or dated)[0]
        raise ValueError(_question_on_dates(layout, request, dated))
    days = [place for place in known if has_word(titles[place], words.DAYS)]
    if days and len(calendar) == 2:
        return days[0]
    weeks = [p for p in weekly if any(map(written_week, layout.sample_of(p)))]
    weeks += [p for p in untitled if any(map(is_marked_week, layout.sample_of(p)))]
    serial = with_dates(free[:1])  # a spreadsheet's day numbers, in the first column
    if found := weeks or with_dates(titled) or known or events or serial:
        return found[0]
    counts = [layout.titles[place] for place in sorted(taken)]
    problem = (
        tr(
            "Counts were found in {names}, but no column of days or weeks was found.",
            names=listed(counts),
        )
        if counts
        else tr("No column of days or weeks was found.")
    )
    problem += " " + titles_in_words(layout)
    if len(titles) == 1 and len(titles[0].split()) > 2:
        problem += " " + tr("If spaces separate its columns, save it with commas instead.")
    answers: dict[str, dict[str, object]] = {}
    for place in free:
        column, name = layout.reference_to(place), layout.name_of(place)
        if _may_be_weeks(layout, place, calendar):
            answers[tr("If {name!r} has weeks", name=name)] = {
                "columns": {"date": column},
                "weeks": "epi",
            }
        elif holds_dates(layout, place) and not has_word(name, words.NOT_COUNTS, words.CASES):
            answers[tr("If {name!r} has dates", name=name)] = {"columns": {"date": column}}
    if not 0 < len(answers) <= 2:
        answers = {}
        problem += " " + tr('If one has dates, name it with columns={"date": ...}.')
    raise NoTableError(request.question(problem, answers))


def _is_titled_as_a_date(title: str) -> bool:
    return has_word(title, words.DATES) or (title.startswith("DT") and title.isupper())


def _may_be_weeks(layout: Layout, place: int, calendar: dict[str, int]) -> bool:
    """Numbers of weeks, which mostly follow one another, with a year in them or beside them."""
    weeks = [written_week(text) for text in dict.fromkeys(layout.sample_of(place))]
    known = [week for week in weeks if week and (week.year or "year" in calendar)]
    if len(known) < max(2, len(weeks)) or place in calendar.values():
        return False
    steps = [abs(after.number - before.number) for before, after in zip(known, known[1:])]
    return steps.count(1) > len(steps) * 0.7


def _question_on_dates(layout: Layout, request: Request, dated: list[int]) -> str:
    dated = sorted(dated, key=lambda place: not has_word(layout.titles[place], words.ONSETS))
    answers = {
        tr("By {column!r}", column=layout.name_of(place)): {
            "columns": {"date": layout.reference_to(place)}
        }
        for place in dated[:3]
    }
    names = listed([layout.name_of(place) for place in dated])
    return request.question(
        tr("There are dates in {names}. Choose one to count by.", names=names), answers
    )
