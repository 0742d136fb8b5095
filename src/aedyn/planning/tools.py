"""One round of each tool in a city, and calendars of rounds as the model's daily terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from aedyn.control.schedule import ROUND, Rounds, daily_terms
from aedyn.models.city import city
from aedyn.models.elements import Tool


class Round(NamedTuple):
    """`week` counts from 0 at the season's start."""

    week: int
    tool: Tool


# Always sorted, so that equal calendars compare equal.
Schedule = tuple[Round, ...]


@dataclass(frozen=True)
class Effect:
    """`strength` at full coverage, for `duration` days or else fading. `source` gives a scale for it."""

    strength: float
    unit: str
    meaning: str
    source: str
    duration: int = 0
    half_life: int | None = None

    @property
    def days(self) -> int:
        return self.half_life or self.duration

    @property
    def spacing(self) -> int:
        """The fewest weeks between two starts: a round waits for the last to end, and a clean-up a month."""
        return math.ceil(self.duration / 7) or 4


EFFECTS: dict[Tool, Effect] = {
    "adulticide": Effect(
        0.15,
        "1/day",
        "added mortality of adults at full coverage",
        "for scale, indoor spraying cut adults by 60–83% a campaign (PMC5906025)",
        duration=10,
    ),
    "larvicide": Effect(
        1.0,
        "1",
        "share of the covered breeding sites that yield no adults",
        "for scale, temephos kills for 19–40 days (SciELO S0037-86822005000400007)",
        duration=30,
    ),
    "removal": Effect(
        0.5,
        "1",
        "share of the covered breeding sites that are removed",
        "for scale, pupae fell by 52% in the Camino Verde trial",
        half_life=90,
    ),
}


def control_terms(schedules: Sequence[Schedule], coverage: float, weeks: int) -> dict[str, xr.DataArray]:
    rounds = [
        Rounds(tool, starts, effect.duration, effect.strength * coverage, effect.half_life)
        for tool, effect in EFFECTS.items()
        # One tool always stays, to give the run its dimension of calendars.
        if (starts := _starts(schedules, tool)).size or tool == "adulticide"
    ]
    return daily_terms(city(), rounds, 7 * weeks)


def _starts(schedules: Sequence[Schedule], tool: Tool) -> xr.DataArray:
    days = [[7 * week for week in weeks_of(schedule, tool)] for schedule in schedules]
    most = max(map(len, days))
    padded = np.array([each + [math.nan] * (most - len(each)) for each in days], dtype=float)
    return xr.DataArray(padded, dims=("calendar", ROUND))


def weeks_of(schedule: Schedule, tool: Tool) -> list[int]:
    return [each.week for each in schedule if each.tool == tool]
