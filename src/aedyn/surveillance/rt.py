"""The effective reproduction number, week by week."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from aedyn.errors import InputError
from aedyn.inputs.series import Cases, Weather
from aedyn.notes import Note
from aedyn.surveillance.counts import PROVISIONAL_WEEKS, Counts, prepare_counts
from aedyn.surveillance.generation import Floats, checked_weights, weights_at
from aedyn.surveillance.headline import Headline, choose_headline
from aedyn.surveillance.noise import Noise, measure_noise
from aedyn.surveillance.renewal import Estimates, Renewal, estimate_weeks
from aedyn.surveillance.temperature import weekly_temperatures

WINDOW = 3

_MOST_WEEKS = 52


@dataclass(frozen=True, eq=False)
class Rt:
    """People infected by each case, through mosquitoes: above 1, transmission is growing.

    `table` has a row for each week of the cases: `week_start`, `mean`, `lower` and `upper` (95%),
    `p_above_1`, `epiweek`, `cases_used`, `provisional`, `holiday`, and `withheld`, the reason where there is
    no value. A count of mean m was given the variance m + `overdispersion` × m².
    """

    headline: Headline
    overdispersion: float
    notes: tuple[Note, ...]
    _columns: dict[str, NDArray] = field(repr=False)

    @cached_property
    def table(self) -> pd.DataFrame:
        # Made on demand, since it costs as much as the estimate, and a ranking reads only headlines.
        return stacked_tables([self]).reset_index(drop=True)


def estimate_rt(
    cases: Cases,
    *,
    weather: Weather | None = None,
    weights: ArrayLike | None = None,
    window: int = WINDOW,
    poisson: bool = False,
    provisional_weeks: int = PROVISIONAL_WEEKS,
) -> Rt:
    """Rt over the `window` of weeks that ends in each week, by the method of Cori and others (2013).

    The generation interval follows each week's temperature, from `weather` or else the case file, unless
    `weights` gives its shares for lags of 1, 2, ... weeks. The interval allows for the series' own noise,
    unless `poisson`. The last `provisional_weeks` may signal growth, but never a decline.
    """
    _check_weeks(window, provisional_weeks)
    counts = prepare_counts(cases, provisional_weeks)
    by_week, temperature_notes = _weights_by_week(cases, weather, weights)
    noise = None if poisson else measure_noise(counts.settled)
    estimate = partial(estimate_weeks, renewal=Renewal(by_week, window), noise=noise)
    estimates = estimate(counts)
    return Rt(
        choose_headline(counts, estimates, provisional_weeks, estimate),
        noise.overdispersion if noise else 0.0,
        (*counts.notes, *temperature_notes, *_noise_notes(noise, estimates)),
        _columns(cases, counts, estimates),
    )


def stacked_tables(estimates: Sequence[Rt]) -> pd.DataFrame:
    """Their tables, one under the other, indexed by the position of the estimate that each row is from."""
    names = estimates[0]._columns
    table = pd.DataFrame({name: np.concatenate([rt._columns[name] for rt in estimates]) for name in names})
    table.index = np.repeat(np.arange(len(estimates)), [rt._columns["mean"].size for rt in estimates])
    return table.astype({"week_start": "datetime64[ns]"})


def _check_weeks(window: int, provisional_weeks: int) -> None:
    for name, weeks, least in (("window", window, 1), ("provisional_weeks", provisional_weeks, 0)):
        if not (isinstance(weeks, Integral) and least <= weeks <= _MOST_WEEKS):
            raise InputError(f"{name} is {weeks!r}; it must be a whole number from {least} to {_MOST_WEEKS}.")


def _weights_by_week(
    cases: Cases, weather: Weather | None, weights: ArrayLike | None
) -> tuple[Floats, list[Note]]:
    if weights is not None:
        return np.tile(checked_weights(weights), (len(cases.table), 1)), []
    temperatures, notes = weekly_temperatures(cases, weather)
    return weights_at(temperatures), notes


def _columns(cases: Cases, counts: Counts, estimates: Estimates) -> dict[str, NDArray]:
    return {
        "week_start": counts.week_start,
        "mean": estimates.mean,
        "lower": estimates.lower,
        "upper": estimates.upper,
        "p_above_1": estimates.p_above_1,
        "epiweek": cases.table["epiweek"].to_numpy(),
        "cases_used": counts.cases,
        "provisional": counts.provisional,
        "holiday": counts.holiday,
        "withheld": estimates.withheld,
    }


def _noise_notes(noise: Noise | None, estimates: Estimates) -> list[Note]:
    if noise is None or noise.measured or np.isnan(estimates.mean).all():
        return []
    note = Note(
        "noise_assumed",
        "Too few weeks have enough cases to measure the series' noise, so the intervals assume that counts "
        "stray by {spread:.0%} beyond chance.",
        spread=noise.overdispersion**0.5,
    )
    return [note]
