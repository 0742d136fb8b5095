"""Aedes aegypti and dengue, from a city's weather and weekly cases.

The names here are the whole public API. Each is imported on first use, so `import aedyn` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from aedyn._version import __version__ as __version__

if TYPE_CHECKING:
    pass

_HOMES = {
    "AedynError": "errors",
    "InputError": "errors",
    "read_weather": "inputs.weather",
    "read_cases": "inputs.cases",
    "Model": "models.model",
    "Compartment": "models.elements",
    "Flow": "models.elements",
    "Parameter": "models.elements",
    "load_model": "models.catalogue",
    "solve": "engine.solver",
    "analyse": "analysis.summary",
    "reproduction_numbers": "analysis.numbers",
    "periodic_numbers": "analysis.periodic",
    "resting_state": "analysis.resting",
    "threshold": "analysis.thresholds",
    "bifurcation": "analysis.bifurcation",
    "assess": "workflows.assess",
    "plan": "workflows.plan",
    "estimate_rt": "surveillance.rt",
    "find_outbreaks": "surveillance.outbreaks",
    "Scenario": "workflows.scenarios.scenario",
    "Climate": "climate.settings",
    "Intervention": "control.intervention",
    "Sweep": "control.sweep",
    "load_scenario": "workflows.scenarios.files",
    "simulate": "workflows.scenarios.simulation",
    "write_results": "report.scenario_files",
    "write_report": "report.city.files",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'aedyn' has no attribute {name!r}")
    return getattr(import_module(f"aedyn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
