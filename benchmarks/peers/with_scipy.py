"""SciPy's LSODA, through `odeint` and through `solve_ivp`, with the model in Python."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
import scipy
import sympy
from scipy.integrate import odeint, solve_ivp

from benchmarks.peers.problem import Problem
from benchmarks.peers.search import LIKELY_TOLERANCES, TOLERANCES, Setting, timed


@contextmanager
def settings(problem: Problem, every_setting: bool) -> Iterator[tuple[str, list[Setting]]]:
    change, jacobian = _in_python(problem, problem.equations), _in_python(problem, problem.jacobian.tolist())
    solvers = {"odeint, restarted daily": partial(_restarted, partial(odeint, change))}
    usual = "solve_ivp, restarted daily"
    solvers[usual] = partial(_restarted, partial(_solve_ivp, change))
    if every_setting:
        solvers |= {
            "odeint, restarted daily, Jacobian": partial(_restarted, partial(odeint, change, Dfun=jacobian)),
            "odeint, through the jumps": partial(_through_jumps, change),
        }
    ladder = TOLERANCES if every_setting else LIKELY_TOLERANCES
    yield (
        f"SciPy {scipy.__version__} LSODA",
        [
            Setting(name, partial(timed, _each_member, solve, problem), ladder=ladder, usual=name == usual)
            for name, solve in solvers.items()
        ],
    )


def _in_python(problem: Problem, expressions: list) -> Callable:
    # On Python's floats, which are several times faster than NumPy's scalars.
    function = sympy.lambdify(problem.symbols, expressions, "math", cse=True)
    return lambda state, time, rates, capacity: function(state.tolist(), rates, capacity)


def _each_member(solve: Callable, problem: Problem, capacities: np.ndarray, tolerance: float) -> np.ndarray:
    accuracy = {"rtol": tolerance, "atol": tolerance * problem.scales}
    return np.array([solve(problem, capacity, accuracy) for capacity in capacities.tolist()])


def _restarted(one_day: Callable, problem: Problem, capacity: float, accuracy: dict) -> list:
    states = [problem.initial]
    for rates in problem.rates.tolist():
        states.append(one_day(states[-1], (0, 1), (rates, capacity), **accuracy)[-1])
    return states


def _solve_ivp(change: Callable, state: np.ndarray, span: tuple, given: tuple, **accuracy) -> np.ndarray:
    return solve_ivp(lambda time, now: change(now, time, *given), span, state, "LSODA", **accuracy).y.T


def _through_jumps(change: Callable, problem: Problem, capacity: float, accuracy: dict) -> np.ndarray:
    rates, last = problem.rates.tolist(), len(problem.rates) - 1

    def forced(state, time):
        return change(state, time, rates[min(int(time), last)], capacity)

    return odeint(forced, problem.initial, np.arange(last + 2), hmax=1, **accuracy)
