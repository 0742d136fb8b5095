"""SINAN line lists: a row for each notification.

The rows are personal data. Only counts leave this module, so no message here may quote a cell.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs import dates
from aedyn.inputs.counts import Counts, Days, Holding, no_week_note, outside_note, unknown_place_note
from aedyn.inputs.layouts import has_role
from aedyn.inputs.names import fold
from aedyn.inputs.numbers import digits
from aedyn.inputs.options import ReadOptions
from aedyn.inputs.places import Place
from aedyn.inputs.table import Column, Table
from aedyn.inputs.weeks import epiweek_of, sunday_of, week_start
from aedyn.notes import Note

ONSET, ONSET_WEEK, RESIDENCE, CLASSIFICATION, YEAR = _NEEDED = (
    "DT_SIN_PRI",
    "SEM_PRI",
    "ID_MN_RESI",
    "CLASSI_FIN",
    "NU_ANO",
)
_TELLTALES = {
    ONSET,
    ONSET_WEEK,
    "DT_NOTIFIC",
    "NU_NOTIFIC",
    "DT_NASC",
    "NM_PACIENT",
    "ID_AGRAVO",
    CLASSIFICATION,
}
_NOT_DENGUE = re.compile(r"0?(5|13)\b.*|descartad.*|chikungunya|discarded")
_CODE = re.compile(r"(?!\d\d0000)\d{6,7}")
_FIRST_DAY = np.datetime64("1990-01-01")
# Onset may precede notification by weeks, so a year's list holds some cases of the year before.
_MARGIN_WEEKS = 8
# With no year of notification to go by, an edge year with less of the list than this holds mistyped dates.
_SMALLEST_YEAR = 0.002


def _field(name: str) -> str:
    """A spreadsheet that opens a DBF file adds each field's type to its name, as in "SEM_PRI,C,6"."""
    return fold(re.sub(r",[CDNL](,\d+){0,2}$", "", name.strip())).upper().replace(" ", "_")


def is_line_list(names: Sequence[str]) -> bool:
    return not _TELLTALES.isdisjoint(map(_field, names)) and not any(
        has_role(name, "cases") for name in names
    )


def require_onset(names: Sequence[str], source: str) -> None:
    if {ONSET, ONSET_WEEK}.isdisjoint(map(_field, names)):
        raise InputError(
            f"{source} is a line list with no date of onset. Export it again with {ONSET} or {ONSET_WEEK}."
        )


def is_needed(name: str) -> bool:
    return _field(name) in _NEEDED


@dataclass(frozen=True, eq=False)
class _Tally:
    """`counts` has the columns code, week and cases. `weeks` are those that the list speaks for."""

    source: str
    counts: pd.DataFrame
    weeks: Days
    notes: tuple[Note, ...]


def holding_of(tables: Sequence[Table], options: ReadOptions) -> Holding:
    """Lists are added up: a case with onset in December may be in the next year's list."""
    tallies = [_tally(table, options) for table in tables]
    for index, tally in enumerate(tallies):
        for earlier in tallies[:index]:
            if tally.counts.equals(earlier.counts):
                raise InputError(
                    f"{earlier.source} and {tally.source} hold the same notifications. Give only one."
                )
    source = ", ".join(tally.source for tally in tallies)
    counts = pd.concat([tally.counts for tally in tallies])
    weeks = np.unique(np.concatenate([tally.weeks for tally in tallies]))
    week, cases = (
        np.searchsorted(weeks, counts["week"].to_numpy().astype(dates.DAYS)),
        counts["cases"].to_numpy(),
    )

    def read(rows: NDArray[np.intp]) -> Counts:
        return Counts(
            source, weeks, {"cases": np.bincount(week[rows], cases[rows], len(weeks)).astype(float)}
        )

    places = {
        Place.with_code(code): partial(read, rows) for code, rows in counts.groupby("code").indices.items()
    }
    notes = [note for tally in tallies for note in tally.notes]
    if len(places) > 1:
        notes += unknown_place_note(source, cases[(counts["code"] == "").to_numpy()].sum(), cases.sum())
    return Holding(source, places, (*notes, *_overlaps(tallies)))


def _overlaps(tallies: Sequence[_Tally]) -> list[Note]:
    weeks = np.concatenate([tally.weeks for tally in tallies])
    if (shared := len(weeks) - len(np.unique(weeks))) <= 2 * _MARGIN_WEEKS * (len(tallies) - 1):
        return []
    note = Note(
        "line_lists_overlap",
        "The line lists overlap in {count:week|weeks} and were added up. A notification in two of them "
        "counts twice.",
        count=shared,
    )
    return [note]


