"""A temperature for any date: the recorded one where there is one, else that of the usual year."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from aedyn.inputs.normals import daily_curve
from aedyn.inputs.series import Weather, known_monthly_means


def recorded_days(weather: Weather | None = None) -> pd.Series:
    """The measured temperatures by date. Filled days are left out, because they borrow from later ones."""
    if weather is None:
        return pd.Series([], index=pd.DatetimeIndex([]), dtype=float)
    return weather.measured.set_index("date")["temperature"].dropna()


@dataclass(frozen=True, eq=False)
class Temperatures:
    """`days` holds °C by date. A month that they lack takes its mean from `reserve`, else from `normals`."""

    days: pd.Series = field(default_factory=recorded_days)
    reserve: pd.Series = field(default_factory=recorded_days)
    normals: tuple[float, ...] = (np.nan,) * 12

    @cached_property
    def monthly_means(self) -> NDArray[np.float64]:
        """NaN for a month that no source has."""
        means = np.array(self.normals)
        for days in (self.reserve, self.days):
            known = known_monthly_means(days.index.to_series(), days)
            means = np.where(np.isnan(known), means, known)
        return means

    @property
    def lacking_months(self) -> tuple[int, ...]:
        return tuple((np.flatnonzero(np.isnan(self.monthly_means)) + 1).tolist())

    @cached_property
    def usual_year(self) -> NDArray[np.float64]:
        return daily_curve(self.monthly_means)

    def on(self, dates: ArrayLike) -> NDArray[np.float64]:
        days = pd.DatetimeIndex(np.ravel(dates))
        usual = self.usual_year[np.minimum(days.day_of_year, 365) - 1]
        recorded = self._bridged.reindex(days).to_numpy()
        return np.where(np.isnan(recorded), usual, recorded).reshape(np.shape(dates))

    def before(self, day: date) -> Temperatures:
        """What was known before that day."""
        end = pd.Timestamp(day)
        return replace(
            self, days=self.days[self.days.index < end], reserve=self.reserve[self.reserve.index < end]
        )

    @cached_property
    def _bridged(self) -> pd.Series:
        """Every day of the record, with gaps of up to a week interpolated."""
        daily = self.days.asfreq("D")
        gap = daily.isna().groupby(daily.notna().cumsum()).transform("sum")
        return daily.fillna(daily.interpolate().where(gap <= 7))
