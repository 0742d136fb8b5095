"""When each row of a table is: from a date, a week code, or separate columns for the parts."""

import re
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs import dates
from aedyn.inputs.layouts import (
    ENDS,
    PLAIN,
    STARTS,
    column_for,
    columns_for,
    columns_named,
    key_of,
    layout_of,
    no_such_column,
)
from aedyn.inputs.names import fold, listing
from aedyn.inputs.numbers import whole_numbers
from aedyn.inputs.options import FIRST_YEAR, LAST_YEAR, ReadOptions
from aedyn.inputs.table import Column, Parsed, Table, UnreadableError, is_blank, quoted
from aedyn.inputs.weeks import week_start

NO_WEEK = re.compile(r"em branco.*|ign\w*|unknown|sem (semana|data)")
# The year given to monthly normals, which have none.
NORMAL_YEAR = 2001


@dataclass(frozen=True)
class Times:
    """Each row's first day. `span` is "week", "month" or "normal" if the file says so; dates do not."""

    days: Parsed
    span: str | None = None
    hours: Parsed | None = None

    def is_named(self, pattern: str) -> bool:
        return re.search(rf"(\b|week)({pattern})(\b|date)", key_of(self.days.column.name)) is not None


def times_of(table: Table, options: ReadOptions, number_means: str) -> Times:
    """`number_means` is "week" or "month": what 2024-03 is, where neither its column nor its values tell."""
    named = _named_column(table, options)
    day = named or _date_column(table)
    week = None if named else column_for(table, "week", None if day else "--date-column")
    if day and day.mostly(dates.is_date):
        times = _from_dates(table, day, options)
        by_code = week and week.mostly(_has_year) and not times.is_named(STARTS) and not _is_daily(times)
        return _from_weeks(table, week, options) if week and by_code else times
    if week:
        return (
            _from_dates(table, week, options)
            if week.mostly(dates.is_date)
            else _from_weeks(table, week, options)
        )
    if day and day.mostly(dates.year_and_number):
        numbers = [found[1] for text in day.filled_texts if (found := dates.year_and_number(text))]
        weekly = (
            max(numbers) > 12
            or day.mostly(lambda text: "w" in text.lower())
            or (named and number_means == "week")
        )
        return _from_weeks(table, day, options) if weekly else _from_months(table, day, options)
    return _from_dates(table, day, options) if day else _from_parts(table, options)


def has_times(table: Table, options: ReadOptions) -> bool:
    roles = ("date", "week", "month", "day", "day_of_year")
    named = columns_named(table, options.date_column)
    return bool(named or any(columns_for(table, role) for role in roles) or _columns_of_dates(table))


def span_of(days: NDArray[np.datetime64]) -> str:
    """What the spacing of dates shows: "day", "week", "month", or "other"."""
    steps = np.diff(np.unique(days[~np.isnat(days)])).astype(int)
    if not len(steps) or np.mean(steps <= 4) > 0.25:
        return "day"
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    if 28 <= usual <= 31 and np.any(steps % 7):
        return "month"
    return "week" if 6 <= usual <= 9 or (not np.any(steps % 7) and len(set(steps)) > 1) else "other"


