"""All that is known of one place, settled once for `assess` and `plan`."""

import calendar
from dataclasses import dataclass, replace
from datetime import date, timedelta
from numbers import Real
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from aedyn.errors import InputError
from aedyn.inputs.names import fold
from aedyn.inputs.normals import Normals, capital_normals, find_capital
from aedyn.inputs.options import as_date
from aedyn.inputs.series import Cases, Weather
from aedyn.inputs.weather import weather_from_cases
from aedyn.notes import Note
from aedyn.planning.temperatures import Temperatures, recorded_days

TemperatureSource = Literal["weather", "cases", "normals"]

_STALE_AFTER = timedelta(days=2 * 365)
_YEARS = range(1900, 2101)
_MOST_PEOPLE = 10**10


@dataclass(frozen=True, eq=False)
class City:
    """`weather` is the record in use: the weather file, else the case file's column, else None.

    `normals` is set only where a capital's normals supply some or all of the temperatures. `as_of` is the day
    from which advice is given. `notes` include the readers'.
    """

    name: str | None
    temperatures: Temperatures
    temperature_source: TemperatureSource
    weather: Weather | None
    normals: Normals | None
    cases: Cases | None
    population: int | None
    as_of: date
    notes: tuple[Note, ...]

    @property
    def monthly_means(self) -> NDArray[np.float64]:
        return self.temperatures.monthly_means

    @property
    def usual_year(self) -> NDArray[np.float64]:
        return self.temperatures.usual_year


def resolve_city(
    place: str | None = None,
    weather: Weather | None = None,
    cases: Cases | None = None,
    population: int | None = None,
    as_of: date | str | None = None,
) -> City:
    """Nothing dated after `as_of` is kept. Without it, advice is given from today."""
    _check_given(place, weather, cases)
    day = _day(as_of)
    if as_of is not None:
        weather, cases = _weather_until(weather, day), _cases_until(cases, day)
    from_cases = weather_from_cases(cases) if cases else None
    record = weather or from_cases
    capital = _capital(place, cases, weather)
    temperatures = _temperatures(record, from_cases if weather else None, capital)
    _check_whole_year(temperatures, record, place)
    from_normals = Temperatures(temperatures.days, temperatures.reserve).lacking_months
    normals = capital if from_normals and not (record and record.is_normals) else None
    return City(
        name=_name(place, cases, weather, capital),
        temperatures=temperatures,
        temperature_source="weather" if weather else "cases" if from_cases else "normals",
        weather=record,
        normals=normals,
        cases=cases,
        population=_population(population, cases),
        as_of=day,
        notes=(
            *(record.notes if record else ()),
            *(cases.notes if cases else ()),
            *_month_notes(temperatures, normals, from_normals),
            *(_case_notes(cases, record, day) if cases else ()),
        ),
    )


def _check_given(place: str | None, weather: object, cases: object) -> None:
    for name, given, kind in (("weather", weather, Weather), ("cases", cases, Cases)):
        if given is not None and not isinstance(given, kind):
            raise InputError(f"{name} is a {type(given).__name__}. Read it first, with aedyn.read_{name}.")
    if not place and weather is None and cases is None:
        raise InputError('Name a state capital, such as "Belo Horizonte", or give --weather or --cases.')


def _day(as_of: date | str | None) -> date:
    day = as_date(as_of) or date.today()
    if day.year not in _YEARS:
        raise InputError(f"as_of is {as_of}. Give a date from {_YEARS[0]} to {_YEARS[-1]}.")
    return day


def _weather_until(weather: Weather | None, day: date) -> Weather | None:
    if weather is None or weather.is_normals:
        return weather
    return replace(weather, table=_until(weather.table, "date", day, "temperatures"))


def _cases_until(cases: Cases | None, day: date) -> Cases | None:
    """A week counts only if it has ended."""
    return cases and replace(cases, table=_until(cases.table, "week_start", day - timedelta(days=6), "cases"))


