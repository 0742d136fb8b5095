"""How much more a series jumps from week to week than Poisson counts would."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from aedyn.surveillance.generation import Floats

# With too few weeks to measure it, a series is taken to be as noisy as a small town's.
ASSUMED_OVERDISPERSION = 0.1

_FEWEST_TRIPLES = 5
_FEWEST_IN_A_TRIPLE = 9
_CANDIDATES = np.concatenate(([1e-12], np.geomspace(1e-5, 4, 23)))

# A bend counts for no more than this many standard deviations, so that a holiday or a backlog cannot
# set the noise of the whole series. _CAPPED_VARIANCE is what that leaves of a standard normal's variance.
_CAP = 2.5
_CAPPED_VARIANCE = (
    1 + 2 * (_CAP**2 - 1) * ndtr(-_CAP) - 2 * _CAP * np.exp(-(_CAP**2) / 2) / np.sqrt(2 * np.pi)
)


@dataclass(frozen=True)
class Noise:
    """A count of mean m has variance m + overdispersion × m², known to so many degrees of freedom."""

    overdispersion: float
    degrees_of_freedom: float
    measured: bool = True

    @property
    def allowance(self) -> float:
        """The factor on a variance that makes a normal 95% interval as wide as Student's."""
        return float(stdtrit(self.degrees_of_freedom, 0.975) / 1.959964) ** 2


def measure_noise(cases: Floats) -> Noise:
    """The overdispersion under which the series' bends, over each three weeks, are of the expected size.

    Steady growth or decline has no bend, so the epidemic itself is not mistaken for noise.
    """
    usable = cases[:-2] + cases[1:-1] + cases[2:] >= _FEWEST_IN_A_TRIPLE
    triples = int(usable.sum())
    if triples < _FEWEST_TRIPLES:
        return Noise(ASSUMED_OVERDISPERSION, _FEWEST_TRIPLES, measured=False)
    # Anscombe's transformation gives a negative binomial count a variance of 1, whatever its mean.
    root = np.sqrt(_CANDIDATES)[:, None]
    level = 2 / root * np.arcsinh(root * np.sqrt(cases + 3 / 8))
    bends = (level[:, :-2] - 2 * level[:, 1:-1] + level[:, 2:])[:, usable]
    spread = np.minimum(bends**2 / 6, _CAP**2).mean(axis=1) / _CAPPED_VARIANCE
    # Neighbouring bends share weeks, which halves what they tell.
    return Noise(float(np.interp(-1, -spread, _CANDIDATES)), triples / 2 + 1)
