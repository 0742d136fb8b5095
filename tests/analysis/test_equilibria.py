from functools import cache

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from aedyn import InputError, analyse, bifurcation, load_model, reproduction_numbers
from aedyn.analysis.conditions import conditions
from aedyn.analysis.equilibria import equilibria
from aedyn.models.model import parameter_values


def found(model, temperature=None):
    return equilibria(model, conditions(model, temperature).values)[0]


def outline(model, temperature=None):
    return [(each.name, each.stable) for each in found(model, temperature)]


def at_number(model, parameter, number, value):
    """For a parameter to which the number is proportional."""
    now = getattr(reproduction_numbers(model), number)
    return model.with_values(**{parameter: model.parameter(parameter).value * value / now})


@pytest.mark.parametrize(
    ("n", "females", "stable"),
    [
        (0.5, [0, 3.256497], [False, True]),
        (1, [0, 5.124903], [False, True]),
        (2, [0, 0.326108, 7.121017], [True, False, True]),
    ],
)
def test_the_three_laws_of_oviposition(n, females, stable):
    every = found(load_model("life-cycle", n=n))
    assert [each.state["W"] for each in every] == pytest.approx(females, abs=1e-6)
    assert [each.stable for each in every] == stable


@pytest.mark.parametrize(("q0", "names"), [(0.53711, []), (0.53713, ["breaking point", "infested"])])
def test_the_breaking_point_is_born_at_the_fold(q0, names):
    model = at_number(load_model("life-cycle", n=2), "phi", "Q0", q0)
    assert [each.name for each in found(model)] == ["mosquito-free", *names]


@pytest.mark.parametrize(
    ("incidence", "r0", "endemic"),
    [
        ("frequency", 12.866260, [64.076353, 0.10558452, 0.07789025, 2.6875827e-4]),
        ("mass-action", 5.511954, [64.097076, 0.09370690, 0.18188660, 2.3844748e-4]),
    ],
)
def test_yang2003(incidence, r0, endemic):
    analysis = analyse(load_model("yang2003", incidence=incidence))
    assert (analysis.R0, analysis.R0_per_generation**2) == pytest.approx((r0, r0))
    assert [analysis.equilibria[-1].state[name] for name in ("W1", "W3", "s", "i")] == pytest.approx(endemic)
    assert [each.stable for each in analysis.equilibria] == [False, False, True]


def test_yang2007():
    state = found(load_model("yang2007"), 25)[-1].state
    expected = [0.34349927, 4.5487902, 1.0792681e-3, 0.44346627, 9.568677e-5]
    assert [state[name] for name in ("P", "W1", "W3", "s", "i")] == pytest.approx(expected)


def test_eigenvalues_are_the_roots_of_yangs_polynomial():
    model = load_model("life-cycle")
    p = parameter_values(model)
    exits = [p[f"sigma_{stage}"] + p[f"mu_{stage}"] for stage in "elp"] + [p["mu_w"]]
    polynomial = np.poly(np.negative(exits))
    polynomial[-1] -= p["phi"] * p["sigma_e"] * p["sigma_l"] * p["sigma_p"]
    assert np.poly(found(model)[0].eigenvalues) == pytest.approx(polynomial)


@pytest.mark.parametrize("excess", [1e-3, 1e-6, 1e-9])
def test_a_tiny_prevalence_just_above_the_threshold(excess):
    model = at_number(load_model("yang2003"), "beta_w", "R0", 1 + excess)
    p = parameter_values(model)
    onward = p["gamma_w"] * p["beta_h"]
    lost = (p["gamma_h"] + p["mu_h"]) * (p["mu_h"] * (p["mu_w"] + p["mu_3"] + p["gamma_w"]) + onward)
    exposed = onward * p["mu_h"] / lost * excess / (1 + excess)
    assert found(model)[-1].state["h"] == pytest.approx(exposed, rel=1e-4, abs=0)
    below = at_number(model, "beta_w", "R0", 1 - excess)
    assert outline(below) == [("mosquito-free", False), ("disease-free", True)]


@pytest.mark.parametrize(
    ("name", "parameter", "number"), [("life-cycle", "phi", "Q0"), ("yang2003", "beta_h", "R0")]
)
def test_exactly_at_a_threshold_is_said(name, parameter, number):
    analysis = analyse(at_number(load_model(name), parameter, number, 1))
    assert analysis.equilibria[-1].stable is None
    assert analysis.equilibria[-1].name.endswith("-free")
    assert {"at_threshold", "stability_undecided"} <= {note.code for note in analysis.notes}


@pytest.mark.parametrize("imports", [1e-14, 1e-6])
def test_imports_keep_infection_present_below_the_threshold(imports):
    analysis = analyse(at_number(load_model("yang2003", imports=imports), "beta_h", "R0", 0.5))
    state, p = analysis.equilibria[-1].state, parameter_values(analysis.model)
    infections = state["h"] * (p["gamma_h"] + p["mu_h"])
    assert infections == pytest.approx(imports * state["s"] / (1 - 0.5 * state["s"]), rel=1e-3, abs=0)
    assert [each.stable for each in analysis.equilibria] == [False, True]
    assert "imports_sustain" in {note.code for note in analysis.notes}