def _tally(table: Table, options: ReadOptions) -> _Tally:
    columns = {_field(column.name): column for column in table.columns}
    require_onset(list(columns), table.source)
    weeks = _onset_weeks(table.source, columns, options)
    is_dengue, notes = _dengue_rows(table, columns.get(CLASSIFICATION))
    dated = ~np.isnat(weeks)
    is_dengue &= ~np.all(
        [np.array([not text for text in c.texts])[c.codes] for c in table.columns], axis=0
    )  # Empty rows.
    covered = _covered(weeks[dated], columns.get(YEAR))
    kept = is_dengue & np.isin(weeks, covered)
    notes += no_week_note(table.source, (is_dengue & ~dated).sum())
    notes += outside_note(table.source, (is_dengue & dated & ~kept).sum())
    if not kept.any():
        raise InputError(
            f"{table.source} has no notification of dengue with a readable date of onset ({ONSET} or "
            f"{ONSET_WEEK})."
        )
    codes, place = _residences(table, columns.get(RESIDENCE))
    cells, cases = np.unique(
        place[kept] * len(covered) + np.searchsorted(covered, weeks[kept]), return_counts=True
    )
    counts = pd.DataFrame(
        {"code": codes[cells // len(covered)], "week": covered[cells % len(covered)], "cases": cases}
    )
    return _Tally(table.source, counts, covered, (*table.notes, *notes))


def _onset_weeks(source: str, columns: dict[str, Column], options: ReadOptions) -> Days:
    """From the date of onset, and from its week where the date is missing or could be read two ways."""
    found = []
    if ONSET in columns:
        with suppress(InputError):
            days = dates.dates(columns[ONSET], options.date_order).values
            found.append(np.where(np.isnat(days), days, sunday_of(days)))
    if ONSET_WEEK in columns:
        found.append(columns[ONSET_WEEK].parse(_start_of_week, dates.DAYS).values)
    if not found:
        raise InputError(
            f"The dates in {ONSET} of {source} do not show, or do not agree, whether the day or the month "
            "comes first. If they are all one way, say which with --date-order dmy or --date-order mdy."
        )
    today = np.datetime64(date.today())
    first, last = (
        np.where((weeks >= _FIRST_DAY) & (weeks <= today), weeks, np.datetime64("NaT"))
        for weeks in (found[0], found[-1])
    )
    return np.where(np.isnat(first), last, first)


def _start_of_week(text: str) -> date | None:
    """YYYYWW, or in some years' lists YYWW."""
    year, week = dates.year_and_number(f"20{text}" if re.fullmatch(r"\d{4}", text) else text) or (None, 0)
    with suppress(InputError):
        return week_start(year * 100 + week) if year else None
    return None


def _dengue_rows(table: Table, classification: Column | None) -> tuple[NDArray[np.bool_], list[Note]]:
    if classification is None:
        note = Note(
            "line_list_unclassified",
            "{file} has no final classification (CLASSI_FIN), so discarded cases are counted too.",
            file=table.source,
        )
        return np.ones(len(table), dtype=bool), [note]
    dropped = np.array([bool(_NOT_DENGUE.fullmatch(fold(text))) for text in classification.texts])[
        classification.codes
    ]
    note = Note(
        "line_list_dropped",
        "Left out of {file} as discarded or chikungunya: {count:notification|notifications}.",
        file=table.source,
        count=int(dropped.sum()),
    )
    return ~dropped, [note] if dropped.any() else []


def _residences(table: Table, column: Column | None) -> tuple[NDArray[np.object_], NDArray[np.intp]]:
    """The distinct codes, and each row's index among them. What is not a code is never kept."""
    if column is None:
        return np.array([""], dtype=object), np.zeros(len(table), dtype=np.intp)
    cleaned = [text[:6] if _CODE.fullmatch(text) else "" for text in map(digits, column.texts)]
    codes, index = np.unique(np.array(cleaned, dtype=object), return_inverse=True)
    return codes, index[column.codes]


def _covered(weeks: Days, notified: Column | None) -> Days:
    """The weeks in which no row means no case: the list's own years, from its first case to its last."""
    listed, rows = np.unique(weeks, return_counts=True)
    if not len(listed):
        return listed
    span = np.arange(listed[0], listed[-1] + 1, 7)
    years = (
        [int(text) for text in map(digits, notified.texts) if re.fullmatch(r"\d{4}", text)]
        if notified
        else []
    )
    if not years:
        by_year = pd.Series(rows).groupby(epiweek_of(listed) // 100).sum()
        main = by_year.index[by_year >= _SMALLEST_YEAR * by_year.sum()]
        years = [year for year in by_year.index if main.min() <= year <= main.max()]
    inside = np.isin(epiweek_of(span) // 100, years)
    margin = np.isin(epiweek_of(span + 7 * _MARGIN_WEEKS) // 100, years) | np.isin(
        epiweek_of(span - 7) // 100, years
    )
    kept = listed[np.isin(listed, span[inside | margin])]
    return span[(inside | margin) & (span >= kept[0]) & (span <= kept[-1])] if len(kept) else kept
