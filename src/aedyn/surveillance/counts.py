"""Weekly counts as the estimators take them: nowcast where there is one, and unfinished weeks marked."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs.series import Cases
from aedyn.notes import Note
from aedyn.surveillance.generation import Floats

Flags = NDArray[np.bool_]

PROVISIONAL_WEEKS = 4

# Reporting has broken off where a usual week of this many cases or more is followed by none, or by under
# this share of it up to the file's end. Even the steepest real declines keep a quarter.
_BUSY_WEEK = 10
_COLLAPSED_SHARE = 0.12
_FADING_SHARE = 0.6
_LONGEST_COLLAPSE = 26

_HOLIDAY_DIP = 0.85


@dataclass(frozen=True, eq=False)
class Counts:
    """`cases` are per seven days, and NaN where missing. `nowcast_sd` is 0 where nothing was corrected.

    `provisional` weeks may still gain cases. `unreported` ones are zeros that cannot be true. `holiday` ones
    are the three around Christmas and New Year, when far fewer cases are notified.
    """

    week_start: NDArray[np.datetime64]
    cases: Floats
    nowcast_sd: Floats
    provisional: Flags
    unreported: Flags
    holiday: Flags
    notes: tuple[Note, ...]

    def day(self, week: int) -> date:
        return self.week_start[week].item()

    @property
    def credible(self) -> Floats:
        """The cases, with NaN for the zeros that cannot be true."""
        return np.where(self.unreported, np.nan, self.cases)

    @cached_property
    def settled(self) -> Floats:
        """The cases, with NaN wherever they are not credible, are provisional, or dip for the holidays."""
        cases = np.where(self.provisional, np.nan, self.credible)
        holidays = runs(self.holiday & ~np.isnan(cases))
        without_dips = self.without_holiday_dips(cases) if holidays else cases
        for start, stop in holidays:
            if cases[start:stop].sum() < _HOLIDAY_DIP * without_dips[start:stop].sum():
                cases[start:stop] = np.nan
        return cases

    def without_holiday_dips(self, cases: Floats) -> Floats:
        """These cases, with each holiday week raised to what the weeks on either side suggest."""
        return np.maximum(cases, bridged(np.where(self.holiday, np.nan, cases)))


def prepare_counts(cases: Cases, provisional_weeks: int = PROVISIONAL_WEEKS) -> Counts:
    week_start = cases.table["week_start"].to_numpy("datetime64[D]")
    reported = cases.table["cases"].to_numpy(float)
    if reported.size == 0 or np.any((reported < 0) | np.isinf(reported)):
        raise InputError("The series has no weeks, or a count that is negative or infinite. Mend the counts.")
    days = np.concatenate(((week_start[1:] - week_start[:-1]).astype(float), [7]))
    if not 4 <= days.min() <= days.max() <= 10:
        raise InputError("The series must have a row for every week, oldest first. Read it with read_cases.")
    used, nowcast_sd = _with_nowcast(cases, reported)
    corrected = used > reported
    known = np.flatnonzero(~np.isnan(used))
    end = int(known[-1]) + 1 if known.size else 0
    recent, collapse = max(end - provisional_weeks, 0), _start_of_collapse(used[:end])
    provisional = corrected | (np.arange(used.size) >= min(recent, collapse))
    unreported = _false_zeros(used)

    notes = _nowcast_notes(corrected) + _false_zero_notes(unreported, week_start)
    if collapse < end:
        notes.append(_collapse_note(week_start[collapse].item()))
    holiday = _year_end(week_start)
    return Counts(week_start, used * (7 / days), nowcast_sd, provisional, unreported, holiday, tuple(notes))


def runs(flags: Flags) -> list[tuple[int, int]]:
    """Where each run of true values starts, and where it has stopped."""
    padded = np.concatenate(([False], flags, [False]))
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def bridged(cases: Floats) -> Floats:
    """The cases with each gap filled by steady growth or decline between its two ends."""
    known = ~np.isnan(cases)
    if known.all() or not known.any():
        return np.where(known, cases, 0.0)
    weeks = np.arange(cases.size)
    return np.where(known, cases, np.expm1(np.interp(weeks, weeks[known], np.log1p(cases[known]))))


def _with_nowcast(cases: Cases, reported: Floats) -> tuple[Floats, Floats]:
    if "nowcast" not in cases.table:
        return reported, np.zeros(reported.size)
    columns = cases.table.reindex(columns=["nowcast", "nowcast_lower", "nowcast_upper"])
    nowcast, lower, upper = columns.to_numpy(float).T
    used = np.where(nowcast > reported, nowcast, reported)
    # A nowcast with no upper bound is at least as uncertain as its lower bound says, and one with neither
    # could be wrong by its whole correction.
    lower = np.where(np.isnan(lower), reported, lower)
    upper = np.where(np.isnan(upper), 2 * used - lower, upper)
    return used, np.where(used > reported, np.abs(upper - lower) / (2 * 1.96), 0.0)


def _start_of_collapse(cases: Floats) -> int:
    """The first week of a last fall too steep to be real; the series' length if there is none."""
    first = max(cases.size - _LONGEST_COLLAPSE - 3, 0)
    tail = bridged(cases)[first:]
    if tail.size < 4:
        return cases.size
    before = (tail[:-3] + tail[1:-2] + tail[2:-1]) / 3
    most_after = np.maximum.accumulate(tail[::-1])[::-1][3:]
    collapsed = (before >= _BUSY_WEEK) & (most_after <= _COLLAPSED_SHARE * before)
    if not collapsed.any():
        return cases.size
    week = int(collapsed.argmax())
    while week > 0 and tail[week + 2] < _FADING_SHARE * before[week - 1]:
        week -= 1
    return first + 3 + week


def _false_zeros(cases: Floats) -> Flags:
    """Zeros between busy weeks or straight after very busy ones, and the next week, for its backlog."""
    flags = np.zeros(cases.size, dtype=bool)
    counts = np.where(np.isnan(cases), 0, cases).tolist()
    for start, stop in runs(cases == 0):
        before, after = sum(counts[max(start - 2, 0) : start]) / 2, sum(counts[stop : stop + 2]) / 2
        if stop < cases.size and (min(before, after) >= _BUSY_WEEK or before >= 2 * _BUSY_WEEK):
            flags[start : stop + 1] = True
    return flags


def _year_end(week_start: NDArray[np.datetime64]) -> Flags:
    """The weeks that hold 18 December, 25 December and 1 January."""
    later = week_start + 20
    return (later - later.astype("datetime64[Y]")).astype(int) < 21


def _nowcast_notes(corrected: Flags) -> list[Note]:
    note = Note(
        "nowcast_used",
        "The file's nowcast stands in for the reported cases in {count:week|weeks} that it still corrects.",
        count=int(corrected.sum()),
    )
    return [note] if corrected.any() else []


def _false_zero_notes(unreported: Flags, week_start: NDArray[np.datetime64]) -> list[Note]:
    if not unreported.any():
        return []
    gaps = runs(unreported)
    note = Note(
        "zeros_unreported",
        "Cases drop from busy weeks to zero {count:time|times}, first in the week of {start}. "
        "Those weeks are treated as unreported.",
        count=len(gaps),
        start=week_start[gaps[0][0]].item(),
    )
    return [note]


def _collapse_note(start: date) -> Note:
    return Note(
        "reporting_collapsed",
        "From the week of {start}, cases fall faster than an epidemic does. Reporting is probably "
        "unfinished, so those weeks are provisional.",
        start=start,
    )
