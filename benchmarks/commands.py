"""`aedyn assess` on normals, once compiled, against merely importing the libraries that it uses."""

import os
import subprocess
import sys
import tempfile
import time

REPEATS = 5
MOST_RATIO, MOST_MB = 2, 500

ASSESS = [sys.executable, "-m", "aedyn", "assess", "Belo Horizonte"]
LIBRARIES = "numpy, scipy.special, pandas, xarray, numba, matplotlib.figure"
LIBRARIES += ", jinja2, babel.dates, typer, rich.progress"


def run(command: list[str], folder: str) -> tuple[float, float]:
    """Seconds by the clock, and peak megabytes."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # With bytecode kept, as in any installed copy.
    environment = os.environ | {"AEDYN_CACHE": folder, "PYTHONDONTWRITEBYTECODE": ""}
    process = subprocess.Popen(command, cwd=folder, env=environment, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = {"assess, first run (it compiles)": run(ASSESS, folder)}
        commands = {
            "assess": ASSESS,
            "importing its libraries": [sys.executable, "-c", f"import {LIBRARIES}"],
            "--help": [*ASSESS[:3], "--help"],
        }
        rows |= {
            name: min(run(command, folder) for _ in range(REPEATS)) for name, command in commands.items()
        }
    for name, (seconds, megabytes) in rows.items():
        print(f"{name:<34}{seconds:6.2f} s{megabytes:6.0f} MB")
    ratio = rows["assess"][0] / rows["importing its libraries"][0]
    print(
        f"assess takes {ratio:.2f} times the imports. The targets: under {MOST_RATIO}, in under {MOST_MB} MB."
    )


if __name__ == "__main__":
    main()
