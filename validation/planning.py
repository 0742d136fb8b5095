"""The season fit and the backtest on ten real series, with one set of defaults. Prints Markdown.

AEDYN_DATA names the folder of public files.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from aedyn.inputs.cases import read_cases
from aedyn.inputs.weather import read_weather
from aedyn.planning.backtest import split_seasons
from aedyn.planning.evidence import from_climate
from aedyn.planning.fit import fit_seasons
from aedyn.planning.resources import checked_resources
from aedyn.planning.scoring import Scorer
from aedyn.planning.search import Search
from aedyn.planning.seasons import WEEKS
from aedyn.planning.slots import open_slots
from aedyn.planning.tools import Round
from aedyn.workflows.city import resolve_city
from aedyn.workflows.plan import plan_city

RESOURCES = {"rounds": {"adulticide": 4}, "coverage": 1.0}
HELD_OUT = 4

# The cases, the weather where they carry none, and the population where they state none.
SERIES = {
    "Belo Horizonte": ("infodengue/four_capitals.csv", None, None),
    "Rio de Janeiro": ("infodengue/four_capitals.csv", None, None),
    "São Paulo": ("infodengue/four_capitals.csv", None, None),
    "Vitória": ("infodengue/four_capitals.csv", None, None),
    "Fortaleza": ("infodengue/fortaleza.csv", None, None),
    "Salvador": ("tables/salvador.csv", None, 2_600_000),
    "Recife": ("tables/recife.csv", None, 1_600_000),
    "Teresina": ("tables/teresina.csv", None, 870_000),
    "Foz do Iguaçu": ("tables/foz_daily.csv", "tables/foz_daily.csv", 270_000),
    "San Juan": ("tables/san_juan.csv", "tables/san_juan.csv", 2_300_000),
}


def read_city(folder, name):
    cases, weather, population = SERIES[name]
    return resolve_city(
        name,
        weather and read_weather(folder / "weather" / weather),
        read_cases(folder / "cases" / cases, place=name if "four_capitals" in cases else None),
        population,
    )


def climate_alone(city):
    """The share of the held-out seasons' cases averted by the calendar that needs no cases."""
    _, later = split_seasons(city.cases, HELD_OUT)
    resources = checked_resources(**RESOURCES)
    climate = from_climate(city.temperatures.before(later.start).usual_year)
    search = Search(
        Scorer(climate.variants[0], resources.coverage), open_slots(climate.low_week, frozenset())
    )
    shift = climate.low_week - later.low_week
    schedule = tuple(sorted(Round((week + shift) % WEEKS, tool) for week, tool in search.best(resources)))
    fitted = fit_seasons(later, city.temperatures, city.population)
    return Scorer(fitted.epidemics, resources.coverage)([schedule])[0]


def measure(city):
    found = plan_city(city, backtest=HELD_OUT, **RESOURCES)
    shares = {name: getattr(found.backtest, name) for name in ("plan", "at_peak", "even", "hindsight")}
    return {
        "seasons": len(found.fit.seasons),
        "r2": found.fit.r2,
        "r2_temperature": found.fit.r2_temperature,
        **shares,
        "climate": climate_alone(city),
        "range": np.ptp(city.monthly_means),
        "returning": found.calendar.rebound / found.calendar.averted,
    }


def print_table(columns):
    table = pd.DataFrame(columns)
    table.loc["**Median**"] = table.median()
    print(f"| City | {' | '.join(table)} |\n|---|{'--:|' * len(columns)}")
    for name, row in table.iterrows():
        cells = (f"{value:g}" if title == "Seasons" else f"{value:.2f}" for title, value in row.items())
        print(f"| {name} | {' | '.join(cells)} |")
    print()


def print_verdicts(found):
    behind = found[found["plan"] <= found[["at_peak", "even"]].max(axis=1)]
    for what, value, target in (
        ("Median fit R²", found["r2"].median(), 0.83),
        ("Median share of the hindsight optimum", (found["plan"] / found["hindsight"]).median(), 0.92),
        ("Cities where the plan beats both usual calendars", len(found) - len(behind), 7),
    ):
        print(f"- {what}: {value:.3g} (target {target}: {'met' if value >= target else 'missed'}).")
    for name, row in behind.iterrows():
        winner = "rounds at the peak" if row["at_peak"] > row["even"] else "even rounds"
        best = max(row["at_peak"], row["even"])
        print(f"- It loses in {name}, to {winner}: {row['plan']:.3f} against {best:.3f}.")


def main():
    if not os.environ.get("AEDYN_DATA"):
        sys.exit("Set AEDYN_DATA to the folder of real files.")
    folder = Path(os.environ["AEDYN_DATA"])
    found = pd.DataFrame({name: measure(read_city(folder, name)) for name in SERIES}).T
    print_table(
        {
            "Seasons": found["seasons"],
            "Fit R²": found["r2"],
            "R², constant C": found["r2_temperature"],
            "Range of monthly means, °C": found["range"],
            "Rebound ÷ averted": found["returning"],
        }
    )
    titles = {"plan": "Plan", "at_peak": "At peak", "even": "Even", "climate": "Climate only"}
    print_table(
        {title: found[name] for name, title in titles.items()}
        | {"Hindsight": found["hindsight"]}
        | {f"{title} ÷ hindsight": found[name] / found["hindsight"] for name, title in titles.items()}
    )
    print_verdicts(found)


if __name__ == "__main__":
    main()
