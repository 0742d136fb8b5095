"""What DATASUS's TabNet means by its titles, dashes and omissions."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

import numpy as np
from numpy.typing import NDArray

from aedyn.inputs.names import fold
from aedyn.inputs.places import WHOLE_STATE, Place
from aedyn.inputs.table import Table
from aedyn.inputs.times import stated_years
from aedyn.inputs.weeks import epiweek_of
from aedyn.notes import Note

_PLACE_FILTER = r"munic|capital|uf\b|regi|microrreg|macrorreg"


def dash_as_zero(text: str) -> str:
    return "0" if text in ("-", "–", "—") else text


def place_in_title(table: Table) -> Place:
    """The place that the table was filtered to, or else all that its base covers."""
    filters = _place_filters(table)
    if filters:
        value = filters[0]
        return Place(value) if len(re.findall(r"\d{6}", value)) > 1 else Place.parse(value)
    scope = (
        re.search(r"Agravos de Notifica\S+ - (.+)", table.above[0], re.IGNORECASE) if table.above else None
    )
    if not scope or "sinan" in fold(scope[1]):
        return Place()
    return Place("Brasil" if fold(scope[1]) == "brasil" else scope[1] + WHOLE_STATE)


def lists_every_place(table: Table) -> bool:
    """Not if it was filtered by place, or was cut off before its total."""
    return not _place_filters(table) and any(line.lower().startswith("total") for line in table.below)


def _place_filters(table: Table) -> list[str]:
    """Narrowest first."""
    pairs = [
        (fold(name), value.strip(" ;")) for name, _, value in (line.partition(":") for line in table.above)
    ]
    found = [(name, value) for name, value in pairs if value and re.match(_PLACE_FILTER, name)]
    return [value for name, value in sorted(found, key=lambda pair: not pair[0].startswith("munic"))]


def covered_weeks(table: Table, starts: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    """The weeks that the table speaks for. It omits empty weeks, and shows dashes for those to come."""
    listed = np.unique(starts[~np.isnat(starts)])
    if not len(listed):
        return listed
    weeks = np.arange(listed[0], listed[-1] + 1, 7)
    filtered = any(re.match(r"(semana|m ?e?s)\b", fold(line)) for line in table.above if ":" in line)
    weeks = listed if filtered else weeks
    years = epiweek_of(weeks) // 100
    in_period = np.isin(years, stated_years(table) or epiweek_of(listed) // 100)
    weeks, years = weeks[in_period], years[in_period]
    updated = _updated(table)
    return weeks[
        weeks <= np.array([updated.get(year, date.today()) for year in years], dtype="datetime64[D]")
    ]


def extracted(table: Table, weeks: NDArray[np.datetime64]) -> NDArray[np.float64]:
    """When each week's count was last revised, in days since 1970, or NaN if the footnotes do not say."""
    updated = {year: (day - date(1970, 1, 1)).days for year, day in _updated(table).items()}
    return np.array([updated.get(year, np.nan) for year in epiweek_of(weeks) // 100], dtype=float)


def _updated(table: Table) -> dict[int, date]:
    """When each year's data were taken, from footnotes such as "Dados de 2025 atualizados em 19/05/2025"."""
    found = {}
    for year, day, month, when in re.findall(
        r"(?i)dados de (\d{4}) atualizados em (\d\d)/(\d\d)/(\d{4})", " ".join(table.below)
    ):
        with suppress(ValueError):
            found[int(year)] = date(int(when), int(month), int(day))
    return found


def notes_on_basis(table: Table) -> Iterator[Note]:
    """Incidence wants cases by where people live."""
    labels = fold(" ".join([table.columns[0].name, *table.above[1:]]))
    if re.search(r"(munic ?i?pio|uf) (de )?infec", labels):
        yield Note(
            "by_place_of_infection",
            "{file} counts cases by place of infection, which is often not recorded, so its counts run low. "
            "Counts by place of residence are better.",
            file=table.source,
        )
    elif re.search(r"(munic ?i?pio|uf) (de )?notifica", labels):
        yield Note(
            "by_place_of_notification",
            "{file} counts cases by place of notification, so a town with a hospital gains its neighbours' "
            "cases. Counts by place of residence are better.",
            file=table.source,
        )
