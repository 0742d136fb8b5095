"""The folder of a scenario's results: tables, figures, a summary, and the record that repeats the run."""

import os
from typing import Any

from aedyn._version import __version__
from aedyn.inputs.settings import FORMAT_VERSION
from aedyn.output.folder import write_folder
from aedyn.output.formats import to_csv, to_json
from aedyn.report.figures.scenario import scenario_figures
from aedyn.report.figures.style import to_png
from aedyn.report.scenario_summary import scenario_summary
from aedyn.workflows.scenarios.record import RECORD_FILE, record_text


def write_results(result: Any, folder: str | os.PathLike[str]) -> list[str]:
    """Writes what `aedyn simulate` writes for this result of `simulate`, and returns the files' names."""
    files = {f"{name}.csv": to_csv(table) for name, table in result.tables().items()}
    files |= {f"{name}.png": to_png(figure) for name, figure in scenario_figures(result).items()}
    files |= {"summary.json": summary_json(result), RECORD_FILE: record_text(result.scenario)}
    write_folder(folder, "simulate", files)
    return list(files)


def summary_text(result: Any) -> str:
    return scenario_summary(result)


def summary_json(result: Any) -> str:
    scenario = result.scenario
    heading = {
        "format_version": FORMAT_VERSION,
        "aedyn_version": __version__,
        "title": scenario.title,
        "model": getattr(scenario.model, "name", scenario.model),
        "seed": scenario.seed,
    }
    return to_json(heading | result.summary() | {"notes": result.notes})
