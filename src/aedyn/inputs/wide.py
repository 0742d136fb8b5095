"""Tables with weeks, months, years or places across the top, turned into a row for each cell."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aedyn.inputs.dates import looks_like_date, month_number, year_and_number
from aedyn.inputs.layouts import columns_for
from aedyn.inputs.names import fold
from aedyn.inputs.numbers import digits
from aedyn.inputs.table import Column, Table, is_blank
from aedyn.inputs.times import NO_WEEK

_KEPT_ROLES = ("name", "code", "state", "year", "week", "month", "day", "date", "population")


def months_across(table: Table) -> list[Column]:
    found = [column for column in table.columns if month_number(column.name)]
    return found if len(found) > 2 else []


def lengthened(table: Table, value_name: str) -> Table | None:
    """The table in long form, with the cells under `value_name`; or None if it is not a wide one."""
    for heading, across in (
        ("month", months_across(table)),
        ("week", _weeks_across(table)),
        ("year", _across(table, r"(19|20)\d\d\*?")),
        ("place", _across(table, r"\d{6,7}( \D.*)?")),
    ):
        if across and (heading in ("month", "place") or not columns_for(table, heading)):
            long = _melted(table, across, heading, value_name)
            # A grid of days by months has an empty cell for 30 February.
            return (
                long.take(~np.vectorize(is_blank, [bool])(long.columns[-1].cells))
                if heading == "month" and columns_for(table, "day")
                else long
            )
    return None


def _across(table: Table, pattern: str) -> list[Column]:
    has_times = any(columns_for(table, role) for role in ("week", "month", "date"))
    return [column for column in table.columns if has_times and re.fullmatch(pattern, column.name)]


def _weeks_across(table: Table) -> list[Column]:
    found = [c for c in table.columns if year_and_number(c.name) or looks_like_date(c.name)]
    numbers = {column.name for column in found if column.name.isdecimal() and len(column.name) <= 2}
    if not found or columns_for(table, "date") or 0 < len(numbers) <= 12:  # 1 to 12 may be months.
        return []
    return found + [column for column in table.columns if NO_WEEK.fullmatch(fold(column.name))]


def _is_year(text: str) -> bool:
    return re.fullmatch(r"[12]\d{3}", digits(text)) is not None


def _melted(table: Table, across: Sequence[Column], heading: str, value_name: str) -> Table:
    kept = list(dict.fromkeys(c for role in _KEPT_ROLES for c in columns_for(table, role) if c not in across))
    # Beside the months, "Ano" may head the year's mean.
    kept = [c for c in kept if c not in columns_for(table, "year") or c.mostly(_is_year)]
    first = table.columns[0]
    if first not in (*kept, *across) and not columns_for(table, "name"):
        kept.append(replace(first, name="year" if first.mostly(_is_year) else "place"))
    lines = np.tile(first.lines, len(across))
    repeated = (replace(column, codes=np.tile(column.codes, len(across)), lines=lines) for column in kept)
    headings = np.repeat(np.arange(len(across)), len(table))
    return replace(
        table,
        columns=(
            *repeated,
            Column(heading, [column.name for column in across], headings, lines, first.where),
            Column.of(
                value_name, np.concatenate([column.cells for column in across]).tolist(), lines, first.where
            ),
        ),
    )
