"""What the readers give: daily temperature, and weekly cases."""

import calendar
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs.normals import daily_curve
from aedyn.notes import Note

# A calendar month counts as known with this many measured days, over all years.
DAYS_FOR_A_MONTH = 7


@dataclass(frozen=True, eq=False)
class Weather:
    """Daily mean air temperature.

    `table` has a row a day and skips none: `date`, `temperature` (°C) and `filled`, which is true where the
    file gave no mean. The readers add `basis`, which says where each value came from: `day`, `week`, `month`
    or `normal` (the file's mean over that span), `min_max`, `interpolated`, `seasonal`, or `missing` for a
    long gap in a month that was never measured. Only `missing` days have no temperature.
    """

    table: pd.DataFrame
    name: str | None = None
    sources: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def measured(self) -> pd.DataFrame:
        """The days that rest on a measurement: the file's mean, or its minimum and maximum."""
        from_extremes = self.table.get("basis", "") == "min_max"
        return self.table[~self.table["filled"] | from_extremes]

    @property
    def is_normals(self) -> bool:
        """Whether this is twelve monthly normals drawn as one year, whose dates mean nothing."""
        return "basis" in self.table and bool((self.table["basis"] == "normal").any())

    def monthly_means(self) -> NDArray[np.float64]:
        """The mean of the measured days of each calendar month. Refuses if a month is lacking."""
        means = known_monthly_means(self.measured["date"], self.measured["temperature"])
        if lacking := [calendar.month_name[int(month) + 1] for month in np.flatnonzero(np.isnan(means))]:
            raise InputError(
                f"A yearly result needs temperatures for every month, and {self._origin} lacks "
                f"{', '.join(lacking)} (a month needs {DAYS_FOR_A_MONTH} measured days). "
                "Give a longer record, or more files, with --weather."
            )
        return means

    def usual_year(self) -> NDArray[np.float64]:
        """365 daily temperatures, from 1 January: a smooth curve that keeps the monthly means."""
        return daily_curve(self.monthly_means())

    def daily_temperatures(self) -> NDArray[np.float64]:
        """Every day's temperature, to drive a model. Refuses if a gap could not be filled."""
        blank = self.table["date"][self.table["temperature"].isna()]
        if len(blank):
            raise InputError(
                f"{self._origin} has no temperature on {len(blank):,} days from {blank.iloc[0]:%Y-%m-%d} to "
                f"{blank.iloc[-1]:%Y-%m-%d}, and no other year to fill them from. Give a fuller record."
            )
        return self.table["temperature"].to_numpy(dtype=float)

    @property
    def _origin(self) -> str:
        return ", ".join(self.sources) or "the weather"


@dataclass(frozen=True, eq=False)
class Cases:
    """Weekly cases of one place.

    `table` has a row a week, oldest first, and skips none: `week_start`, `epiweek` (YYYYWW) and `cases`
    (whole numbers held as floats, NaN where missing). Where the file has them, `nowcast`, `nowcast_lower`,
    `nowcast_upper` and `temperature` (°C) follow. `code` is IBGE's, of 6 or 7 digits as the file has it.
    """

    table: pd.DataFrame
    name: str | None = None
    code: str | None = None
    population: int | None = None
    sources: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()


def known_monthly_means(dates: pd.Series, temperatures: pd.Series) -> NDArray[np.float64]:
    """Twelve means, with NaN for a month that has too few days."""
    by_month = temperatures.groupby(dates.dt.month.to_numpy())
    means = by_month.mean().where(by_month.count() >= DAYS_FOR_A_MONTH)
    return means.reindex(range(1, 13)).to_numpy(dtype=float)
