"""Turn the texts of dates or weeks into days."""

import contextlib
import dataclasses
import re

import numpy as np
import pandas as pd

from epicourse.counts.place_names import code_in, plain
from epicourse.language import phrase, tr
from epicourse.reading import titles as words
from epicourse.reading.draft import Draft
from epicourse.reading.opening.cells import distinct_rows
from epicourse.reading.titles import has_word
from epicourse.reading.when import weeks
from epicourse.reading.when.dates import TwoOrdersError, is_date, parse_dates, without_times
from epicourse.reading.when.strays import LATE_DEATH, are_strays

SUMMARY_WORDS = ("total", "soma", "sum", "subtotal", "grand", "media", "mean", "average")
UNKNOWN_WORDS = ("em branco", "ign", "unknown", "sem data", "sem informacao")
_NO_SUCH_WEEK = {
    "epi": phrase("{year} has no week {number} in the epidemiological calendar."),
    "iso": phrase("{year} has no week {number} in the ISO calendar."),
}
_IF_THESE_ARE = {
    "epi": phrase("If these are epidemiological weeks"),
    "iso": phrase("If these are ISO weeks"),
}
_TAKEN_FOR = {
    "epi": phrase(
        "These were taken for epidemiological weeks, each dated by its last day, a Saturday. For "
        'ISO weeks give weeks="iso".'
    ),
    "iso": phrase("These were taken for ISO weeks, each dated by its last day, a Sunday."),
}


def with_dates(draft: Draft) -> Draft:
    rows = draft.rows
    keys = [role for role in ("date", "month", "year") if role in rows]
    distinct, which = distinct_rows(rows[keys].assign(date=_as_days(rows["date"])))
    texts = [text.strip() for text in distinct["date"]]
    if "month" in distinct and "year" in distinct:
        texts = ["-".join(map(code_in, parts[::-1])) for parts in distinct.to_numpy()]

    if _are_weeks(texts, draft):
        days, draft = _read_weeks(texts, distinct.get("year"), draft)
    else:
        days, draft = read_dates(texts, draft)
    if days.isna().all():
        column, example = draft.origins["date"], texts[0][:40]
        problem = (
            tr("There are no days or weeks in {column}.", column=column)
            if draft.request.patients
            else tr(
                "There are no days or weeks in {column}, which begins {example!r}.",
                column=column,
                example=example,
            )
        )
        problem += " " + tr(
            "Months and years are too coarse. If another column has dates, name it with "
            'columns={"date": ...}.'
        )
        may_be_weeks = "year" in rows and all(map(weeks.written_week, texts))
        may_be_weeks &= not _are_weeks(texts, draft)
        answers = (
            {tr("If these are the numbers of weeks"): {"weeks": "epi"}} if may_be_weeks else {}
        )
        raise ValueError(draft.request.question(problem, answers))
    days = days.as_unit("s")
    if draft.request.patients:
        is_dated, notes, delays = _sift(draft, days, which)
    else:
        is_dated, delays = days.notna()[which], None
        notes = [] if is_dated.all() else _require_skippable(draft, ~is_dated)
    kept = draft.then(rows=rows.drop(columns=keys)).only(is_dated)
    dates = pd.Series(days.to_numpy()[which[is_dated]], kept.index, copy=False)
    return draft.then(*notes, rows=kept.assign(date=dates), delays=delays)


def days_in(draft: Draft, position: int) -> pd.Series:
    """The dates of another column, lined up with the rows. NaT where there is none."""
    texts = _as_days(draft.text(position)).cat
    days, _ = read_dates(list(texts.categories), draft, lenient=True)
    return pd.Series(days.as_unit("s").to_numpy()[texts.codes], draft.rows.index, copy=False)


def _as_days(texts: pd.Series) -> pd.Series:
    """Without their times of day, a million timestamps are a few hundred texts."""
    codes, days = pd.factorize(pd.Index(without_times(list(texts.cat.categories)), dtype=str))
    return pd.Series(
        pd.Categorical.from_codes(codes.astype(np.int32)[texts.cat.codes], days), texts.index
    )


