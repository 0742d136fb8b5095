"""The conditions that every run of a scenario shares: daily rates, samples, and the state on day 0."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from aedyn.analysis.resting import resting_state
from aedyn.climate.seasons import SAMPLE, seasonal_names, seasonal_rates
from aedyn.climate.temperature import daily_temperature
from aedyn.climate.timeline import Timeline
from aedyn.control.efficiency import quantities
from aedyn.control.schedule import Rounds, daily_terms
from aedyn.engine.ensemble import DAY
from aedyn.engine.solver import solve
from aedyn.errors import InputError
from aedyn.inputs.settings import SettingError, at
from aedyn.models.model import Model, check_temperature
from aedyn.notes import Note
from aedyn.traits.curves import ThermalCurve
from aedyn.workflows.scenarios.draws import drawn_seasons, sampled_parameters
from aedyn.workflows.scenarios.resolving import timeline_of
from aedyn.workflows.scenarios.scenario import Scenario, configured_model

Arrays = dict[str, xr.DataArray]


@dataclass(frozen=True, eq=False)
class Experiment:
    model: Model
    timeline: Timeline
    temperature: xr.DataArray | None
    parameters: Arrays
    initial: Arrays
    tolerance: float
    threads: int | None

    def under(self, calendar: Iterable[Rounds]) -> "Experiment":
        """The same, with these rounds as well."""
        terms = daily_terms(self.model, calendar, self.timeline.days, self.parameters)
        return replace(self, parameters=self.parameters | terms)

    def run(self, keep: Sequence[str] | None = None, every: int = 1) -> xr.Dataset:
        return solve(
            self.model,
            self.timeline.days,
            temperature=self.temperature,
            parameters=self.parameters,
            initial=self.initial,
            keep=keep,
            every=every,
            tolerance=self.tolerance,
            threads=self.threads,
        )


def area_names(model: Model) -> list[str]:
    """The solver's outputs from which `areas` sums."""
    return list(dict.fromkeys(f"{name}_area" for names in quantities(model).values() for name in names))


def areas(model: Model, run: xr.Dataset) -> xr.DataArray:
    """The area under each quantity since day 0."""
    summed = {
        quantity: sum(run[f"{name}_area"] for name in names) for quantity, names in quantities(model).items()
    }
    return xr.Dataset(summed).to_dataarray("quantity")


def susceptible_people(model: Model) -> list[str]:
    sources = {flow.source for flow in model.flows if flow.kind in ("infection", "import")}
    return [name for name in model.names("people") if name in sources]


def set_up(scenario: Scenario, threads: int | None) -> tuple[Experiment, tuple[Note, ...]]:
    """From a resolved scenario, before any intervention."""
    model, timeline = configured_model(scenario), timeline_of(scenario)
    experiment = _forced(scenario, model, timeline, threads)
    if scenario.initial.keys() == set(model.names()):
        state, notes = {}, []
    else:
        state, notes = _at_rest(experiment)
        if scenario.spin_up:
            first_year = replace(timeline, days=timeline.years_after(0, 1))
            state, notes = (
                _spun_up(_forced(scenario, model, first_year, threads), state, scenario.spin_up),
                [],
            )
    labels = xr.DataArray(
        np.zeros(scenario.samples or 1), {SAMPLE: np.arange(1, (scenario.samples or 1) + 1)}
    )
    state = {name: labels + size for name, size in _with_given(model, state, scenario.initial).items()}
    return replace(experiment, initial=state), tuple(notes)


def _forced(scenario: Scenario, model: Model, timeline: Timeline, threads: int | None) -> Experiment:
    celsius = daily_temperature(scenario.climate, timeline)
    temperature = None if celsius is None else xr.DataArray(celsius, dims=DAY)
    if temperature is not None:
        with at("climate"):
            check_temperature(model, temperature)
    parameters = sampled_parameters(scenario)
    seasons = drawn_seasons(scenario, len(timeline.yearly()))
    for window, drawn in zip(scenario.climate.windows, seasons, strict=True):
        usual = {name: _own_value(model, name, temperature) for name in seasonal_names(model, window)}
        parameters |= seasonal_rates(model, window, drawn, timeline, usual | parameters)
    return Experiment(model, timeline, temperature, parameters, {}, scenario.tolerance, threads)


def _own_value(model: Model, name: str, temperature: xr.DataArray | None) -> xr.DataArray:
    value = model.parameter(name).value
    if isinstance(value, ThermalCurve) and temperature is not None:
        return temperature.copy(data=value(temperature))
    return xr.DataArray(value)


def _at_rest(experiment: Experiment) -> tuple[Arrays, list[Note]]:
    """The equilibrium for day 0. Where that has no mosquitoes a few are let in, as a later day may suit them."""
    model, first = experiment.model, {DAY: 0}
    temperature = None if experiment.temperature is None else experiment.temperature.isel(first)
    parameters = {
        name: each.isel(first, missing_dims="ignore") for name, each in experiment.parameters.items()
    }
    try:
        rest = {
            name: xr.DataArray(size) for name, size in resting_state(model, temperature, parameters).items()
        }
    except InputError as error:
        raise SettingError(("initial",), f"{error} Or give every compartment's initial size.") from None
    if not model.names("adults"):
        return rest, []
    empty = sum((rest[name] for name in model.names("adults")), xr.DataArray(0.0)) == 0
    seeded = {
        each.name: rest[each.name].where(~empty, each.initial)
        for each in model.compartments
        if each.group != "people" and each.infection is None
    }
    note = Note(
        "no_resting_mosquitoes",
        "Mosquitoes cannot persist at the first day's rates in {share:.0%} of the samples, so those start "
        "from the model's small initial population.",
        share=float(empty.mean()),
    )
    return rest | seeded, [note] if empty.any() else []


def _spun_up(year: Experiment, state: Arrays, years: int) -> Arrays:
    """The mosquitoes after living through the first year so many times, with nobody infected."""
    closed = {each.name: xr.DataArray(0.0) for each in year.model.parameters if each.tool == "arrival"}
    year = replace(year, parameters=year.parameters | closed)
    for _ in range(years):
        end = replace(year, initial=state).run(every=year.timeline.days).isel({DAY: -1}, drop=True)
        state = {name: end[name] for name in state}
    return state


def _with_given(model: Model, state: Arrays, given: dict[str, float]) -> Arrays:
    """People who are given are taken from the susceptible, or those no longer susceptible become immune."""
    merged = state | {name: xr.DataArray(size) for name, size in given.items()}
    people = model.names("people")
    if not state or not given.keys() & set(people):
        return merged
    uninfected = [each.name for each in model.compartments if each.name in people and each.infection is None]
    rest = next((name for name in (*susceptible_people(model), *uninfected) if name not in given), None)
    if rest is None:
        return merged
    left = state[rest] - sum(given[name] - state[name] for name in people if name in given)
    if (left < -1e-9).any():
        whole = max(float(state[name].max()) for name in people)
        raise SettingError(
            ("initial",), f"These people add up to more than the whole population of {whole:g}."
        )
    return merged | {rest: left.clip(min=0)}
