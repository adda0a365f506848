"""What recent counts will be once the late reports are in: a chain ladder, and its past errors.

In the tables below, a row is a release and a column is an age, both with the newest first.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator
from scipy.special import stdtrit

from epicourse.estimate.releases import FEWEST_RELEASES, as_dates, checked_releases
from epicourse.language import tr

Table = NDArray[np.float64]

WINDOW = 6  # releases that a step of the ladder is learnt from,
ENOUGH_EVENTS = 100  # or as many more as it takes to hold this many events
EVENTS_FOR_LEVEL = 12  # keeps the level's Poisson noise under 30%
REPLAYS = 26  # past releases whose errors are measured
CHANGES_COVERED = 0.99  # older counts, which make the rest of all changes, are taken as final


class _History(NamedTuple):
    """Releases about one step apart. A step is usually a week, so weekday effects cancel."""

    shown: Table  # the count in each release, at each age
    later: Table  # the same events one step later; zero for the newest release
    now: Table  # the same events in the newest release
    age_now: NDArray[np.int64]  # how old they are there
    step: int  # in columns
    week: int  # in columns


def nowcast(known: pd.DataFrame) -> pd.DataFrame:
    """The final count for each date of event: `reported`, `median`, `q025` and `q975`.

    `known` has a row for each day or week of event, and a column for each release
    date, four at least. A cell is the total known at that release, and may fall. An
    empty cell repeats the release before. The result is in events for each row, up
    to the last release.

    The chain ladder (chapter 19) measures the completeness p: the share of the final
    count that is known at each age. A count c then gives two guesses,

        c / p     and     c + (1 − p)·m,   where m is the level of the week before.

    Both are replayed on past releases, and the one with smaller errors weighs more in
    their mean ĉ. With s the standard deviation of that mean's errors in ln(count + 1),
    and t Student's 97.5% quantile, the interval is (ĉ + 1)·exp(±t·s) − 1.

    >>> weeks = pd.date_range("2024-01-07", periods=8, freq="7D")
    >>> age = np.arange(8) - np.arange(8)[:, None]  # in weeks, at each release
    >>> known = pd.DataFrame(50 * (age + 1).clip(0, 2), weeks, weeks)  # half is late
    >>> nowcast(known).iloc[-1][["reported", "median"]].tolist()
    [50.0, 100.0]
    """
    table = checked_releases(known)
    history = _history(table)

    # Row 0 of each array is the newest release, and the others are its replays.
    p = _completeness(history)
    c = history.shown[: len(p)]
    m = _level(c, p, history.week)
    from_level = (c + (1 - p) * m).clip(min=0)
    own = np.divide(c, p, out=from_level.copy(), where=p > 0)

    weight = _weight_of_own(history, own, from_level, expected=p * m)
    c_hat = weight * own + (1 - weight) * from_level

    s = _log_sd(history, c_hat, weight, p)
    t = stdtrit(len(p) - 1, 0.975)
    median = c_hat[0]
    low = np.maximum((median + 1) * np.exp(-t * s) - 1, _lowest(history, median))
    high = (median + 1) * np.exp(t * s) - 1
    return _by_date(known, table, median=median, q025=low, q975=high)


def _completeness(history: _History) -> Table:
    """The ladder as each recent release would have learnt it, from the releases before it."""
    shown, later = history.shown, history.later
    releases = range(min(REPLAYS + 1, len(shown) - 1))
    return np.array([_shares(shown[k + 1 :], later[k + 1 :], history.step) for k in releases])


def _shares(shown: Table, later: Table, step: int) -> Table:
    """The chain ladder: the share of the final count that is known at each age."""
    events_before = later.cumsum(axis=0) - later
    used = (np.arange(len(later))[:, None] < WINDOW) | (events_before < ENOUGH_EVENTS)
    before, after = (shown * used).sum(axis=0), (later * used).sum(axis=0)
    share: Table = np.divide(before, after, out=np.ones_like(after), where=after > 0)
    for start in range(step):
        share[start::step] = share[start::step][::-1].cumprod()[::-1]
    return share


def _level(count: Table, share: Table, week: int) -> Table:
    """The final count in the week before each age, or in up to four weeks if counts are small."""

    def sum_before(table: Table, ages: int) -> Table:
        older = np.pad(table[:, 1:], ((0, 0), (0, ages)), mode="edge")
        return np.asarray(sliding_window_view(older, ages, axis=1).sum(axis=2))

    level = np.zeros_like(count)
    for weeks in (4, 3, 2, 1):
        events, seen = sum_before(count, weeks * week), sum_before(share, weeks * week)
        # Half an event keeps a run of zeros from ruling out any more.
        mean = (events + 0.5) / seen.clip(min=0.01)
        level = np.where((weeks == 4) | (events >= EVENTS_FOR_LEVEL), mean, level)
    return level


def _outcomes(history: _History, guess: Table) -> Table:
    """What the newest release makes of the events in each replay."""
    replays, to_come = slice(1, len(guess)), guess[0] - history.shown[0]
    return history.now[replays] + to_come.take(history.age_now[replays], mode="clip")


def _weight_of_own(history: _History, own: Table, from_level: Table, expected: Table) -> Table:
    """Each guess weighs in inverse proportion to its squared error in the replays."""
    outcomes = np.sqrt(_outcomes(history, own).clip(min=0))
    own_error, level_error = (
        ((np.sqrt(guess[1:]) - outcomes) ** 2).mean(axis=0) + 1e-9 for guess in (own, from_level)
    )
    most = expected / (expected + 1)  # one early report proves little
    return np.asarray(np.minimum(level_error / (level_error + own_error), most))


def _log_sd(history: _History, guess: Table, weight: Table, share: Table) -> Table:
    """By age, the standard deviation of ln(count + 1) around the newest release's guess."""
    # Poisson chance, in the reports to come and in those seen, matters more when counts are small.
    missing = np.abs(1 - share)
    chance = missing * guess * (1 + weight * missing / share.clip(min=1e-9))
    chance = np.log1p(chance / (guess + 1) ** 2)
    errors = np.log1p(guess[1:]) - np.log1p(_outcomes(history, guess))
    beyond_chance = (errors**2 - chance[1:]).mean(axis=0)
    variance, age_now = np.zeros(share.shape[1]), history.age_now[1 : len(share)]
    for age in reversed(range(len(variance))):
        # A recent replay is judged against a count that is itself still uncertain.
        still_to_show = variance.take(age_now[:, age], mode="clip").mean()
        variance[age] = chance[0, age] + max(0, beyond_chance[age] + still_to_show)
    return np.sqrt(variance)


