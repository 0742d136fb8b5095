import json

import pandas as pd
import pytest


def record(aedyn_command, *arguments):
    outcome = aedyn_command("analyse", *arguments, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_json_has_the_promised_keys(aedyn_command):
    found = record(aedyn_command, "yang2007", "--temperature", 25)
    assert (found["format_version"], found["Q0"], found["R0"]) == pytest.approx((1, 127.0167, 2.255635))
    assert found["R0_per_generation"] ** 2 == pytest.approx(found["R0"])
    assert found["thresholds"]["Q0"]["phi"] == pytest.approx(0.05524374)
    assert [(each["name"], each["stable"]) for each in found["equilibria"]] == [
        ("mosquito-free", False),
        ("disease-free", False),
        ("endemic", True),
    ]
    assert found["equilibria"][-1]["state"]["s"] == pytest.approx(0.44346627)
    assert found["sensitivity"]["Q0"]["mu_w"] == -1


def test_set_takes_options_seasons_and_fractions(aedyn_command):
    settings = ["incidence=mass-action", "season=cool", "containers=2", "mu_w=1/35"]
    found = record(aedyn_command, "yang2003", *(f"--set={setting}" for setting in settings))
    assert (found["Q0"], found["parameters"]["C_2"]) == pytest.approx((2 * 3.206896, 5))


def test_warnings_go_to_standard_error(aedyn_command):
    outcome = aedyn_command("analyse", "yang2007", "--temperature", 38)
    assert "Q0 (daughters per female): 0\n" in outcome.out
    assert "38 °C is outside" in outcome.err
    assert "at 25 °C" in aedyn_command("analyse", "city").err


def test_an_unbounded_number_is_null_and_explained(aedyn_command):
    found = record(aedyn_command, "pinho2010", "--set", "mu_w=0")
    assert (found["Q0"], found["R0"]) == (None, None)
    assert "number_unbounded" in [note["code"] for note in found["notes"]]
    assert "inf" not in aedyn_command("analyse", "pinho2010", "--set", "mu_w=0").out.split()


def test_out_holds_plots_and_their_table(aedyn_command, tmp_path):
    outcome = aedyn_command("analyse", "guimaraes2018", "--out", "plots", "--along", "adulticide=0:2")
    assert outcome.status == 0, outcome.err
    plots = sorted(file.stem for file in (tmp_path / "plots").glob("*.png"))
    assert plots == ["bifurcation", "sensitivity", "temperature"]
    table = pd.read_csv(tmp_path / "plots" / "bifurcation.csv").query("name == 'infested'")
    assert table["adulticide"].max() == pytest.approx(25.60869 * 0.03209, abs=0.0125)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("yang207", "Did you mean 'yang2007'"),
        ("life-cycle --set mu_ww=1", "Did you mean 'mu_w'"),
        ("life-cycle --set mu_w=-1", "mu_w (adult mortality) is -1"),
        ("life-cycle --set f=1.5", "between 0 and 1"),
        ("life-cycle --set phi=nan", "finite"),
        ("life-cycle --set phi=1,5", "must be one number"),
        ("life-cycle --set phi", "lacks a name or a value"),
        ("life-cycle --set phi=1 --set phi=2", "set twice"),
        ("life-cycle --set season=1", "season"),
        ("life-cycle --temperature 25", "Its seasons are cool, warm, hot"),
        ("city --temperature 77", "Give it in °C"),
        ("city --along phi", "Add --out"),
        ("city --along phi=2:1 --out plots", "no rising range"),
        ("city --along phi=0:inf --out plots", "no rising range"),
        ("city --along f=0:2 --out plots", "between 0 and 1"),
    ],
)
def test_bad_input_gets_one_message(aedyn_command, tmp_path, arguments, message):
    outcome = aedyn_command("analyse", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert not (tmp_path / "plots").exists()


def test_the_citys_r0_is_said_to_be_arbitrary_until_capacity_is_set(aedyn_command):
    assert "no real city's R0" in aedyn_command("analyse", "city").err
    assert "no real city's R0" not in aedyn_command("analyse", "city", "--set", "C=8").err
