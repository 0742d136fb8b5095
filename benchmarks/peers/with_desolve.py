"""R's deSolve on one core, with the model in C, generated from the same declaration."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import sympy

from benchmarks.peers.problem import Problem
from benchmarks.peers.search import STEPS_A_DAY, TOLERANCES, Absent, Run, Setting

_WAYS = {"forcings": "forcings", "lookup": "rates looked up in C", "events": "restarted by daily events"}

_SOURCE = """
#include <math.h>
#include <string.h>

static double C, table[{days}][{rates}], forcings[{rates}];
static const double *today;

static const double *on_day(double t) {{ return table[t < {days} ? (int) t : {days} - 1]; }}

void set_rates(double *rates) {{ memcpy(table, rates, sizeof table); }}
void set_capacity(void (*pass)(int *, double *)) {{ int n = 1; pass(&n, &C); today = table[0]; }}
void set_forcings(void (*pass)(int *, double *)) {{ int n = {rates}; pass(&n, forcings); }}
void next_day(int *n, double *t, double *y) {{ today = on_day(*t + 0.5); }}

void held(int *n, double *t, double *y, double *out, double *extra, int *ip) {{
{change}
}}
void looked_up(int *n, double *t, double *y, double *out, double *extra, int *ip) {{
    today = on_day(*t);
    held(n, t, y, out, extra, ip);
}}
void forced(int *n, double *t, double *y, double *out, double *extra, int *ip) {{
    today = forcings;
    held(n, t, y, out, extra, ip);
}}
void jacobian(int *n, double *t, double *y, int *ml, int *mu, double *out, int *ld, double *extra, int *ip) {{
{jacobian}
}}
"""


class Choice(NamedTuple):
    method: str
    way: str
    jacobian: bool = False
    fixed: bool = False
    members: int = 4

    def __str__(self) -> str:
        return f"{self.method}, {_WAYS[self.way]}{', Jacobian' * self.jacobian}{', fixed steps' * self.fixed}"


_USUAL = Choice("lsoda", "forcings")
_FASTEST = (
    Choice("rk4", "events", fixed=True, members=64),
    Choice("rk45dp6", "events", members=64),
    Choice("lsoda", "events", members=16),
    _USUAL,
)
_OTHERS = (
    *(Choice(method, "events", members=64) for method in ("rk23", "rk34f", "rk45e", "rk45f")),
    *(Choice(method, "events", True, members=16) for method in ("lsoda", "lsode", "vode", "radau")),
    Choice("adams", "events", members=16),
    Choice("lsoda", "lookup"),
    Choice("lsoda", "lookup", True),
    Choice("rk45f", "lookup"),
)


@contextmanager
def settings(problem: Problem, every_setting: bool) -> Iterator[tuple[str, list[Setting]]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _build(problem, folder)
        command = ["Rscript", Path(__file__).with_suffix(".R"), str(len(problem.rates))]
        with subprocess.Popen(
            command, cwd=folder, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        ) as r:
            yield (
                f"R deSolve {r.stdout.readline().strip()}, model in C",
                [
                    Setting(
                        str(choice),
                        partial(_run, r, folder, len(problem.initial), choice),
                        choice.members,
                        STEPS_A_DAY if choice.fixed else TOLERANCES,
                        usual=choice == _USUAL,
                    )
                    for choice in _FASTEST + (_OTHERS if every_setting else ())
                ],
            )


def _build(problem: Problem, folder: Path) -> None:
    (folder / "city.c").write_text(c_source(problem))
    for name in ("initial", "scales", "rates"):
        getattr(problem, name).tofile(folder / f"{name}.bin")
    for command in (["Rscript", "-e", "library(deSolve)"], ["R", "CMD", "SHLIB", "city.c"]):
        if (
            not shutil.which(command[0])
            or subprocess.run(command, cwd=folder, capture_output=True).returncode
        ):
            raise Absent("R's deSolve with a C compiler (on Debian: r-cran-desolve and r-base-dev)")


def c_source(problem: Problem) -> str:
    days, rates = problem.rates.shape
    change, jacobian = (_assignments(problem, list(each)) for each in (problem.equations, problem.jacobian.T))
    return _SOURCE.format(days=days, rates=rates, change=change, jacobian=jacobian)


def _assignments(problem: Problem, expressions: list) -> str:
    states, rates, _ = problem.symbols
    shared, results = sympy.cse(expressions)
    lines = [f"const double {name} = y[{row}];" for row, name in enumerate(states)]
    lines += [f"const double {name} = today[{row}];" for row, name in enumerate(rates)]
    lines += [f"const double {name} = {sympy.ccode(value)};" for name, value in shared]
    lines += [f"out[{row}] = {sympy.ccode(value)};" for row, value in enumerate(results)]
    return "\n".join(f"    {line}" for line in lines)


def _run(r: subprocess.Popen, folder: Path, states: int, choice: Choice, capacities, rung: float) -> Run:
    print(*choice[:4], rung, *capacities.tolist(), file=r.stdin, flush=True)
    cpu, elapsed = map(float, r.stdout.readline().split())
    return Run(np.fromfile(folder / "solution.bin").reshape(len(capacities), -1, states), cpu, elapsed)