def _lowest(history: _History, median: Table) -> Table:
    """At an age when no count has ever fallen, the final count is at least the reported one."""
    can_fall = (history.now < history.shown).any(axis=0)
    return np.where(can_fall, 0, np.minimum(history.shown[0], median))


def _by_date(known: pd.DataFrame, table: pd.DataFrame, **by_age: Table) -> pd.DataFrame:
    """Estimates on the rows of `known`. The rows that are older than any of them are final."""
    latest, estimates = table.iloc[:, -1], np.column_stack(list(by_age.values()))[::-1]
    result = pd.DataFrame(dict.fromkeys(["reported", *by_age], latest))
    result.iloc[-len(estimates) :, 1:] = estimates
    if (latest % 1 == 0).all():
        result = result.round()
    has_begun = (result.index <= table.columns[-1]) | (latest > 0)
    return result[has_begun & result.index.isin(as_dates(known.index, "rows"))].rename_axis("date")


def _history(table: pd.DataFrame) -> _History:
    """Line the releases up by age."""
    period = (table.index[1] - table.index[0]).days
    days_ago = (table.columns[-1] - pd.DatetimeIndex(table.columns)).days.to_numpy()[::-1]
    counts = table.to_numpy()[::-1, ::-1].T
    step = _step(days_ago, period)
    chosen = np.arange(0, days_ago[-1] + step // 2 + 1, step)
    if period == 1:  # every release has every age, so none needs to be interpolated
        chosen = np.unique(days_ago[np.abs(days_ago - chosen[:, None]).argmin(axis=1)])
    if len(chosen) < FEWEST_RELEASES:
        raise ValueError(
            tr(
                "Too few releases: they span {days} days, and a nowcast needs "
                "{fewest_releases} that are about {step} days apart. Add earlier releases.",
                days=days_ago[-1],
                fewest_releases=FEWEST_RELEASES,
                step=step,
            )
        )
    age_now = chosen[:, None] // period + np.arange(len(table))

    def by_age(when: NDArray[np.int64]) -> Table:
        then = np.pad(_as_of(when, days_ago, counts), ((0, 0), (0, 1)))
        return np.take_along_axis(then, age_now.clip(max=len(table)), axis=1)

    shown, later = by_age(chosen), by_age(chosen - step)
    later[0] = 0
    # The oldest rows may hold a handful of events, and their steps would multiply all the others.
    changes = np.abs(later - shown)[1:].sum(axis=0).cumsum()
    unsettled = int(np.searchsorted(changes, CHANGES_COVERED * changes[-1])) + 1
    later[1:, unsettled:] = shown[1:, unsettled:]
    ages = np.s_[:, : unsettled + 28 // period]
    now = by_age(np.zeros_like(chosen))
    return _History(shown[ages], later[ages], now[ages], age_now[ages], step // period, 7 // period)


def _as_of(when: NDArray[np.int64], days_ago: NDArray[np.int64], counts: Table) -> Table:
    """The counts so many days ago, on a smooth curve through the releases if none fell then."""
    when = when.clip(0, days_ago[-1])
    if np.isin(when, days_ago).all():
        return counts[np.searchsorted(days_ago, when)]
    return np.asarray(PchipInterpolator(days_ago, counts)(when).round(6).clip(min=0))


def _step(days_ago: NDArray[np.int64], period: int) -> int:
    """Whole weeks, unless the releases are frequent and have only just begun."""
    gap = float(np.median(np.diff(days_ago)))
    if period == 1 and gap < 4 and days_ago[-1] < 7 * WINDOW:
        return round(gap)
    return 7 * max(1, round(gap / 7))
