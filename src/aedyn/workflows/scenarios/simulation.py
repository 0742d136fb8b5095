"""Run a scenario with control and without, on the same draws, and compare the two."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, overload

import pandas as pd
import xarray as xr

from aedyn.climate.seasons import SAMPLE
from aedyn.control.efficiency import PEOPLE, efficiency
from aedyn.control.peaks import epidemic_peaks, highest_peaks
from aedyn.control.schedule import Rounds
from aedyn.engine.ensemble import DAY
from aedyn.errors import InputError
from aedyn.inputs.settings import ScenarioBase
from aedyn.models.model import thermal_curves
from aedyn.notes import Note
from aedyn.traits.curves import extrapolation_notes
from aedyn.workflows.scenarios import caveats, tables
from aedyn.workflows.scenarios.caveats import BASELINE, CONTROL
from aedyn.workflows.scenarios.experiment import Experiment, area_names, areas
from aedyn.workflows.scenarios.preparation import set_up
from aedyn.workflows.scenarios.record import provenance, version_notes
from aedyn.workflows.scenarios.resolving import resolve
from aedyn.workflows.scenarios.results import Simulation
from aedyn.workflows.scenarios.scenario import Scenario
from aedyn.workflows.scenarios.sweeping import run_sweep

if TYPE_CHECKING:
    from aedyn.spatial.settings import Automaton
    from aedyn.workflows.automata import AutomatonRun

Tables = dict[str, pd.DataFrame | None]


@overload
def simulate(scenario: Scenario, *, seed: int | None = None, threads: int | None = None) -> Simulation: ...
@overload
def simulate(scenario: Automaton, *, seed: int | None = None, threads: int | None = None) -> AutomatonRun: ...
def simulate(
    scenario: Scenario | Automaton, *, seed: int | None = None, threads: int | None = None
) -> Simulation | AutomatonRun:
    """Runs the scenario, with `seed` in place of its own if given. `threads` never changes the result."""
    if not isinstance(scenario, ScenarioBase):
        raise InputError(
            f"simulate takes a Scenario, not a {type(scenario).__name__}. For a file, use load_scenario."
        )
    if seed is not None:
        scenario = scenario.replace(seed=seed)
    if isinstance(scenario, Scenario):
        return _simulate_equations(scenario, threads)
    return _simulate_automaton(scenario, threads)


def _simulate_automaton(scenario: Automaton, threads: int | None) -> AutomatonRun:
    from aedyn.workflows.automata import run_automaton

    run, file = run_automaton(scenario, threads), scenario.sites.file
    recorded = run.scenario.replace(record=provenance(scenario, (file.name,) if file else ()))
    return replace(run, scenario=recorded, notes=(*version_notes(scenario), *run.notes))


def _simulate_equations(stated: Scenario, threads: int | None) -> Simulation:
    resolved = resolve(stated)
    scenario = resolved.scenario
    experiment, start_notes = set_up(scenario, threads)
    model, timeline = experiment.model, experiment.timeline
    paired = experiment.under(_paired_calendar(scenario, experiment))
    solved = _by_run(paired.run([*model.names(), *area_names(model)]))
    runs, running = solved[list(model.names())], areas(model, solved)
    whole = running.sel(run=BASELINE, drop=True).isel({DAY: -1}, drop=True)
    present = (whole > 0).any(SAMPLE)

    peaks, epidemic_notes = _epidemics(experiment, runs, running.sel(quantity=present))
    found: Tables = {
        "trajectories": tables.trajectories(model, runs),
        "conditions": tables.conditions(
            experiment.under(each.scheduled(timeline) for each in scenario.interventions)
        ),
        "seasons": tables.seasons(scenario, timeline),
        "peaks": peaks,
        "highest_peaks": None if peaks is None else highest_peaks(peaks),
        **_comparison(scenario, experiment, running.sel(quantity=present)),
    }
    notes = (
        *version_notes(stated),
        *resolved.notes,
        *start_notes,
        *caveats.parameter_notes(scenario, model),
        *_temperature_notes(experiment),
        *caveats.area_notes(whole),
        *epidemic_notes,
        *caveats.sweep_notes(scenario, timeline),
    )
    found = {name: tables.dated(table, timeline) for name, table in found.items()}
    if timeline.start:
        runs = runs.assign_coords(date=(DAY, timeline.dates(runs[DAY])))
    return Simulation(scenario, runs, notes=notes, **found)


def _paired_calendar(scenario: Scenario, experiment: Experiment) -> list[Rounds]:
    """The baseline is the same calendar with control at no strength, so the two differ in nothing else."""
    switch = xr.DataArray([0.0, 1.0], {"run": [BASELINE, CONTROL]})
    calendar = [(each, each.scheduled(experiment.timeline)) for each in scenario.interventions]
    return [
        replace(rounds, strength=rounds.strength * switch) if each.is_control else rounds
        for each, rounds in calendar
    ]


def _by_run(solved: xr.Dataset) -> xr.Dataset:
    labelled = solved if "run" in solved.dims else solved.expand_dims(run=[BASELINE])
    return labelled.transpose("run", SAMPLE, DAY)


def _comparison(scenario: Scenario, experiment: Experiment, running: xr.DataArray) -> Tables:
    if CONTROL not in running["run"] or not running.size:
        return {"samples": tables.samples(scenario, None)}
    whole = running.isel({DAY: -1}, drop=True)
    baseline = whole.sel(run=BASELINE, drop=True)
    found: Tables = {
        "efficiency": tables.efficiency_table(whole),
        "efficiency_by_year": tables.efficiency_by_year(running, experiment.timeline),
        "samples": tables.samples(scenario, efficiency(whole.sel(run=CONTROL, drop=True), baseline)),
    }
    return found | (run_sweep(scenario, experiment, baseline) if scenario.sweep else {})


def _epidemics(
    experiment: Experiment, runs: xr.Dataset, running: xr.DataArray
) -> tuple[pd.DataFrame | None, list[Note]]:
    if PEOPLE not in running["quantity"]:
        return None, []
    infectious = tables.curve(experiment.model, runs, PEOPLE)
    peaks = epidemic_peaks(infectious, running.sel(quantity=PEOPLE))
    return peaks, list(caveats.epidemic_notes(experiment.model, runs, infectious, peaks))


def _temperature_notes(experiment: Experiment) -> tuple[Note, ...]:
    if experiment.temperature is None:
        return ()
    celsius = experiment.temperature.values
    return extrapolation_notes(
        thermal_curves(experiment.model).values(), celsius[:1] if (celsius == celsius[0]).all() else celsius
    )
