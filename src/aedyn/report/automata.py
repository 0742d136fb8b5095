"""An automaton's results, as files and as a few lines for the terminal."""

from collections.abc import Iterator

from aedyn.output.formats import to_csv
from aedyn.report.figures.lattice import lattice_figure, lattice_gif
from aedyn.report.figures.lattice_curves import LABELS, series_figure, sweep_figure, threshold_figure
from aedyn.report.figures.style import to_png
from aedyn.spatial.search import Threshold
from aedyn.spatial.statistics import Estimate
from aedyn.workflows.automata import AutomatonRun

_LABELS = LABELS | {"unaided_extinction": "Extinction without control (probability)"}


def automaton_files(run: AutomatonRun) -> dict[str, str | bytes]:
    return dict(_files(run))


def _files(run: AutomatonRun) -> Iterator[tuple[str, str | bytes]]:
    yield "series.csv", to_csv(run.series)
    yield "series.png", to_png(series_figure(run.series))
    yield "replicates.csv", to_csv(run.replicates)
    yield "lattice.png", to_png(lattice_figure(run.film))
    if run.film.animated:
        yield "lattice.gif", lattice_gif(run.film)
    if run.sweep is not None:
        yield "sweep.csv", to_csv(run.sweep)
    if run.sweep is not None and "extinction" in run.sweep:
        yield "sweep.png", to_png(sweep_figure(run.sweep, list(run.scenario.sweep)))
    searches = (("critical", run.critical, "extinction"), ("least", run.least, "eradication"))
    for name, threshold, quantity in searches:
        if threshold:
            yield f"{name}.csv", to_csv(threshold.table())
            yield f"{name}.png", to_png(threshold_figure(threshold, quantity))


def automaton_summary(run: AutomatonRun) -> str:
    return "\n".join(_lines(run))


def _lines(run: AutomatonRun) -> Iterator[str]:
    scenario = run.scenario
    warm_up = f", after a warm-up of {run.warm_up:,}" if run.warm_up else ""
    yield (
        f"{scenario.model}: {scenario.size} × {scenario.size} cells; "
        f"breeding sites: {scenario.sites.number:,}; replicates: {scenario.replicates:,}; "
        f"days: {scenario.days:,}{warm_up}."
    )
    yield f"Equilibrium without control: {'reached' if run.equilibrium.reached else 'not shown'}."
    yield "Densities are means over the last half of the run. In brackets, 95% intervals."
    for name, estimate in run.estimates.items():
        yield f"  {_LABELS[name]:<42}{_worded(estimate)}"
    if field := run.mean_field:
        threshold = f", and 1 at {field.critical_sites:,.1f} sites" if field.critical_sites else ""
        yield (
            "Mean field: immatures {:.3f}, females {:.3f}; ".format(*field.equilibrium)
            + f"Q0 is {field.Q0:.3g}{threshold}."
        )
    if run.critical:
        yield _found("Critical", "extinction", run.critical)
    if run.least:
        yield _found("Least", "eradication", run.least)


def _worded(estimate: Estimate) -> str:
    interval = "" if estimate.lower is None else f"  ({estimate.lower:.4f} to {estimate.upper:.4f})"
    return f"{estimate.mean:.4f}{interval}"


def _found(kind: str, event: str, threshold: Threshold) -> str:
    search = threshold.search
    heading = f"{kind} {search.parameter}, for {event} with probability {search.probability:g}"
    if threshold.value is None:
        return "{}: none from {:g} to {:g}.".format(heading, *search.between)
    lower, upper = ("unknown" if end is None else f"{end:g}" for end in (threshold.lower, threshold.upper))
    return f"{heading}: {threshold.value:g} ({lower} to {upper})."
