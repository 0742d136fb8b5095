"""Cori's estimator: a window's cases over the earlier cases that could have infected them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincc, gammaincinv

from aedyn.surveillance.counts import Counts, Flags, bridged, runs
from aedyn.surveillance.generation import Floats
from aedyn.surveillance.noise import Noise

# A gamma prior of mean 1 and standard deviation 1.
_PRIOR_SHAPE = _PRIOR_RATE = 1.0

# Under 12 cases, even the Poisson estimate has a standard deviation of 30% or more (Cori and others 2013).
FEWEST_CASES = 12
_FEWEST_INFECTORS = 5

# Reporting may have just begun after a run of zeros, or where cases leap to this many times the last
# three weeks' most. Rt is withheld while the cases that it would have missed could change it by a tenth.
_RUN_OF_ZEROS = 3
_LEAP = 6
_MOST_MISSED = 0.1

# The most of a window's generation interval that may fall on such weeks.
_MOST_BEFORE_START = 0.5
_MOST_ON_MISSING = 0.25

_OPENING_WEEKS = 6
_OPENING_GROWTH = (-0.3, 1.5)
_NEGLIGIBLE_HISTORY = 0.03
_ERROR_OF_HISTORY = 0.3


@dataclass(frozen=True, eq=False)
class Estimates:
    """A value a week, for the window that ends in it. Where `withheld` gives a reason, Rt is NaN."""

    mean: Floats
    lower: Floats
    upper: Floats
    p_above_1: Floats
    window_cases: Floats
    withheld: NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Renewal:
    """The renewal equation's sums. `weights` has a row for each week and a column for each lag."""

    weights: Floats
    window: int

    def total(self, weekly: Floats | Flags) -> Floats:
        """The sum over the window that ends in each week."""
        return np.correlate(weekly, np.ones(self.window), "full")[: weekly.size]

    def infectors(self, weekly: Floats | Flags, history: Floats | float = 0.0) -> Floats:
        """Earlier weeks, weighted by lag and summed over the window. `history` leads up to the first."""
        weeks, lags = self.weights.shape
        series = np.empty(lags + weeks)
        series[:lags], series[lags:] = history, weekly
        return self.total(np.vecdot(self.weights, series[_earlier(weeks, lags)]))

    def share_on(self, flags: Flags, before_start: bool = False) -> Floats:
        """The share of each window's generation interval that falls on the flagged weeks."""
        return self.infectors(flags, before_start) / self.window


@lru_cache(maxsize=4)
def _earlier(weeks: int, lags: int) -> NDArray[np.int64]:
    """For each week and lag, the earlier week's position in a series with `lags` weeks put before it."""
    return np.arange(lags - 1, lags - 1 + weeks)[:, None] - np.arange(lags)


def estimate_weeks(counts: Counts, renewal: Renewal, noise: Noise | None) -> Estimates:
    """Without `noise`, the interval is Cori's Poisson one. With it the mean is the same, the rest wider."""
    cases = bridged(counts.credible)
    infectors, unseen = _infectors(cases, renewal)
    window_cases = renewal.total(cases)
    withheld = _reasons(counts, renewal, cases, infectors)

    shown = withheld == ""
    shape, rate = _PRIOR_SHAPE + window_cases, _PRIOR_RATE + infectors
    mean = np.where(shown, shape / rate, np.nan)
    if noise:
        from_counts = noise.allowance * noise.overdispersion * renewal.total(cases**2)
        # A nowcast that is too high in one week is too high in the next, so its errors add up.
        from_nowcast = renewal.total(counts.nowcast_sd) ** 2
        relative_variance = (shape + from_counts + from_nowcast) / shape**2
        shape = 1 / (relative_variance + (_ERROR_OF_HISTORY * unseen / rate) ** 2)
    shape = np.where(shown, shape, np.nan)
    lower, upper = gammaincinv(shape, [[0.025], [0.975]]) * mean / shape
    reported = renewal.total(np.fmax(counts.cases, 0))
    return Estimates(mean, lower, upper, gammaincc(shape, shape / mean), reported, withheld)


def _infectors(cases: Floats, renewal: Renewal) -> tuple[Floats, Floats]:
    """All the infectors, and the part of them that is inferred to precede the series."""
    lags = renewal.weights.shape[1]
    seen, unseen = renewal.infectors(cases), renewal.infectors(np.zeros(cases.size), _history(cases, lags))
    # A week whose own history is complete keeps Cori's value, unless its window would then be inflated.
    unseen *= (np.arange(cases.size) < lags) | (unseen > _NEGLIGIBLE_HISTORY * seen)
    return seen + unseen, unseen


def _history(cases: Floats, lags: int) -> Floats:
    """The weeks before the series, had they grown as its opening weeks do."""
    half = min(_OPENING_WEEKS, cases.size) // 2
    if half == 0:
        return np.full(lags, cases[0])
    early, late = cases[:half].sum(), cases[half : 2 * half].sum()
    growth = min(max(np.log((late + 0.5) / (early + 0.5)) / half, _OPENING_GROWTH[0]), _OPENING_GROWTH[1])
    curve = np.exp(growth * np.arange(-lags, half))
    return early * curve[:lags] / curve[lags:].sum()


def _reasons(counts: Counts, renewal: Renewal, cases: Floats, infectors: Floats) -> NDArray[np.str_]:
    """Why each week has no estimate, or "" if it has one. Of several reasons, the last here is given."""
    weeks = np.arange(counts.cases.size)
    missing, window_cases = np.isnan(counts.cases), renewal.total(cases)
    sudden = (infectors < _FEWEST_INFECTORS) | (_missed(cases, renewal) > _MOST_MISSED * infectors)

    reasons = np.full(weeks.size, "", dtype="U12")
    reasons[sudden] = "sudden_rise"
    reasons[window_cases < FEWEST_CASES] = "few_cases"
    reasons[(window_cases == 0) | _spoiled_by(counts.unreported, renewal)] = "zeros"
    reasons[_spoiled_by(missing, renewal)] = "missing"
    unseen = renewal.share_on(np.zeros(cases.size, dtype=bool), before_start=True)
    reasons[(weeks < renewal.window) | (unseen > _MOST_BEFORE_START)] = "start"
    return reasons


def _missed(cases: Floats, renewal: Renewal) -> Floats:
    """The infectors that each window lacks if, at each sudden rise, it was only reporting that began."""
    lags, missed = renewal.weights.shape[1], np.zeros(cases.size)
    for start in _sudden_rises(cases):
        history, first = _history(cases[start:], lags).clip(max=cases[start]), max(start - lags, 0)
        lacking = np.zeros(cases.size)
        lacking[first:start] = np.maximum(history[first - start :] - cases[first:start], 0)
        missed[start:] = np.maximum(missed, renewal.infectors(lacking))[start:]
    return missed


def _sudden_rises(cases: Floats) -> list[int]:
    after_zeros = [stop for start, stop in runs(cases == 0) if stop - start >= _RUN_OF_ZEROS]
    most_before = np.maximum(np.maximum(cases[:-3], cases[1:-2]), cases[2:-1])
    leaps = np.flatnonzero(cases[3:] > _LEAP * (most_before + 2)) + 3
    counts = cases.tolist()
    return [week for week in (*after_zeros, *leaps) if sum(counts[week:][:_OPENING_WEEKS]) >= FEWEST_CASES]


def _spoiled_by(gaps: Flags, renewal: Renewal) -> Flags:
    if not gaps.any():
        return gaps
    return (renewal.total(gaps) > 0) | (renewal.share_on(gaps) > _MOST_ON_MISSING)