@pytest.mark.parametrize(
    ("incidence", "phi", "beta_h", "region"),
    [
        ("frequency", 0.01, 0.01, "I"),
        ("frequency", 0.01, 1, "II"),
        ("frequency", 1, 0.01, "III"),
        ("frequency", 1, 1, "IV"),
        ("mass-action", 0.01, 1, "I"),
    ],
)
def test_regions(incidence, phi, beta_h, region):
    analysis = analyse(load_model("yang2007", incidence=incidence, phi=phi, beta_h=beta_h), 25)
    stable = {"III": "disease-free", "IV": "endemic"}.get(region, "mosquito-free")
    assert (analysis.region, [each.name for each in analysis.equilibria if each.stable]) == (region, [stable])


@pytest.mark.parametrize("n", [0.5, 1, 2])
def test_no_breeding_sites_leave_no_mosquitoes(n):
    assert outline(load_model("life-cycle", n=n, f=1)) == [("mosquito-free", True)]


def test_without_births_of_people_an_epidemic_has_no_endemic_state():
    assert outline(load_model("yang2003", mu_h=0)) == [("mosquito-free", False), ("disease-free", False)]


@pytest.mark.parametrize(("imports", "listed"), [(0, 2), (1e-6, 0)])
def test_a_closed_population_never_loses_its_people(imports, listed):
    analysis = analyse(load_model("yang2003", mu_h=0, imports=imports))
    assert [sum(each.state[name] for name in "shir") for each in analysis.equilibria] == [1] * listed
    codes = {note.code for note in analysis.notes}
    assert codes & {"people_accumulate", "nothing_stable"} == {"people_accumulate"}


def test_an_unused_stage_stays_empty():
    model = load_model("life-cycle-dormant", sigma_d=0)
    assert (found(model)[-1].state["D"], found(model)[-1].state["W"]) == pytest.approx((0, 5.124903))


def test_bifurcation_along_a_tool_and_along_temperature():
    table = bifurcation(load_model("yang2007"), "adulticide", [0, 0.1, 5], temperature=25)
    assert list(table.query("stable")["name"]) == ["endemic", "disease-free", "mosquito-free"]
    table = bifurcation(load_model("yang2007"), "temperature", [10, 15, 25, 38])
    assert list(table.query("stable")["name"]) == [
        "mosquito-free",
        "disease-free",
        "endemic",
        "mosquito-free",
    ]
    with pytest.raises(InputError, match="Did you mean 'phi'"):
        bifurcation(load_model("life-cycle"), "phy")


def test_by_default_a_diagram_hugs_the_fold():
    table = bifurcation(load_model("life-cycle", n=2), "phi").query("name == 'breaking point'")
    assert table["phi"].min() * 3.206896 == pytest.approx(0.53712, abs=5e-6)


@cache
def right_hand_side(name, options):
    model = load_model(name, **dict(options))
    names = [*model.names(), *(each.name for each in model.parameters)]
    return sympy.lambdify([sympy.symbols(names)], list(model.equations.values()))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("life-cycle", (("n", 0.5),)),
        ("life-cycle", (("n", 2),)),
        ("life-cycle-dormant", ()),
        ("yang2003", ()),
        ("yang2003", (("incidence", "mass-action"), ("n", 2))),
        ("pinho2010", ()),
    ],
)
@settings(max_examples=6)
@given(seed=st.integers(0, 1000))
def test_a_nearby_run_returns_to_a_stable_equilibrium_and_leaves_an_unstable_one(name, options, seed):
    random, model = np.random.default_rng(seed), load_model(name, **dict(options))
    # Short lives, so that people settle within a run of modest length.
    model = model.with_values(mu_h=0.01) if model.names("people") else model
    drawn = {
        each.name: min(each.value * 3 ** random.uniform(-1, 1), each.maximum) for each in model.parameters
    }
    every = found(model.with_values(**drawn))
    assume(all(abs(each.eigenvalues[0].real) > 1e-3 for each in every if each.eigenvalues))
    assume(any(each.stable for each in every) and (every[-1].name != "mosquito-free" or name != "yang2003"))
    change = right_hand_side(name, options)
    for each in every:
        state = np.array(list(each.state.values()))
        start = state * (1 + 1e-4 * random.uniform(-1, 1, len(state))) + 1e-7 * (state == 0)
        run = solve_ivp(
            lambda day, x: change([*np.maximum(x, 1e-30), *drawn.values()]),
            (0, 2e4),
            start,
            "LSODA",
            rtol=1e-8,
            atol=1e-13,
        )
        assert np.allclose(run.y[:, -1], state, rtol=1e-5, atol=1e-8) == each.stable
