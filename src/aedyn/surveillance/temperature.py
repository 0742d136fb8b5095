"""The temperature of each week of a case series, which sets its generation interval."""

import numpy as np
import pandas as pd

from aedyn.inputs.series import Cases, Weather
from aedyn.notes import Note
from aedyn.surveillance.generation import Floats, default_model, transmission_range

ASSUMED_TEMPERATURE = 25.0

_DAYS_FOR_A_WEEK = 4


def weekly_temperatures(cases: Cases, weather: Weather | None) -> tuple[Floats, list[Note]]:
    """From the weather, else the case file, else the usual for the time of year, else 25 °C."""
    weeks = len(cases.table)
    if weather is None and "temperature" not in cases.table:
        return np.full(weeks, ASSUMED_TEMPERATURE), [_assumed(weeks)]

    starts = pd.DatetimeIndex(cases.table["week_start"])
    own = cases.table["temperature"].to_numpy(float) if "temperature" in cases.table else np.nan
    own = pd.Series(own, starts + pd.Timedelta(days=3))
    daily = own[:0] if weather is None else weather.table.set_index("date")["temperature"]
    known = own if weather is None or _is_normals(weather) else _weekly_means(daily, own.index).fillna(own)
    usual = known.fillna(_usual(daily, own.index)).fillna(_usual(own, own.index))

    notes = _outside_transmission(usual.dropna().to_numpy())
    if from_season := int(usual.count() - known.count()):
        notes.append(
            Note(
                "generation_usual_temperature",
                "For {count:week|weeks} with no measured temperature, the generation interval follows the "
                "usual temperature of the time of year.",
                count=from_season,
            )
        )
    if lacking := weeks - int(usual.count()):
        notes.append(_assumed(lacking))
    return usual.fillna(ASSUMED_TEMPERATURE).to_numpy(float), notes


def _is_normals(weather: Weather) -> bool:
    return "basis" in weather.table and bool((weather.table["basis"] == "normal").all())


def _weekly_means(daily: pd.Series, midweeks: pd.DatetimeIndex) -> pd.Series:
    days = midweeks.to_numpy()[:, None] + np.arange(-3, 4).astype("timedelta64[D]")
    by_day = pd.DataFrame(daily.reindex(days.ravel()).to_numpy().reshape(days.shape), midweeks)
    return by_day.mean(axis=1).where(by_day.count(axis=1) >= _DAYS_FOR_A_WEEK)


def _usual(temperatures: pd.Series, days: pd.DatetimeIndex) -> pd.Series:
    """For each day, the mean over all years of the three weeks around its date."""
    by_date = temperatures.groupby(temperatures.index.dayofyear).mean().reindex(range(1, 367))
    three_years = pd.Series(np.tile(by_date.to_numpy(float), 3))
    smooth = three_years.rolling(21, center=True, min_periods=1).mean().to_numpy()
    return pd.Series(smooth[365 + days.dayofyear], days)


def _assumed(weeks: int) -> Note:
    return Note(
        "generation_assumed_temperature",
        "For {count:week|weeks} with no temperature, the generation interval is that at {temperature:g} °C.",
        count=weeks,
        temperature=ASSUMED_TEMPERATURE,
    )


def _outside_transmission(temperatures: Floats) -> list[Note]:
    low, high = transmission_range(default_model())
    outside = int(np.count_nonzero((temperatures < low) | (temperatures > high)))
    note = Note(
        "generation_outside_range",
        "For {count:week|weeks} outside the {low:.0f}–{high:.0f} °C in which the model allows transmission, "
        "the generation interval is that at the nearer of the two.",
        count=outside,
        low=low,
        high=high,
    )
    return [note] if outside else []
