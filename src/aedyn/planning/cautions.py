"""What the reader of a plan should know before acting on it."""

from collections.abc import Iterator
from datetime import date

import numpy as np
from numpy.typing import NDArray

from aedyn.analysis.numbers import suitability
from aedyn.inputs.series import Cases
from aedyn.inputs.weeks import week_start
from aedyn.models.city import city
from aedyn.models.model import thermal_curves
from aedyn.notes import Note
from aedyn.planning.appraisal import next_epiweek
from aedyn.planning.epidemics import SPIN_UP_DAYS
from aedyn.planning.evidence import PEAKS, Evidence
from aedyn.planning.fit import CENTRAL, WORST_INCIDENCE, assumed_population
from aedyn.planning.resources import Resources
from aedyn.planning.results import POOR_FIT_BELOW, Calendar, Fit
from aedyn.planning.seasons import FEWEST_CASES, FEWEST_SEASONS, FEWEST_WEEKS, Seasons
from aedyn.planning.temperatures import Temperatures
from aedyn.surveillance.counts import prepare_counts, reporting_notes
from aedyn.traits.curves import extrapolation_notes

# Between the warmest and the coolest month, in °C.
FLAT_CLIMATE_BELOW = 4.0
_HARDLY_SUITABLE = 0.02
_EPIDEMIC_CASES = 1000
_SMALL_SHARE = 0.01
_LARGE_REBOUND = 0.5


def no_mosquito(q0: float) -> Note:
    return Note(
        "no_control_needed",
        "No control is needed: at these temperatures the mosquito cannot last from year to year "
        "(each female leaves {q0:.2f} daughters, and it takes 1).",
        q0=q0,
    )


def no_transmission() -> Note:
    return Note(
        "no_transmission",
        "No control is needed: dengue cannot spread at any of the usual year's temperatures.",
    )


def cases_without_mosquito() -> Note:
    return Note(
        "cases_without_mosquito",
        "There are cases, yet the mosquito could not last at these temperatures. Check that they are the "
        "place's own, and whether the cases were caught elsewhere.",
    )


def of_fit(fit: Fit, seasons: Seasons, population: int | None) -> Iterator[Note]:
    table = fit.seasons
    if fit.r2 < POOR_FIT_BELOW:
        yield Note(
            "poor_fit",
            "The model fits the past seasons poorly (median R² {r2:.2f}), so the calendar is weak advice.",
            r2=fit.r2,
        )
    elif poor := tuple(table["season"][table["r2"] < POOR_FIT_BELOW]):
        yield Note(
            "seasons_fit_poorly",
            "The fit is poor (R² under {limit:.1f}) in {seasons}.",
            limit=POOR_FIT_BELOW,
            seasons=poor,
        )
    if population is None:
        yield Note(
            "population_assumed",
            "No population was given, so {population:,} is assumed: that makes the worst season's cases "
            "{incidence:.0%} of the people. It affects the shares and the rebound. Give --population.",
            population=assumed_population(seasons),
            incidence=WORST_INCIDENCE,
        )
    if raised := tuple(table["season"][table["reporting"] > CENTRAL.reporting * (1 + 1e-9)]):
        yield Note(
            "reporting_raised",
            "There were too many cases in {seasons} for only {usual:.0%} of infections to have been "
            "reported, so up to {most:.0%} is assumed there.",
            seasons=raised,
            usual=CENTRAL.reporting,
            most=float(table["reporting"].max()),
        )


def of_counts(cases: Cases) -> Iterator[Note]:
    """Weeks that the nowcast corrects are left out of a fit, so the nowcast is not used here."""
    return (note for note in reporting_notes(prepare_counts(cases)) if note.code != "nowcast_used")


def of_extrapolation(evidence: Evidence) -> tuple[Note, ...]:
    temperature = evidence.variants[0].temperature[:, SPIN_UP_DAYS:]
    return extrapolation_notes(thermal_curves(city()).values(), temperature)


def of_seasons(every: Seasons) -> Iterator[Note]:
    """The record's two ends are seldom whole seasons, and need no remark."""
    kept = every.usable().names
    whole = every.weeks_counted >= FEWEST_WEEKS
    whole[1:-1] = True
    if left_out := tuple(name for name in every[whole].names if name not in kept):
        yield Note(
            "seasons_left_out",
            "Left out, for having no more than {cases} cases or under {weeks} weeks of counts: {seasons}.",
            seasons=left_out,
            cases=FEWEST_CASES,
            weeks=FEWEST_WEEKS,
        )


def of_climate(temperatures: Temperatures, seasons: Seasons | None) -> Iterator[Note]:
    if seasons is not None:
        yield Note(
            "too_few_seasons",
            "The cases hold {count:usable season|usable seasons}, and a fit needs {needed}, each with over "
            "{cases} cases and {weeks} weeks of counts or more.",
            count=len(seasons.usable()),
            needed=FEWEST_SEASONS,
            cases=FEWEST_CASES,
            weeks=FEWEST_WEEKS,
        )
    yield Note(
        "planned_from_climate",
        "This calendar rests on temperature alone, for a season whose R0 times the susceptible share peaks "
        "at {peak:g}. Several years of weekly cases (--cases) would give a better one.",
        peak=PEAKS[0],
    )
    yield from _of_temperatures(temperatures.monthly_means, seasons)


def _of_temperatures(monthly: NDArray[np.float64], seasons: Seasons | None) -> Iterator[Note]:
    if np.ptp(monthly) < FLAT_CLIMATE_BELOW:
        yield Note(
            "climate_too_flat",
            "The months differ by only {range:.1f} °C, too little to set a season. Rain probably sets it "
            "here, so do not rely on these dates.",
            range=float(np.ptp(monthly)),
        )
    # An epidemic on record outweighs what temperature suggests.
    if seasons is not None and (seasons.totals > _EPIDEMIC_CASES).any():
        return
    if (best := float(suitability(city(), monthly).max())) < _HARDLY_SUITABLE:
        yield Note(
            "hardly_suitable",
            "Even the best month has a suitability of only {suitability:.1%}, so an epidemic like the one "
            "planned for would need very many mosquitoes or an unusual year.",
            suitability=best,
        )


def of_calendar(calendar: Calendar, resources: Resources) -> Iterator[Note]:
    if resources.coverage == 0:
        yield Note("no_coverage", "With a coverage of 0 no round has any effect, so none is planned.")
    elif calendar.rounds.empty and resources.budget is None:
        yield Note("no_rounds", "No rounds were asked for, so none is planned.")
    elif calendar.averted < _SMALL_SHARE:
        yield Note(
            "little_averted",
            "The best calendar averts under {share:.0%} of cases, so its dates matter little.",
            share=_SMALL_SHARE,
        )
    elif calendar.rebound > _LARGE_REBOUND * calendar.averted:
        yield Note(
            "large_rebound",
            "People who are spared stay susceptible. If a like season follows with no control, extra cases "
            "then come to {returning:.0%} of those averted.",
            returning=calendar.rebound / calendar.averted,
        )


def of_dates(calendar: Calendar, evidence: Evidence, as_of: date) -> Iterator[Note]:
    next_season = week_start(next_epiweek(evidence.low_week, as_of))
    passed = int((calendar.rounds["start"].dt.date >= next_season).sum())
    if 0 < passed < len(calendar.rounds):
        yield Note(
            "season_under_way",
            "This season is under way, so {count:round falls|rounds fall} in the next, which starts on "
            "{start}. The share averted is a whole calendar's; this is no plan for an outbreak now.",
            count=passed,
            start=next_season,
        )
