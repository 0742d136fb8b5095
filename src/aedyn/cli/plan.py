"""`aedyn plan`: when the rounds of control should go."""

from typing import TYPE_CHECKING

import typer

from aedyn.cli.console import show, warn
from aedyn.cli.options import Json
from aedyn.cli.planning import (
    CaseFiles,
    PlaceName,
    Planning,
    Population,
    WeatherFiles,
    planner_keywords,
    planner_options,
    read_city,
)
from aedyn.cli.reading import AsOf, Reading, reader_options
from aedyn.output.formats import to_csv, to_json

if TYPE_CHECKING:
    from aedyn.planning.results import Plan

app = typer.Typer()


@app.command("plan", epilog="Example: aedyn plan --cases cases.csv --rounds adulticide=4,larvicide=2")
@reader_options("weather", "cases")
@planner_options
def plan(
    place: PlaceName = None,
    weather: WeatherFiles = None,
    cases: CaseFiles = None,
    population: Population = None,
    as_of: AsOf = None,
    json: Json = False,
    *,
    planning: Planning,
    reading: Reading,
) -> None:
    """Find the calendar of control that averts the most cases."""
    from aedyn.workflows.plan import plan_city

    keywords = planner_keywords(planning)
    found = plan_city(read_city(place, weather, cases, population, as_of, reading), **keywords)
    warn(found.notes)
    show(to_json(found.to_dict()) if json else _summary(found))


def _summary(found: "Plan") -> str:
    if found.calendar is None:
        return "No control is needed."
    return f"{to_csv(found.calendar.rounds)}Model estimate of cases averted: {found.calendar.averted:.0%}"