def _until(table: pd.DataFrame, column: str, day: date, what: str) -> pd.DataFrame:
    kept = table[table[column] <= pd.Timestamp(day)]
    if kept.empty:
        raise InputError(f"The {what} start on {table[column].iloc[0]:%Y-%m-%d}. Give a later --as-of.")
    return kept


def _capital(place: str | None, cases: Cases | None, weather: Weather | None) -> Normals | None:
    """The file's code outranks its name: there are towns called Belém and Palmas far from those capitals."""
    if cases and cases.code:
        renamed = place and cases.name and fold(place) != fold(cases.name)
        names = [cases.code, place if renamed or not cases.name else None]
    else:
        names = [place, cases.name if cases else None, weather.name if weather else None]
    return next(filter(None, (find_capital(name) for name in names if name)), None)


def _name(
    place: str | None, cases: Cases | None, weather: Weather | None, capital: Normals | None
) -> str | None:
    names = (
        cases and cases.name,
        capital and capital.name,
        place,
        weather and weather.name,
        cases and cases.code,
    )
    return next((name for name in names if name), None)


def _temperatures(record: Weather | None, reserve: Weather | None, capital: Normals | None) -> Temperatures:
    if record and record.is_normals:
        return Temperatures(normals=tuple(record.monthly_means()))
    temperatures = Temperatures(recorded_days(record), recorded_days(reserve))
    return replace(temperatures, normals=capital.temperatures) if capital else temperatures


def _check_whole_year(temperatures: Temperatures, record: Weather | None, place: str | None) -> None:
    if not (lacking := temperatures.lacking_months):
        return
    if record:
        origin = ", ".join(record.sources) or "the weather"
        months = ", ".join(calendar.month_name[month] for month in lacking)
        raise InputError(
            f"A yearly result needs temperatures for every month, and {origin} lacks {months}. "
            "Give a longer record with --weather, or name the place if it is a state capital."
        )
    if place:
        capital_normals(place)  # Refuses, with the nearest names.
    raise InputError(
        "The case file has no temperatures, and is not that of a state capital as far as it says. "
        "Give temperatures with --weather FILE, or name the capital."
    )


def _population(given: int | None, cases: Cases | None) -> int | None:
    if given is None:
        return cases.population if cases else None
    if not (isinstance(given, Real) and 1 <= given <= _MOST_PEOPLE):
        raise InputError(f"population is {given!r}; it must be the number of people, such as 250000.")
    return round(given)


def _month_notes(
    temperatures: Temperatures, normals: Normals | None, from_normals: tuple[int, ...]
) -> list[Note]:
    notes = []
    lacking = Temperatures(temperatures.days).lacking_months
    if from_cases := tuple(month for month in lacking if month not in from_normals):
        notes.append(
            Note(
                "months_from_case_file",
                "The weather has too few days in {months:month}, so the case file's temperatures stand in.",
                months=from_cases,
            )
        )
    if normals and len(temperatures.days):
        notes.append(
            Note(
                "months_from_normals",
                "The temperatures have too few days in {months:month}, so the normals of {place} stand in.",
                months=from_normals,
                place=normals.name,
            )
        )
    return notes


def _case_notes(cases: Cases, record: Weather | None, day: date) -> list[Note]:
    notes = []
    first, last = (week.date() for week in cases.table["week_start"].iloc[[0, -1]])
    days = pd.date_range(first, last)
    if record is None or record.is_normals:
        notes.append(
            Note(
                "normals_stand_in",
                "No temperatures of the cases' own years were given, so the season fit uses the normals.",
            )
        )
    elif (unrecorded := int((~days.isin(record.table["date"])).sum())) > 7:
        notes.append(
            Note(
                "usual_year_stands_in",
                "The cases span {total:,} days, and {days:,} lie outside any record of temperature: "
                "the usual year stands in for those.",
                days=unrecorded,
                total=len(days),
            )
        )
    if day - last > _STALE_AFTER:
        notes.append(
            Note(
                "cases_ended_long_ago",
                "The cases end on {last}, long before {as_of}. The usual season may have moved since.",
                last=last,
                as_of=day,
            )
        )
    return notes
