"""The efficiency of control, J = 1 − A1/A0, from the areas under a curve with control and without."""

from typing import Any

import numpy as np

from aedyn.models.model import Model

ADULTS, PEOPLE = "adults", "people"
NAMES = {ADULTS: "adult females", PEOPLE: "infectious people"}

BASELINE, CONTROL = "baseline", "control"
RUN_NAMES = {BASELINE: "without control", CONTROL: "with control"}


def efficiency(with_control: Any, without: Any) -> Any:
    """J for numbers or arrays of areas. It is NaN where there was nothing to reduce."""
    return 1 - with_control / (without * np.where(without > 0, 1.0, np.nan))


def quantities(model: Model) -> dict[str, tuple[str, ...]]:
    """The compartments behind each J: all adults, each class of adult, and infectious people."""
    adults = model.names("adults")
    classes = {name: (name,) for name in adults if len(adults) > 1 and name != ADULTS}
    summed = {ADULTS: adults} | classes | {PEOPLE: model.names("people", "infectious")}
    return {quantity: names for quantity, names in summed.items() if names}
