"""aedyn's own `solve`, called as a user calls it."""

from functools import partial

import numpy as np

from aedyn.engine.solver import DEFAULT_TOLERANCE, solve
from benchmarks.peers.problem import MEMBERS, Problem
from benchmarks.peers.search import TOLERANCES, Run, Setting, timed


def setting(problem: Problem, threads: int) -> Setting:
    """At the default tolerance, and tighter only if that misses the error."""
    ladder = [DEFAULT_TOLERANCE, *(rung for rung in TOLERANCES if rung < DEFAULT_TOLERANCE)]
    name = f"solve, threads={threads}"
    return Setting(name, partial(_run, problem, threads), MEMBERS, ladder, together=True)


def _run(problem: Problem, threads: int, capacities: np.ndarray, tolerance: float) -> Run:
    given = {"temperature": problem.temperature, "parameters": {"C": capacities}}
    run = timed(solve, problem.model, tolerance=tolerance, threads=threads, **given)
    return run._replace(solution=np.stack([run.solution[name] for name in problem.model.names()], axis=-1))