def week_starts(times: Times, days: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    """The first day of each row's week. Rows dated on Saturdays are taken to be dated at the week's end."""
    if times.span == "week":
        return days
    weekdays = (days.astype(np.int64) + 4) % 7
    if not times.is_named(STARTS) and (times.is_named(ENDS) or np.mean(weekdays == 6) > 0.9):
        return days - 6
    return days - weekdays if np.mean(weekdays == 0) > 0.9 else days


def refuse_stray_date(times: Times, rows: NDArray[np.intp]) -> None:
    """One row that lies years from all the others has a mistyped year, and would stretch the whole series."""
    days = times.days.values[rows]
    distinct = np.unique(days)
    if len(distinct) > 5:
        for end, neighbour in ((distinct[0], distinct[1]), (distinct[-1], distinct[-2])):
            if abs(end - neighbour) > np.timedelta64(3 * 365, "D"):
                problem = (
                    f"is years away from every other row (the nearest is {neighbour}). Is its year mistyped?"
                )
                raise times.days.column.fault(int(rows[np.argmax(days == end)]), problem)


def stated_years(table: Table) -> list[int]:
    """The years that the text above the table gives, as in "Período:2020-2024", or the sheet's name."""
    for label in (r"(ano|year)\b[^:]*", r"per ?i?odo|period"):
        for line in table.above:
            name, _, value = line.partition(":")
            if re.fullmatch(label, fold(name)) and (years := re.findall(r"\b(?:19|20)\d\d\b", value)):
                ranges = re.findall(r"\b((?:19|20)\d\d)\s*[-–a]\s*((?:19|20)\d\d)\b", value)
                between = (year for first, last in ranges for year in range(int(first), int(last)))
                return sorted({*map(int, years), *between})
    return [int(table.sheet)] if re.fullmatch(r"(19|20)\d\d ?", table.sheet or "") and table.sheet else []


def _named_column(table: Table, options: ReadOptions) -> Column | None:
    found = columns_named(table, options.date_column)
    if options.date_column and not found and layout_of(table) is PLAIN:
        raise no_such_column(table, options.date_column, "--date-column (repeat it if the files differ)")
    return found[0] if found else None


def _date_column(table: Table) -> Column | None:
    if layout_of(table).roles.get("date") == ():
        return None
    named = [column for column in columns_for(table, "date") if column.mostly(_is_time)]
    found = named or _columns_of_dates(table) or columns_for(table, "date")[:1]
    if len(found) > 1:
        names = listing(quoted(column.name) for column in found)
        raise InputError(f"{table.source} has several columns of dates: {names}. Choose with --date-column.")
    others = [column for role in ("week", "day", "day_of_year") for column in columns_for(table, role)]
    if found and not named and found[0] not in (table.columns[0], *others) and others:
        return None  # Some other date, such as that of the export.
    return found[0] if found else None


def _columns_of_dates(table: Table) -> list[Column]:
    """By content. Only an unnamed column may hold dates that are bare numbers."""
    return [
        c
        for c in table.columns
        if c.mostly(dates.looks_like_date if key_of(c.name) not in ("", "unnamed 0") else dates.is_date)
    ]


def _is_time(text: str) -> bool:
    return dates.is_date(text) or _has_year(text)


def _has_year(text: str) -> bool:
    found = dates.year_and_number(text)
    return found is not None and found[0] is not None


def _is_daily(times: Times) -> bool:
    return len(times.days.values) > 1 and span_of(times.days.values) == "day"


def _from_dates(table: Table, column: Column, options: ReadOptions) -> Times:
    days = dates.dates(column, options.date_order or layout_of(table).date_order)
    clock = next((found for found in columns_for(table, "hour") if found is not column), None)
    return Times(days, hours=dates.hours(clock) if clock else dates.hours_within_dates(column))


def _from_weeks(table: Table, column: Column, options: ReadOptions) -> Times:
    def convert(text: str) -> date | None:
        if NO_WEEK.fullmatch(fold(text.partition(" of ")[0])):
            return None
        year, week = _year_and_number(text, "a week. Write it as 202401 or 2024-W01.")
        try:
            return week_start(year * 100 + week)
        except InputError as error:
            raise UnreadableError(
                f"cannot be: {error} Weeks are numbered as SINAN does, not as ISO does."
            ) from None

    return Times(_with_years(table, column, options).parse(convert, dates.DAYS), "week")


def _from_months(table: Table, column: Column, options: ReadOptions) -> Times:
    def convert(text: str) -> date:
        year, month = _year_and_number(text, "a month. Write it as 2024-01.")
        if not 1 <= month <= 12:
            raise UnreadableError("is not a month.")
        return date(year, month, 1)

    is_normal = not (column.mostly(_has_year) or column_for(table, "year") or options.year)
    if is_normal:
        table, options = replace(table, above=(), sheet=None), replace(options, year=NORMAL_YEAR)
    return Times(
        _with_years(table, column, options).parse(convert, dates.DAYS), "normal" if is_normal else "month"
    )


def _year_and_number(text: str, kind: str) -> tuple[int, int]:
    number, _, year = text.partition(" of ")
    found = dates.year_and_number(number)
    full_year = found and (found[0] or (int(year) if year.isdecimal() and len(year) == 4 else None))
    if not found or not full_year or not FIRST_YEAR <= full_year <= LAST_YEAR:
        raise UnreadableError(f"is not {kind}")
    return full_year, found[1]


def _with_years(table: Table, column: Column, options: ReadOptions) -> Column:
    """The column with the year in each cell, as in "Semana 01 of 2024"."""
    if column.mostly(_has_year) or not column.mostly(dates.year_and_number):
        return column
    if not column_for(table, "year"):
        _refuse_turn_of_year(column)
    pairs, codes = np.unique(years_of(table, options) * len(column.texts) + column.codes, return_inverse=True)
    texts = [(column.texts[pair % len(column.texts)], pair // len(column.texts)) for pair in pairs]
    return replace(
        column, texts=[text if is_blank(text) else f"{text} of {year}" for text, year in texts], codes=codes
    )


def _refuse_turn_of_year(column: Column) -> None:
    """51, 52, 1, 2 is a season that spans two years, and one year for the whole table would misplace it."""
    numbers = column.parse(lambda text: (dates.year_and_number(text) or (None, None))[1]).values
    rows = np.flatnonzero(~np.isnan(numbers))
    drops = np.flatnonzero(np.diff(numbers[rows]) < 0)
    if len(rows) > 2 and len(drops) == 1 and numbers[rows[-1]] < numbers[rows[0]] > 12:
        raise column.fault(
            int(rows[drops[0] + 1]),
            "starts the count again, so the table seems to run into a second year. Add a column named year.",
        )


def years_of(table: Table, options: ReadOptions) -> NDArray[np.int64]:
    if column := column_for(table, "year"):
        years = whole_numbers(column, "a year", FIRST_YEAR, LAST_YEAR).at()
        if np.isnan(years[0]):
            raise column.fault(0, "is not a year.")
        # A merged cell gives its year to the first of its rows only.
        return years[np.maximum.accumulate(np.where(np.isnan(years), 0, np.arange(len(years))))].astype(
            np.int64
        )
    stated = stated_years(table)
    if len(stated) > 1:
        raise InputError(
            f"{table.source} adds the years {stated[0]} to {stated[-1]} together, week by week. Export one "
            "file a year, or put the year in the rows."
        )
    if not (year := stated[0] if stated else options.year):
        raise InputError(f"{table.source} does not say which year it is for. Give it with --year.")
    return np.full(len(table), year, dtype=np.int64)


def _from_parts(table: Table, options: ReadOptions) -> Times:
    month, day, day_of_year, clock = (
        column_for(table, role) for role in ("month", "day", "day_of_year", "hour")
    )
    if month and not day and not day_of_year:
        return _from_months(table, month, options)
    if month and day:
        months = _from_months(table, month, replace(options, year=int(years_of(table, options)[0]))).days.at()
        numbers = whole_numbers(day, "a day of the month", 1, 31).at()
        days = _counted_from(months, numbers, day, "M")
    elif day_of_year:
        firsts = (years_of(table, options) - 1970).astype("datetime64[Y]").astype(dates.DAYS)
        days = _counted_from(
            firsts, whole_numbers(day_of_year, "a day of the year", 1, 366).at(), day_of_year, "Y"
        )
    else:
        raise InputError(
            f"{table.source} has no column of dates or weeks that aedyn knows. Its columns are "
            f"{table.column_names}. Name the right one with --date-column."
        )
    return Times(days, hours=dates.hours(clock) if clock else None)


def _counted_from(
    firsts: NDArray[np.datetime64], numbers: NDArray[np.float64], column: Column, unit: str
) -> Parsed:
    days = np.where(
        np.isnan(numbers), np.datetime64("NaT"), firsts + np.nan_to_num(numbers).astype(np.int64) - 1
    )
    beyond = ~np.isnat(days) & (days.astype(f"datetime64[{unit}]") != firsts.astype(f"datetime64[{unit}]"))
    if beyond.any():
        row = int(np.argmax(beyond))
        raise column.fault(row, f"is not a day of {firsts[row].astype(f'datetime64[{unit}]')}.")
    return Parsed(column, days, {})
