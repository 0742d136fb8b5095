"""Temperatures: their unit, the codes that stand for a missing one, and the values that cannot be."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs.layouts import PLAIN, column_for, columns_named, layout_of, no_such_column, unit_in
from aedyn.inputs.numbers import measurements
from aedyn.inputs.options import ReadOptions
from aedyn.inputs.table import Column, Rows, Table

LOWEST, HIGHEST = -70.0, 52.0
_MISSING_CODES = (-99, -99.9, -99.99, -999, -999.9, -9999, -9999.9, 999, 999.9, 9999, 9999.9)
_TO_CELSIUS = {"C": (0, 1), "F": (32, 5 / 9), "K": (273.15, 1)}
_OTHER_QUANTITY = re.compile(
    r"(?i)\b(precipita\w+|chuva|rainfall|umidade|humidity|press[ãa]o|insola\w+|evapo\w+|orvalho|dew ?point"
    r"|bulbo [úu]mido|vento|nebulosidade|m[áa]xim\w+|m[íi]nim\w+)"
)
_UNIT_NAMES = {"C": "°C", "F": "°F", "K": "kelvin"}


def mean_column(table: Table, options: ReadOptions) -> Column | None:
    if named := columns_named(table, options.temperature_column):
        return named[0]
    if options.temperature_column and (layout_of(table) is PLAIN or "cases" not in layout_of(table).holds):
        raise no_such_column(table, options.temperature_column, "--temperature-column")
    return column_for(table, "temperature", "--temperature-column")


def celsius(table: Table, column: Column, rows: Rows, options: ReadOptions) -> NDArray[np.float64]:
    """The column in °C, NaN where missing. Refuses if many values cannot be air temperatures."""
    raw = measurements(column).at(rows)
    stated = unit_in(column.name) or layout_of(table).unit or _unit_in_title(table)
    unit = stated or options.unit or "C"
    raw = np.where(np.isin(raw, _MISSING_CODES) | ((raw == 0) & (unit != "C")), np.nan, raw)
    offset, scale = _TO_CELSIUS[unit]
    values = (raw - offset) * scale
    known = ~np.isnan(values) & (raw != 0)
    outside = known & ((values < LOWEST) | (values > HIGHEST))
    if known.any() and (
        outside.sum() > max(1, 0.05 * known.sum()) or not LOWEST < np.median(values[known]) < 42
    ):
        worst = int(np.nanargmax(np.abs(values - 15)))
        row = int(np.arange(len(table))[rows][worst])
        raise column.fault(row, _wrong_unit(float(np.median(raw[known])), unit, bool(stated)))
    return values


def _unit_in_title(table: Table) -> str | None:
    found = re.search(r"(?i)[°º] ?[CF]\b|celsius|fahrenheit|kelvin", " ".join(table.above))
    return unit_in(found[0]) if found else None


def _wrong_unit(median: float, unit: str, is_stated: bool) -> str:
    problem = (
        f"cannot be an air temperature in {_UNIT_NAMES[unit]}, and the usual value here is {median:.4g}."
    )
    likely = "K" if 230 < median < 320 else "F" if 25 < median < 110 and unit != "F" else None
    if likely is None or likely == unit:
        return f"{problem} If this is the wrong column, name the right one with --temperature-column."
    remedy = "correct the unit in the header" if is_stated else f"give --unit {likely}"
    name = "Fahrenheit (°F)" if likely == "F" else "kelvin"
    tenths = " If they are tenths of a degree, divide them by ten." if likely == "K" else ""
    return f"{problem} The values look like {name}: if so, {remedy}.{tenths}"


def implausible(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """In a series in order of time: values out of range, zeros that stand for missing, and wild jumps."""
    outside = (values < LOWEST) | (values > HIGHEST)
    sound = pd.Series(np.where(outside | (values == 0), np.nan, values))
    around = sound.rolling(15, center=True, min_periods=1).median().ffill().bfill().to_numpy()
    return outside | ((values == 0) & ~(around <= 10)) | ((around > 15) & (np.abs(values - around) > 20))


def refuse_other_quantity(table: Table) -> None:
    """A table of months across does not name its quantity in a column, so its title must not name another."""
    other = _OTHER_QUANTITY.search(" ".join(table.above))
    if other and layout_of(table) is PLAIN:
        raise InputError(
            f"{table.source} is not a table of mean air temperature: its title says {other[0]!r}. INMET "
            "calls the right one Temperatura Média Compensada."
        )
    element = next((column for column in table.columns if column.name.lower() == "elem"), None)
    for text in element.filled_texts if element else ():
        if element and not re.fullmatch(r"0*5([.,]0)?", text):
            raise element.fault(
                element.row_of(text), "is not the WMO's code for mean temperature, which is 005."
            )
