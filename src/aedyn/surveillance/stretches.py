"""Where a series' epidemics lie, and over which weeks each of them grew exponentially."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from aedyn.surveillance.counts import bridged
from aedyn.surveillance.generation import Floats

# An epidemic multiplies the smoothed weekly cases by this much, up to at least so many.
_RISE = 4
_LOWEST_PEAK = 20

_FEWEST_WEEKS, _MOST_WEEKS = 5, 40
_LOWEST_WEEK = 3
_LEAST_GROWTH = 2

# Growth slows well before the peak, often by less than noise lets a test see. So the stretch is sought
# below the first of these shares of the peak that leaves one.
_CEILINGS = (1 / 3, 2 / 3, 1)


@dataclass(frozen=True)
class Epidemic:
    """Positions in the series. `weeks` runs from trough to trough; `stretch` is empty if none was found."""

    weeks: range
    peak: int
    stretch: range
    ongoing: bool


def find_epidemics(cases: Floats, overdispersion: float) -> list[Epidemic]:
    """Weeks that are NaN are left out of every fit."""
    known = np.flatnonzero(~np.isnan(cases))
    if known.size < _FEWEST_WEEKS:
        return []
    cases = cases[: known[-1] + 1]
    level = _smoothed(bridged(cases))
    turns = _turning_points(np.log(level + 1))
    epidemics = []
    for trough, top, end in zip(turns[::2], turns[1::2], [*turns[2::2], cases.size], strict=False):
        if level[top] >= _LOWEST_PEAK:
            rising = top >= cases.size - 2
            ceilings = (np.inf,) if rising else level[top] * np.array(_CEILINGS)
            found = (_stretch(cases, level, _below(level, trough, top, c), overdispersion) for c in ceilings)
            peak = trough + int(np.nanargmax(cases[trough:end]))
            epidemics.append(Epidemic(range(trough, end), peak, next(filter(None, found), range(0)), rising))
    return epidemics


def _smoothed(cases: Floats) -> Floats:
    """A weighted geometric mean over five weeks, which leaves exponential growth as it is."""
    padded = np.pad(np.log1p(cases), 2, mode="reflect", reflect_type="odd")
    return np.expm1(np.convolve(padded, np.array([1, 2, 3, 2, 1]) / 9, mode="valid")).clip(0)


def _turning_points(level: Floats) -> list[int]:
    """Troughs and peaks in turn, from a trough, each a large rise or fall away from the one before."""
    turns, direction = [0], -1
    for week, height in enumerate(level):
        change = direction * (height - level[turns[-1]])
        if change > 0 or (change == 0 and direction < 0):
            turns[-1] = week
        elif -change >= np.log(_RISE):
            turns.append(week)
            direction = -direction
    return turns


def _below(level: Floats, trough: int, top: int, ceiling: float) -> range:
    """The weeks of a rise from when it has enough cases for good, until it last lies under the ceiling."""
    weeks = np.arange(trough, top + 1)
    last = weeks[level[weeks] <= ceiling].max(initial=trough)
    sparse = weeks[(level[weeks] < _LOWEST_WEEK) & (weeks <= last)]
    return range(max(sparse.max(initial=trough - 1) + 1, last + 1 - _MOST_WEEKS), last + 1)


def _stretch(cases: Floats, level: Floats, weeks: range, overdispersion: float) -> range:
    """Of the runs of these weeks whose logarithm is straight within the noise, the one that grows most."""
    first, last = np.triu_indices(len(weeks), _FEWEST_WEEKS - 1)
    time, known = np.arange(len(weeks)), ~np.isnan(cases[weeks])
    inside = (time >= first[:, None]) & (time <= last[:, None]) & known
    whole = inside.sum(axis=1) >= np.maximum(_FEWEST_WEEKS, 0.75 * (last - first + 1))
    whole &= known[first] & known[last]
    if not whole.any():
        return range(0)
    first, last, inside = first[whole], last[whole], inside[whole]

    logs = np.log(np.nan_to_num(cases[weeks]) + 0.5)
    weights = inside / (1 / level[weeks] + overdispersion)
    line, line_misfit = _polynomials(logs, weights, terms=2)
    _, curve_misfit = _polynomials(logs, weights, terms=3)
    straight = (line_misfit <= chdtri(inside.sum(axis=1) - 2, 0.01)) & (
        line_misfit - curve_misfit <= chdtri(1, 0.05)
    )
    growth = np.where(straight, line[:, 0] * (last - first), 0)
    best = growth.argmax()
    return weeks[first[best] : last[best] + 1] if growth[best] >= np.log(_LEAST_GROWTH) else range(0)


def _polynomials(values: Floats, weights: Floats, terms: int) -> tuple[Floats, Floats]:
    """For each row of weights, the least-squares coefficients, highest first, and the sum of squares."""
    design = np.vander(np.arange(values.size) - values.size / 2, terms)
    normal = np.einsum("rt,ti,tj->rij", weights, design, design)
    coefficients = np.linalg.solve(normal, (weights * values @ design)[..., None])[..., 0]
    return coefficients, np.sum(weights * (values - coefficients @ design.T) ** 2, axis=1)
