"""Climatological normals: those of Brazil's capitals, and a daily curve through twelve monthly means."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aedyn.errors import InputError
from aedyn.inputs.names import fold, nearest_names

DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@dataclass(frozen=True)
class Normals:
    """INMET's mean temperature (°C) in each month at a city's station. `code` is IBGE's, of 7 digits."""

    name: str
    state: str
    code: str
    station: str
    period: str
    temperatures: tuple[float, ...]

    def monthly_means(self) -> NDArray[np.float64]:
        return np.array(self.temperatures)

    def usual_year(self) -> NDArray[np.float64]:
        return daily_curve(self.temperatures)


@cache
def capitals() -> tuple[Normals, ...]:
    lines = files("aedyn.inputs").joinpath("capitals.csv").read_text(encoding="utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return tuple(
        Normals(name, state, code, station, period, tuple(map(float, months)))
        for name, state, code, station, period, *months in rows
    )


def find_capital(place: str | int) -> Normals | None:
    """The capital with this name (its state may follow) or IBGE code of 6 or 7 digits, if there is one."""
    return _capitals_by_spelling().get(fold(str(place)))


@cache
def _capitals_by_spelling() -> dict[str, Normals]:
    return {
        fold(spelling): capital
        for capital in capitals()
        for spelling in (capital.name, f"{capital.name} {capital.state}", capital.code, capital.code[:6])
    }


def capital_normals(place: str | int) -> Normals:
    """The normals of a state capital of Brazil, by name or IBGE code."""
    if capital := find_capital(place):
        return capital
    nearest = [] if str(place).isdecimal() else nearest_names(str(place), _names())
    hint = (
        f"Did you mean {' or '.join(map(repr, nearest))}?" if nearest else f"They are: {', '.join(_names())}."
    )
    raise InputError(
        f"{str(place)!r} is not one of the 27 capitals whose normals come with aedyn. {hint} "
        "For any other place, give its temperatures with --weather FILE."
    )


def _names() -> list[str]:
    return sorted((capital.name for capital in capitals()), key=fold)


def daily_curve(monthly: ArrayLike) -> NDArray[np.float64]:
    """The smoothest periodic 365 days that keep twelve monthly means, which lie along the last axis."""
    means = np.asarray(monthly, dtype=float)
    if means.shape[-1:] != (12,):
        raise InputError(f"A year needs twelve monthly means, and these have the shape {means.shape}.")
    return means @ _curve_of_each_month()


@cache
def _curve_of_each_month() -> NDArray[np.float64]:
    """Minimises the squared second differences round the year, subject to the monthly means."""
    # Round the year, second differences are diagonal in Fourier terms, which leaves 13 unknowns: a level,
    # and for each month a weight on its response.
    months = np.repeat(np.eye(12) / DAYS_IN_MONTH, DAYS_IN_MONTH, axis=1)
    roughness = (2 - 2 * np.cos(2 * np.pi * np.arange(1, 183) / 365)) ** 2
    responses = np.fft.irfft(np.fft.rfft(months) * np.r_[0, roughness[0] / roughness], 365)
    shapes = np.vstack([responses, np.ones(365)])
    system = np.vstack([months @ shapes.T, np.r_[np.ones(12), 0]])
    return np.linalg.solve(system, np.eye(13, 12)).T @ shapes
