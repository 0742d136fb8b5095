"""One table's temperatures, as a value for each day that it measured."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs.filling import curve_through
from aedyn.inputs.layouts import column_for, is_called_a_mean
from aedyn.inputs.numbers import measurements
from aedyn.inputs.options import ReadOptions
from aedyn.inputs.table import Column, Parsed, Table, duplicates_note
from aedyn.inputs.temperatures import celsius, implausible
from aedyn.inputs.times import NORMAL_YEAR, Times, refuse_stray_date, span_of, times_of, week_starts
from aedyn.inputs.weeks import week_lengths
from aedyn.notes import Note

HOURS_FOR_A_DAY = 18


@dataclass(frozen=True)
class Thermometers:
    """The columns to read: the mean, and the extremes that stand in for it."""

    mean: Column | None
    minimum: Column | None = None
    maximum: Column | None = None


@dataclass
class Readings:
    """Reads some rows of a table, and gathers the notes on what it had to leave out."""

    table: Table
    rows: NDArray[np.intp]
    options: ReadOptions
    as_of: date | None
    notes: list[Note] = field(default_factory=list)

    def by_day(self, columns: Thermometers) -> pd.DataFrame:
        """`temperature` and `basis`, indexed by date."""
        times = times_of(self.table, self.options, "month")
        span = self._keep_dated_rows(times, columns.mean)
        if not len(self.rows):
            return spread(pd.Series(index=pd.DatetimeIndex([]), dtype=float), "day")
        moments = self._moments(times, span)
        means = self._series(columns.mean, moments)
        if span == "hour" and columns.mean is None:
            raise InputError(
                f"{self.table.source} has several rows a day, and no column of air temperature that aedyn "
                f"knows. Its columns are {self.table.column_names}. Name the right one with "
                "--temperature-column."
            )
        if span == "hour":
            return spread(self._daily_means(means), "day")
        if span == "normal":
            return _normal_year(means)
        extremes = (
            self._series(columns.minimum, moments, quiet=True)
            + self._series(columns.maximum, moments, quiet=True)
        ) / 2
        stand_ins = spread(extremes.drop(means.dropna().index, errors="ignore"), span, self.as_of)
        return pd.concat([spread(means, span, self.as_of), stand_ins.assign(basis="min_max")]).sort_index()

    def _keep_dated_rows(self, times: Times, mean: Column | None) -> str:
        days = times.days.at(self.rows)
        if undated := int(np.isnat(days).sum()):
            self.notes.append(
                Note(
                    "rows_without_date",
                    "{file} has {count:row|rows} with no date, left out.",
                    file=self.table.source,
                    count=undated,
                )
            )
        self.rows = self.rows[~np.isnat(days)]
        refuse_stray_date(times, self.rows)
        span = self._span(times, mean)
        keep = np.ones(len(self.rows), dtype=bool)
        if self.as_of and span != "normal":
            keep &= times.days.values[self.rows] <= np.datetime64(self.as_of)
        if filled := column_for(
            self.table, "filled"
        ):  # aedyn's own output: its filled days are not measurements.
            keep &= np.array(
                [text.lower() not in ("true", "1", "verdadeiro") for text in filled.cells[self.rows]],
                dtype=bool,
            )
        self.rows = self.rows[keep]
        return span

    def _span(self, times: Times, mean: Column | None) -> str:
        if times.hours and self._is_hourly(times.days, times.hours, mean):
            return "hour"
        span = times.span or span_of(times.days.values[self.rows])
        return "day" if span == "other" else span

    def _is_hourly(self, days: Parsed, hours: Parsed, mean: Column | None) -> bool:
        """Several readings a day; or one a day at a stated hour, which is no mean unless it is called so."""
        rows = self.rows[~np.isnan(measurements(mean).values[self.rows])] if mean else self.rows
        stamps = pd.DataFrame({"day": days.values[rows], "hour": hours.at(rows)}).dropna().drop_duplicates()
        at_an_hour = hours.column is not days.column and stamps["hour"].any()
        return len(stamps) > 1.5 * stamps["day"].nunique() or bool(
            at_an_hour and mean and not is_called_a_mean(mean)
        )

    def _moments(self, times: Times, span: str) -> pd.DatetimeIndex:
        days = times.days.values[self.rows]
        if span == "hour" and times.hours:
            # Hour 24 closes its own day.
            seconds = np.minimum(np.round(times.hours.at(self.rows) * 3600), 86_399)
            return pd.DatetimeIndex(days) + pd.to_timedelta(seconds, unit="s")
        if span == "week":
            return pd.DatetimeIndex(week_starts(times, days))
        return pd.DatetimeIndex(
            days if span == "day" else days.astype("datetime64[M]").astype("datetime64[D]")
        )

    def _series(self, column: Column | None, moments: pd.DatetimeIndex, *, quiet: bool = False) -> pd.Series:
        """A value for each moment, in order, NaN where it is missing, contradicted or implausible."""
        if column is None:
            return pd.Series(index=moments[:0], dtype=float)
        values = pd.Series(celsius(self.table, column, self.rows, self.options), index=moments)
        grouped = values.groupby(level=0)
        conflicting = grouped.max() - grouped.min() > 0.051
        series = grouped.mean().mask(conflicting)
        rejected = implausible(series.to_numpy())
        if not quiet:
            self._report_repeats(column, values, conflicting)
            self.notes += implausible_note(self.table.source, series.index[rejected])
        return series.mask(rejected)

    def _report_repeats(self, column: Column, values: pd.Series, conflicting: pd.Series) -> None:
        source = self.table.source
        if conflicting.any():
            first = conflicting.idxmax()
            clash = (values.index == first) & values.notna().to_numpy()
            lines = column.lines[self.rows[clash]]
            if conflicting.sum() > max(1, 0.02 * len(conflicting)):
                raise InputError(
                    f"{source} has conflicting temperatures for {conflicting.sum():,} of its dates, first "
                    f"for {first:%Y-%m-%d} at lines {lines[0]} and {lines[1]}. If it holds several "
                    "stations, give them a column named station and choose one with --place. If it is "
                    "hourly, give it a column named hour."
                )
            self.notes.append(
                Note(
                    "conflicting_temperatures",
                    "{file} gives conflicting temperatures for {count:date|dates}, first for {start} "
                    "(lines {lines}). They were taken as missing.",
                    file=source,
                    count=int(conflicting.sum()),
                    start=first.date(),
                    lines=tuple(map(int, lines[:4])),
                )
            )
        known = values.dropna().index
        repeated = known[known.duplicated() & known.isin(conflicting.index[~conflicting])]
        if len(repeated):
            self.notes.append(duplicates_note(source, len(repeated), repeated.min().date()))

    def _daily_means(self, hourly: pd.Series) -> pd.Series:
        by_hour = hourly.groupby(hourly.index.floor("h")).mean()
        by_day = by_hour.groupby(by_hour.index.normalize())
        enough = by_day.count() >= HOURS_FOR_A_DAY
        if hourly.notna().any() and not enough.any():
            raise InputError(
                f"{self.table.source} has no day with {HOURS_FOR_A_DAY} or more hourly temperatures (the "
                f"most is {by_day.count().max()}), and fewer give a biased mean. Export the station's daily "
                "data instead."
            )
        if partial := int((~enough & (by_day.count() > 0)).sum()):
            self.notes.append(
                Note(
                    "too_few_hours",
                    "{file} has {count:day|days} with fewer than {hours} hourly readings, taken as missing.",
                    file=self.table.source,
                    count=partial,
                    hours=HOURS_FOR_A_DAY,
                )
            )
        return by_day.mean()[enough]


def spread(means: pd.Series, span: str, as_of: date | None = None) -> pd.DataFrame:
    """Gives each day the mean of its span. A span that has not ended by `as_of` is left out."""
    starts = means.index.to_numpy().astype("datetime64[D]")
    lengths = {
        "day": np.ones(len(starts), dtype=int),
        "week": week_lengths(starts),
        "month": means.index.days_in_month.to_numpy(),
    }[span]
    keep = means.notna().to_numpy() & (starts + lengths - 1 <= np.datetime64(as_of or date.max))
    starts, lengths = starts[keep], lengths[keep]
    offsets = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    days = pd.DatetimeIndex(np.repeat(starts, lengths) + offsets)
    return pd.DataFrame(
        {"temperature": np.repeat(means.to_numpy()[keep], lengths), "basis": span}, index=days
    )


def _normal_year(means: pd.Series) -> pd.DataFrame:
    days = pd.date_range(f"{NORMAL_YEAR}-01-01", periods=365)
    monthly = means.set_axis(means.index.month).reindex(range(1, 13)).to_numpy()
    return pd.DataFrame({"temperature": curve_through(monthly, days), "basis": "normal"}, index=days).dropna()


def implausible_note(source: str, moments: pd.DatetimeIndex) -> list[Note]:
    if not len(moments):
        return []
    note = Note(
        "implausible_temperatures",
        "{file} has {count:temperature|temperatures} that cannot be right, such as a zero that stands for "
        "missing, first on {start}. They were taken as missing.",
        file=source,
        count=len(moments),
        start=moments[0].date(),
    )
    return [note]
