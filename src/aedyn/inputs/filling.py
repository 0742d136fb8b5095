"""From the days that were measured to a series with every day in it, each marked with its basis."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from aedyn.inputs.normals import daily_curve
from aedyn.inputs.series import known_monthly_means
from aedyn.notes import Note

LONGEST_INTERPOLATED_GAP = 7
# Best first. The others are filled: the file gave no mean for them.
GIVEN_MEANS = ("day", "week", "month", "normal")


def every_day(measured: pd.DataFrame) -> pd.DataFrame:
    """`measured` has `temperature` and `basis`, and is indexed by date."""
    days = pd.date_range(measured.index.min(), measured.index.max())
    known = measured.reindex(days)
    is_gap = known["temperature"].isna()
    is_short = is_gap & (is_gap.groupby((~is_gap).cumsum()).transform("sum") <= LONGEST_INTERPOLATED_GAP)
    usual = pd.Series(_seasonal(measured, days), index=days)
    temperature = known["temperature"].mask(is_short, known["temperature"].interpolate()).fillna(usual)
    basis = np.select(
        [~is_gap, is_short, temperature.notna()], [known["basis"], "interpolated", "seasonal"], "missing"
    )
    return pd.DataFrame(
        {
            "date": days,
            "temperature": temperature.to_numpy(),
            "filled": ~np.isin(basis, GIVEN_MEANS),
            "basis": basis,
        }
    )


def curve_through(monthly: NDArray[np.float64], days: pd.DatetimeIndex) -> NDArray[np.float64]:
    """The usual temperature on each of `days`, or NaN in a month whose mean is NaN."""
    known = np.flatnonzero(~np.isnan(monthly))
    if not len(known):
        return np.full(len(days), np.nan)
    curve = daily_curve(np.interp(np.arange(12), known, monthly[known], period=12))
    day_of_year = days.day_of_year - 1 - (days.is_leap_year & (days.day_of_year >= 60))
    return np.where(np.isnan(monthly[days.month - 1]), np.nan, curve[day_of_year])


def _seasonal(measured: pd.DataFrame, days: pd.DatetimeIndex) -> NDArray[np.float64]:
    return curve_through(known_monthly_means(measured.index.to_series(), measured["temperature"]), days)


def notes_on_basis(table: pd.DataFrame) -> Iterator[Note]:
    count = table["basis"].value_counts().to_dict()
    if "week" in count:
        yield Note(
            "weekly_temperature", "The temperatures are weekly means: each day takes the mean of its week."
        )
    if "month" in count:
        yield Note(
            "monthly_temperature", "The temperatures are monthly means: each day takes the mean of its month."
        )
    if "normal" in count:
        yield Note(
            "normals_as_weather",
            "The temperatures are monthly normals, drawn as one smooth year. Its dates are only "
            "placeholders.",
        )
    if "min_max" in count:
        yield Note(
            "temperature_from_extremes",
            "The midpoint of the minimum and the maximum stands in for the mean on {count:day|days}. At "
            "INMET stations it runs 0.6 to 1.1 °C too high.",
            count=count["min_max"],
        )
    if "interpolated" in count:
        yield Note(
            "temperature_interpolated",
            "Temperature was interpolated for {count:day|days}, in gaps of up to a week.",
            count=count["interpolated"],
        )
    if "seasonal" in count:
        yield Note(
            "temperature_seasonal",
            "The place's own seasonal mean fills {count:day|days} ({share:.1%} of the record), in longer "
            "gaps.",
            count=count["seasonal"],
            share=count["seasonal"] / len(table),
        )
    if "missing" in count:
        yield Note(
            "temperature_missing",
            "Temperature is left blank on {count:day|days}, in months with too few measurements: "
            "{months:month}.",
            count=count["missing"],
            months=tuple(sorted(set(table["date"][table["basis"] == "missing"].dt.month))),
        )
