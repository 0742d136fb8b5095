"""Cori's estimator: a window's cases over the earlier cases that could have infected them."""

from dataclasses import dataclass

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
_RUN_OF_ZEROS = 3

# The most of a window's generation interval that may fall on such weeks.
_MOST_BEFORE_START = _MOST_ON_ZEROS = 0.5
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
        return np.convolve(weekly, np.ones(self.window))[: weekly.size]

    def infectors(self, weekly: Floats | Flags, history: Floats | float = 0.0) -> Floats:
        """Earlier weeks, weighted by lag and summed over the window. `history` leads up to the first."""
        weeks, lags = self.weights.shape
        series = np.empty(lags + weeks)
        series[:lags], series[lags:] = history, weekly
        earlier = series[np.arange(lags - 1, lags - 1 + weeks)[:, None] - np.arange(lags)]
        return self.total(np.einsum("tk,tk->t", self.weights, earlier))

    def share_on(self, flags: Flags, before_start: bool = False) -> Floats:
        """The share of each window's generation interval that falls on the flagged weeks."""
        return self.infectors(flags, before_start) / self.window


def estimate_weeks(counts: Counts, renewal: Renewal, noise: Noise | None) -> Estimates:
    """Without `noise`, the interval is Cori's Poisson one. With it the mean is the same, the rest wider."""
    cases = bridged(np.where(counts.unreported, np.nan, counts.cases))
    infectors, unseen = _infectors(cases, renewal)
    window_cases = renewal.total(cases)
    withheld = _reasons(counts, renewal, window_cases, infectors)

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
    reported = renewal.total(np.nan_to_num(counts.cases))
    return Estimates(mean, lower, upper, gammaincc(shape, shape / mean), reported, withheld)


def _infectors(cases: Floats, renewal: Renewal) -> tuple[Floats, Floats]:
    """All the infectors, and the part of them that is inferred to precede the series."""
    lags = renewal.weights.shape[1]
    seen, unseen = renewal.infectors(cases), renewal.infectors(np.zeros_like(cases), _history(cases, lags))
    # A week whose own history is complete keeps Cori's value, unless its window would then be inflated.
    unseen *= (np.arange(cases.size) < lags) | (unseen > _NEGLIGIBLE_HISTORY * seen)
    return seen + unseen, unseen


def _history(cases: Floats, lags: int) -> Floats:
    """The weeks before the series, had they grown as its opening weeks do."""
    half = min(_OPENING_WEEKS, cases.size) // 2
    if half == 0:
        return np.zeros(lags)
    early, late = cases[:half].sum(), cases[half : 2 * half].sum()
    growth = min(max(np.log((late + 0.5) / (early + 0.5)) / half, _OPENING_GROWTH[0]), _OPENING_GROWTH[1])
    curve = np.exp(growth * np.arange(-lags, half))
    return early * curve[:lags] / curve[lags:].sum()


def _reasons(counts: Counts, renewal: Renewal, window_cases: Floats, infectors: Floats) -> NDArray[np.str_]:
    """Why each week has no estimate, or "" if it has one. Of several reasons, the last here is given."""
    weeks = np.arange(counts.cases.size)
    missing = np.isnan(counts.cases)
    zeros = np.zeros_like(missing)
    for start, stop in runs(counts.cases == 0):
        zeros[start:stop] = stop - start >= _RUN_OF_ZEROS
    sudden = (infectors < _FEWEST_INFECTORS) | (renewal.share_on(zeros) > _MOST_ON_ZEROS)

    reasons = np.full(weeks.size, "", dtype="U12")
    reasons[sudden] = "sudden_rise"
    reasons[window_cases < FEWEST_CASES] = "few_cases"
    reasons[(window_cases == 0) | _spoiled_by(counts.unreported, renewal)] = "zeros"
    reasons[_spoiled_by(missing, renewal)] = "missing"
    unseen = renewal.share_on(np.zeros_like(missing), before_start=True)
    reasons[(weeks < renewal.window) | (unseen > _MOST_BEFORE_START)] = "start"
    return reasons


def _spoiled_by(gaps: Flags, renewal: Renewal) -> Flags:
    if not gaps.any():
        return gaps
    return (renewal.total(gaps) > 0) | (renewal.share_on(gaps) > _MOST_ON_MISSING)