def _sift(
    draft: Draft, days: pd.DatetimeIndex, which: np.ndarray
) -> tuple[np.ndarray, list[str], pd.Series | None]:
    """Which rows of a line list have a credible date, notes on the rest, and rows by delay."""
    kinds, kind = _kinds_of_row(draft, days, which)
    dates, is_added = kinds["date"], kinds["is_added"]
    if (dates.isna() | is_added).all():
        raise ValueError(
            tr("There are no dates in {column}. Name another column.", column=draft.origins["date"])
        )
    is_stray = are_strays(kinds[~is_added]).reindex(kinds.index, fill_value=False)
    first, last = dates[~is_added & ~is_stray].agg(["min", "max"])
    is_lost = dates.isna() | is_stray | (is_added & ~dates.between(first, last + LATE_DEATH))
    lost = {
        phrase("{count:,} row(s) with an empty or impossible date were left out."): dates.isna()
        & ~is_added,
        phrase(
            "{count:,} row(s) with a date far from all the others, probably mistyped, were left out."
        ): is_stray,
        phrase("{count:,} death(s) with an empty or impossible date were left out."): is_added
        & is_lost,
    }
    notes = [
        tr(text, count=kinds["rows"][among].sum()) for text, among in lost.items() if among.any()
    ]
    delays = kinds[~is_added & ~is_lost].groupby("delay")["rows"].sum().loc[0:365]
    return ~is_lost.to_numpy()[kind], notes, delays


def _kinds_of_row(
    draft: Draft, days: pd.DatetimeIndex, which: np.ndarray
) -> tuple[pd.DataFrame, np.ndarray]:
    """Each different `date` and `delay` of its report, with its `rows`, and which each row has."""
    cells = {
        "date": pd.Categorical.from_codes(which, range(len(days))),
        "count": draft.rows[draft.counts[0]],
    }
    place = draft.export.first_of("entered", "notified")
    if place is not None and place != draft.plan.roles.get("date"):
        cells["reported"] = _as_days(draft.text(place))
    written, kind = distinct_rows(pd.DataFrame(cells, copy=False))
    kinds = pd.DataFrame(
        {
            "date": days[written["date"].astype(int)],
            "is_added": written["count"].to_numpy() != "1",  # a death, beside the row of its case
            "rows": np.bincount(kind),
            "delay": np.nan,
        }
    )
    if "reported" in written:
        codes, texts = pd.factorize(written["reported"])
        with contextlib.suppress(ValueError):  # these dates only lend support
            reported = read_dates(list(texts), draft)[0].as_unit("s")[codes]
            kinds["delay"] = (reported - kinds["date"]).dt.days
    return kinds, kind


def read_dates(
    texts: list[str], draft: Draft, lenient: bool = False
) -> tuple[pd.DatetimeIndex, Draft]:
    request = draft.request
    lenient = lenient or bool(request.patients)
    try:
        days, notes = parse_dates(texts, request.dayfirst, lenient)
    except TwoOrdersError as error:
        if not draft.export.is_declared:
            answers = {
                tr("If day first"): {"dayfirst": True},
                tr("If month first"): {"dayfirst": False},
            }
            raise ValueError(request.question(str(error), answers)) from None
        days, notes = parse_dates(texts, True, lenient)
    return days, draft.then(*notes)


def _are_weeks(texts: list[str], draft: Draft) -> bool:
    written = [week for week in map(weeks.written_week, texts) if week]
    if len(written) <= sum(is_date(text) and not weeks.written_week(text) for text in texts):
        return False
    if draft.request.weeks in weeks.SYSTEMS or has_word(draft.date_title, words.WEEKS):
        return True
    if any(week.is_marked for week in written):
        return True
    codes = [text for text in texts if (week := weeks.written_week(text)) and week.year]
    if not codes or all(map(is_date, codes)):
        return False
    short_dates = (f"20{code}" for code in codes)  # 200513 may be 13 May 2020
    if max(week.number for week in written) > 12 and not all(map(is_date, short_dates)):
        return True
    raise ValueError(
        draft.request.question(
            tr(
                "{column} holds codes that may be weeks, months or days. Months are too coarse, "
                "and days need a year of four digits.",
                column=draft.origins["date"],
            ),
            {tr("If they are epidemiological weeks"): {"weeks": "epi"}},
        )
    )


