"""Climatological normals: those of Brazil's capitals, and a daily curve through twelve monthly means."""

import csv
import re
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
    """The capital with this name (its state may follow) or this IBGE code of 6 or 7 digits, if there is one."""
    wanted = fold(str(place))
    for capital in capitals():
        names = (capital.name, f"{capital.name} {capital.state}", capital.code, capital.code[:6])
        if wanted in map(fold, names):
            return capital
    return None


def capital_normals(place: str | int) -> Normals:
    """The normals of a state capital of Brazil, by name or IBGE code."""
    if capital := find_capital(place):
        return capital
    nearest = [] if re.fullmatch(r"\d+", str(place)) else nearest_names(str(place), _names())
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
    identity = np.eye(365)
    curvature = np.roll(identity, 1, axis=0) - 2 * identity + np.roll(identity, -1, axis=0)
    averaging = np.repeat(np.eye(12) / DAYS_IN_MONTH, DAYS_IN_MONTH, axis=1)
    system = np.block([[curvature @ curvature, averaging.T], [averaging, np.zeros((12, 12))]])
    return np.linalg.solve(system, np.eye(377)[:, 365:])[:365].T
