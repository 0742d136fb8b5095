"""A table of counts, as the places that it holds."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs import dates, tabnet
from aedyn.inputs.counts import Counts, Days, Holding, merged, no_week_note, outside_note, unknown_place_note
from aedyn.inputs.layouts import (
    TABNET,
    column_for,
    columns_for,
    columns_named,
    has_role,
    key_of,
    layout_of,
    no_such_column,
)
from aedyn.inputs.numbers import amounts
from aedyn.inputs.options import ReadOptions
from aedyn.inputs.places import Place, rows_by_place
from aedyn.inputs.table import Column, Parsed, Table
from aedyn.inputs.temperatures import celsius, mean_column
from aedyn.inputs.times import Times, has_times, refuse_stray_date, span_of, times_of, week_starts, years_of
from aedyn.inputs.weeks import epiweek_of
from aedyn.inputs.wide import lengthened, months_across
from aedyn.notes import Note

Indices = NDArray[np.intp]

_COMPANIONS = ("nowcast", "nowcast_lower", "nowcast_upper", "population")


def is_usable(table: Table, options: ReadOptions) -> bool:
    has_values = columns_named(table, options.cases_column) or columns_for(table, "cases")
    return bool(
        (has_values and has_times(table, options))
        or (not months_across(table) and lengthened(table, "cases"))
    )


def holding_of(given: Table, options: ReadOptions) -> Holding:
    is_tabnet = layout_of(given) is TABNET
    if "cases" not in layout_of(given).holds:
        raise _holds_weather(given, layout_of(given).name)
    long = None if columns_named(given, options.cases_column) else lengthened(given, "cases")
    if long and months_across(given):
        raise (
            _not_weekly(given, "monthly values")
            if is_tabnet or not given.above
            else _holds_weather(given, "a table of months")
        )
    table = long or given
    columns = _columns_of_cases(table, options)
    if is_tabnet:
        columns = [column.rewritten(tabnet.dash_as_zero) for column in columns]
    reader = _Reader(
        table, options, columns, times_of(table, options, "week"), is_tabnet, is_wide=long is not None
    )
    rows = rows_by_place(table, columns[0])
    notes = [*table.notes, *reader.notes_on_columns(), *reader.notes_on_unknown_place(rows)]
    if not is_tabnet:
        return Holding(
            table.source, {place: partial(reader.counts, own) for place, own in rows.items()}, tuple(notes)
        )
    by_place = any(place.is_stated for place in rows)
    places = {
        place if by_place else tabnet.place_in_title(given): partial(reader.counts, own)
        for place, own in rows.items()
    }
    holding = Holding(table.source, places, (*notes, *tabnet.notes_on_basis(given)))
    return (
        replace(holding, complete_weeks=reader.covered)
        if by_place and tabnet.lists_every_place(given)
        else holding
    )


def _columns_of_cases(table: Table, options: ReadOptions) -> list[Column]:
    if options.cases_column:
        if absent := [name for name in options.cases_column if not columns_named(table, [name])]:
            raise no_such_column(table, absent[:1], "--cases-column")
        return columns_named(table, options.cases_column)
    if layout_of(table).adds_classes and _are_separate_classes(columns_for(table, "cases"), options):
        return columns_for(table, "cases")
    if column := column_for(table, "cases", "--cases-column (repeat it to add columns up)"):
        return [column]
    if any(columns_for(table, role) for role in ("temperature", "minimum")):
        raise _holds_weather(table, "a table of temperatures")
    raise InputError(
        f"{table.source} has no column of cases that aedyn knows. Its columns are {table.column_names}. "
        "Name the right one with --cases-column."
    )


def _are_separate_classes(columns: list[Column], options: ReadOptions) -> bool:
    """If the notified were never fewer than the rest they might include them, and must not be added."""
    counts = np.nan_to_num([amounts(column, options.decimal, whole=True).at() for column in columns])
    notified = [key_of(column.name) for column in columns].index("notified")
    return not (counts[notified] >= counts).all()


def _holds_weather(table: Table, kind: str) -> InputError:
    return InputError(
        f"{table.source} is {kind}, and has no weekly cases. If it is weather, give it as a weather file."
    )


def _not_weekly(table: Table, kind: str) -> InputError:
    return InputError(
        f"{table.source} has {kind}, and aedyn needs cases by week or by day: monthly counts cannot give "
        "Rt. In TabNet, choose Semana epidem. 1º Sintomas(s). If the dates are week codes, name their "
        "column with --date-column."
    )


@dataclass(frozen=True, eq=False)
class _Reader:
    table: Table
    options: ReadOptions
    columns: list[Column]
    times: Times
    is_tabnet: bool
    is_wide: bool

    @cached_property
    def addends(self) -> list[Parsed]:
        return [amounts(column, self.options.decimal, whole=True) for column in self.columns]

    @cached_property
    def companions(self) -> dict[str, Parsed]:
        """A fault in one of these costs its own cell, and not the cases."""
        found = {}
        for role in _COMPANIONS:
            if len(columns := columns_for(self.table, role)) == 1:
                found[role] = amounts(columns[0], self.options.decimal, whole=False)
        with suppress(InputError):
            if version := column_for(self.table, "version"):
                days = dates.dates(version, self.options.date_order)
                found["version"] = replace(
                    days, values=np.where(np.isnat(days.values), np.nan, days.values.astype(float))
                )
        return found

    @cached_property
    def thermometer(self) -> Column | None:
        with suppress(InputError):
            return mean_column(self.table, self.options)
        return None

    @cached_property
    def is_daily(self) -> bool:
        span = self.times.span or span_of(self.times.days.values)
        if span in ("month", "normal"):
            raise _not_weekly(self.table, "monthly counts")
        if span == "other" and not self.options.absent_as_zero:
            raise InputError(
                f"{self.table.source} has dates that are neither a day nor a week apart. If it lists only "
                "the days that had cases, say so with --absent-as-zero."
            )
        return span != "week" and len(np.unique(self.times.days.values)) > 1

    @cached_property
    def covered(self) -> Days:
        return tabnet.covered_weeks(self.table, self.times.days.values)

    @cached_property
    def extracted(self) -> NDArray[np.float64]:
        return tabnet.extracted(self.table, self.covered)

    @cached_property
    def in_absent_week_53(self) -> NDArray[np.bool_]:
        days = self.times.days
        codes = [
            code for code in days.problems if days.column.texts[code].partition(" of ")[0].endswith("53")
        ]
        return np.isin(days.column.codes, codes if self.times.span == "week" else [])

    @cached_property
    def years(self) -> NDArray[np.int64]:
        return years_of(self.table, self.options)

    def notes_on_columns(self) -> Iterator[Note]:
        source, names = self.table.source, tuple(column.name for column in self.columns)
        others = tuple(
            c.name for c in self.table.columns if c.name not in names and has_role(c.name, "cases")
        )
        if len(names) > 1:
            yield Note(
                "columns_added",
                "The cases in {file} are the sum of its columns {names}.",
                file=source,
                names=names,
            )
        elif others and not self.options.cases_column and not self.is_tabnet:
            yield Note(
                "column_chosen",
                "The cases in {file} are its column {name}, not {others}. --cases-column chooses another.",
                file=source,
                name=names[0],
                others=others,
            )
        if unread := tuple(parsed.column.name for parsed in self.companions.values() if parsed.problems):
            yield Note(
                "cells_unread",
                "Some cells of {file} could not be read and were left blank, in {names}.",
                file=source,
                names=unread,
            )

    def notes_on_unknown_place(self, rows: dict[Place, Indices]) -> list[Note]:
        cases = np.nansum([addend.values for addend in self.addends], axis=0)
        unknown = sum(
            cases[own].sum() for place, own in rows.items() if place.is_unknown or not place.is_stated
        )
        return unknown_place_note(self.table.source, unknown, cases.sum()) if len(rows) > 1 else []

    def counts(self, rows: Indices) -> Counts:
        cases = sum(addend.at(rows) for addend in self.addends[1:]) + self.addends[0].at(rows)
        # A grid has a cell for week 53 in every year, and TabNet files there the cases of the year before.
        skipped = self.in_absent_week_53[rows] & (
            np.isnan(cases) | (self.is_wide & (cases == 0)) | self.is_tabnet
        )
        notes = self._notes_on_week_53(cases[skipped])
        rows, cases = rows[~skipped], cases[~skipped]
        dated = ~np.isnat(self.times.days.at(rows))
        notes += no_week_note(self.table.source, np.nansum(cases[~dated]))
        counts = self._dated(rows[dated], cases[dated]).noting(*notes)
        return self._as_tabnet_means(counts, rows[~dated], cases[~dated]) if self.is_tabnet else counts

    def _dated(self, rows: Indices, cases: NDArray[np.float64]) -> Counts:
        if not self.is_tabnet:
            refuse_stray_date(self.times, rows)
        days = self.times.days.values[rows]
        values = {
            "cases": np.nan_to_num(cases) if self.options.absent_as_zero else cases,
            "line": self.columns[0].lines[rows].astype(float),
            **{role: parsed.values[rows] for role, parsed in self.companions.items()},
        }
        counts = Counts(
            self.table.source,
            days if self.is_daily or not len(days) else week_starts(self.times, days),
            values,
            self.is_daily,
        )
        try:
            if self.thermometer:
                values["temperature"] = celsius(self.table, self.thermometer, rows, self.options)
        except InputError:
            return counts.noting(
                Note(
                    "temperature_column_unread",
                    "The column {column} of {file} could not be read as temperatures, and was left out. "
                    "`aedyn read weather` on that file says why.",
                    column=self.thermometer and self.thermometer.name,
                    file=self.table.source,
                )
            )
        return counts

    def _notes_on_week_53(self, cases: NDArray[np.float64]) -> list[Note]:
        if not (count := int(np.nansum(cases))):
            return []
        note = Note(
            "no_week_53",
            "{file} puts {count:case|cases} in week 53 of a year that has no week 53. They were left out.",
            file=self.table.source,
            count=count,
        )
        return [note]

    def _as_tabnet_means(
        self, counts: Counts, undated: Indices, undated_cases: NDArray[np.float64]
    ) -> Counts:
        counts = merged([counts])
        if not np.array_equal(counts.starts, self.covered):
            inside = np.isin(counts.starts, self.covered)
            notes = outside_note(counts.source, np.nansum(counts.values["cases"][~inside]))
            counts = counts.take(inside).laid_on(self.covered, 0).noting(*notes)
        counts = replace(counts, values={**counts.values, "version": self.extracted})
        if not np.nansum(undated_cases):
            return counts
        # A year whose cases mostly lack a week has unknown weeks, not empty ones.
        cases, years = counts.values["cases"], epiweek_of(counts.starts) // 100
        for year, lost in zip(self.years[undated], undated_cases, strict=True):
            if lost > np.nansum(cases[years == year]):
                cases[years == year] = np.nan
        return counts