def _read_weeks(
    texts: list[str], years: pd.Series | None, draft: Draft
) -> tuple[pd.DatetimeIndex, Draft]:
    written = [weeks.written_week(text) for text in texts]
    if any(week and week.year is None for week in written):
        written = _with_years(written, years, draft)
    known = [week for week in written if week and week.year]
    names_days = any(week.weekday for week in known)
    system = "iso" if names_days or draft.request.weeks == "iso" else "epi"
    for place, week in enumerate(written):
        if week and week.year and not weeks.exists(week, system):
            if _is_padding(week, texts[place], draft):
                written[place] = None
                continue
            other = "epi" if system == "iso" else "iso"
            problem = tr(_NO_SUCH_WEEK[system], year=week.year, number=week.number)
            problem += " " + tr(
                "A week at the turn of a year belongs to the year that has most of its days."
            )
            is_other = all(weeks.exists(each, other) for each in known) and not names_days
            answers = {tr(_IF_THESE_ARE[other]): {"weeks": other}}
            raise ValueError(draft.request.question(problem, answers if is_other else {}))
    days = weeks.last_days(written, system)
    if names_days:
        return days, draft
    return days, draft.then(tr(_TAKEN_FOR[system]), is_weekly=True)


def _is_padding(week: weeks.Written, text: str, draft: Draft) -> bool:
    """A table with a column for each year has a week 53 in all of them, mostly empty."""
    if "year" not in draft.rows:
        return False
    years = draft.rows["year"].map(code_in)
    rows = draft.rows[(draft.rows["date"] == text) & (years == str(week.year))]
    return len(rows) > 0 and bool(rows[draft.counts].astype(str).isin(["0", ""]).all(axis=None))


def _with_years(
    written: list[weeks.Written | None], years: pd.Series | None, draft: Draft
) -> list[weeks.Written | None]:
    if years is None:
        numbers = [week.number for week in written if week]
        if any(before >= 40 and after <= 10 for before, after in zip(numbers, numbers[1:])):
            raise ValueError(
                tr(
                    "The weeks run over the turn of a year, and no column gives the year. Add one, "
                    'or name it with columns={"year": ...}.'
                )
            )
        years = pd.Series([str(_only_year(draft))] * len(written))
    found = [re.fullmatch(r"((19|20)\d\d)", code_in(year)) for year in years]
    return [
        dataclasses.replace(week, year=week.year or (int(year[1]) if year else None))
        if week
        else None
        for week, year in zip(written, found)
    ]


def _only_year(draft: Draft) -> int:
    above = draft.source.layout.above
    period = re.search(r"(?im)^per.odo\s*:.*", above)
    years = set(re.findall(r"\b(?:19|20)\d\d\b", period[0] if period else above))
    if period and len(years) > 1:
        raise ValueError(
            tr(
                "The table adds up the same week of several years. Export one year at a time, or "
                "put the years in the columns and the weeks in the rows."
            )
        )
    if draft.request.year:
        return int(draft.request.year)
    if len(years) == 1:
        return int(years.pop())
    named = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", draft.request.file_name)
    year = int(named[0]) if len(named) == 1 else 2024
    answers = {tr("If it is {year}, for example", year=year): {"year": year}}
    problem = tr("The weeks in {column} have no year.", column=draft.origins["date"])
    raise ValueError(draft.request.question(problem, answers))


def _require_skippable(draft: Draft, undated: np.ndarray) -> list[str]:
    """Rows without a date may be empty, remarks, totals or a repeated header, but never counts."""
    rows = draft.rows
    has_counts = np.zeros(len(rows), bool)
    for role in draft.counts:
        has_counts |= rows[role].str.contains(r"^\W*0*[1-9]|^\W*0[.,]").to_numpy()
    odd, last_dated = rows[undated & has_counts], rows["row"][~undated].max()
    unknown = 0
    for row, text in zip(odd["row"], odd["date"]):
        words_of_it = plain(text)
        unknown += words_of_it.startswith(UNKNOWN_WORDS)
        is_summary = words_of_it.startswith(SUMMARY_WORDS) or (row > last_dated and not words_of_it)
        if not is_summary and not words_of_it.startswith(UNKNOWN_WORDS):
            raise ValueError(
                tr(
                    "The row near line {line} has counts, but {text!r} is not a date, or lacks its "
                    "year. Correct or remove it.",
                    line=row + draft.source.layout.first_row + 1,
                    text=text[:40],
                )
            )
    notes = (
        [tr("{count} row(s) of counts with an unknown date were left out.", count=unknown)]
        if unknown
        else []
    )
    if len(odd) > unknown:
        notes.append(tr("{count} row(s) of totals were left out.", count=len(odd) - unknown))
    return notes
