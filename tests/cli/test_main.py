import signal
import subprocess
import sys

import pandas as pd
import pytest
from typer.main import get_command

from aedyn.cli.main import app

AEDYN = [sys.executable, "-m", "aedyn"]


def every_command(group, path=()):
    for name, command in group.commands.items():
        yield from every_command(command, (*path, name)) if hasattr(command, "commands") else [(*path, name)]


def test_help_imports_nothing_numerical():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *AEDYN[1:], "--help"], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "assess" in run.stdout
    assert not imported & {"numpy", "scipy", "sympy", "numba", "pandas", "xarray", "matplotlib", "pydantic"}


@pytest.mark.parametrize("command", list(every_command(get_command(app))), ids=" ".join)
def test_every_command_shows_an_example(aedyn_command, command):
    assert f"aedyn {' '.join(command)}" in " ".join(
        aedyn_command(*command, "--help").out.split("Example")[1].split()
    )


def test_a_closed_pipe_ends_quietly(tmp_path):
    days = pd.DataFrame({"date": pd.date_range("1950-01-01", periods=25_000), "temperature": 25.5})
    days.to_csv(tmp_path / "long.csv", index=False)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*AEDYN, "read", "weather", tmp_path / "long.csv"], **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_ctrl_c_ends_quietly_and_writes_nothing(tmp_path):
    def hear_interrupts():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    command = [*AEDYN, "assess", "Recife", "--rounds", "adulticide=8,larvicide=4", "--lang", "en"]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, preexec_fn=hear_interrupts
    ) as process:
        while (line := process.stderr.readline()) and b"Searching" not in line:
            pass
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert not list(tmp_path.iterdir())
