"""Declarations unlike the published ones, each with an answer that can be worked by hand."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import sympy

import aedyn
from aedyn import Compartment, Flow, InputError, Model, Parameter, analyse, periodic_numbers, resting_state

EXAMPLE = Path(__file__).parents[2] / "examples" / "own_model.py"


def declare(compartments, flows, **values):
    """Capitals are adult mosquitoes, and the rest people. A star marks the infectious."""
    return Model(
        "own",
        [
            Compartment(
                name.rstrip("*"),
                "adults" if name[0].isupper() else "people",
                infection="infectious" if name.endswith("*") else None,
                initial=float(name in ("s", "M")),
            )
            for name in compartments.split()
        ],
        [Flow(str(number), *flow) for number, flow in enumerate(flows)],
        [Parameter(name, value) for name, value in values.items()],
    )


def outline(analysis):
    return [(each.name, each.stable) for each in analysis.equilibria]


def codes(analysis):
    return {note.code for note in analysis.notes}


def test_the_example_is_short_and_its_run_ends_at_its_equilibrium(capsys):
    names = runpy.run_path(str(EXAMPLE))
    assert len(EXAMPLE.read_text().splitlines()) < 40
    assert "= 3.600" in capsys.readouterr().out
    assert names["run"]["i"][-1] == pytest.approx(names["analysis"].equilibria[-1].state["i"], rel=1e-3)


@pytest.mark.parametrize("kind", [None, "infection"])
def test_ross_macdonald_has_no_q0_and_a_whole_cycle_r0_however_it_is_marked(kind):
    flows = [
        ("M", "V", "a * i * M", kind),
        ("V", "M", "mu * V"),
        ("s", "i", "a * V * s", "infection"),
        ("i", "s", "g * i"),
    ]
    analysis = analyse(declare("M V* s i*", flows, a=0.3, mu=0.1, g=0.2))
    assert (analysis.Q0, analysis.R0, analysis.region) == (None, pytest.approx(4.5), None)
    assert str(analysis.R0_expression) == "a**2/(g*mu)"
    assert "no_births" in codes(analysis)
    assert outline(analysis) == [("disease-free", False), ("endemic", True)]
    assert analysis.equilibria[-1].state["i"] == pytest.approx(3.5 / (4.5 + 3))


def test_an_epidemic_without_births_rests_where_it_starts():
    model = declare("s i* r", [("s", "i", "b * s * i", "infection"), ("i", "r", "g * i")], b=0.1, g=0.2)
    analysis = analyse(model)
    assert (analysis.R0, resting_state(model)) == (pytest.approx(0.5), {"s": 1, "i": 0, "r": 0})
    assert outline(analysis) == [("disease-free", True)]


@pytest.mark.parametrize("patches", [2, 3])
def test_several_targets_of_birth(patches):
    eggs = np.array([[3.0, 1.0, 0.5], [0.2, 2.0, 1.0], [1.0, 0.1, 4.0]])[:patches, :patches]
    names = [f"W{row}" for row in range(patches)]
    flows = [(name, None, f"(mu + {name}) * {name}") for name in names]
    for (row, column), rate in np.ndenumerate(eggs):
        flows.append((None, names[row], f"{rate} * phi * {names[column]}", "birth"))
    model = declare(" ".join(names), flows, mu=0.5, phi=1.0)
    analysis, q0 = analyse(model), np.linalg.eigvals(eggs).real.max() / 0.5
    assert pytest.approx((q0, q0)) == (
        analysis.Q0,
        periodic_numbers(model, parameters={"phi": np.ones(50)}).Q0,
    )
    assert analysis.sensitivity["Q0"] == pytest.approx({"mu": -1, "phi": 1})
    sizes = np.array(list(resting_state(model).values()))
    assert eggs @ sizes == pytest.approx((0.5 + sizes) * sizes)
    if patches == 2:
        assert float(analysis.Q0_expression.subs({"mu": 0.5, "phi": 1})) == pytest.approx(q0)


def test_two_strains_have_the_larger_r0_and_an_equilibrium_each():
    flows = [
        ("s", "i", "b * s * i", "infection"),
        ("s", "j", "c * s * j", "infection"),
        ("i", "s", "g * i"),
        ("j", "s", "g * j"),
    ]
    analysis = analyse(declare("s i* j*", flows, b=0.4, c=0.6, g=0.2))
    assert (analysis.R0, analysis.sensitivity["R0"]) == (
        pytest.approx(3),
        pytest.approx({"b": 0, "c": 1, "g": -1}),
    )
    assert [(round(each.state["s"], 6), each.stable) for each in analysis.equilibria] == [
        (1, False),
        (0.5, False),
        (0.333333, True),
    ]


def test_a_backward_bifurcation_shows_both_endemic_states():
    flows = [("s", "i", "b * (1 + 10 * i) * s * i", "infection"), ("i", "s", "g * i")]
    analysis = analyse(declare("s i*", flows, b=0.1, g=0.2))
    assert [each.state["i"] for each in analysis.equilibria] == pytest.approx(
        [0, *sorted(np.roots([-10, 9, -1]))]
    )
    assert [each.stable for each in analysis.equilibria] == [True, False, True]


def test_a_loop_between_stages_counts_every_round():
    flows = [
        (None, "M", "phi * G * exp(-M)", "birth"),
        ("M", "G", "a * M"),
        ("G", "M", "a * G"),
        ("M", None, "mu * M"),
        ("G", None, "mu * G"),
    ]
    model = declare("M G", flows, phi=2, a=0.3, mu=0.1)
    q0 = 2 * 0.3 / (0.4**2 - 0.3**2)
    assert (analyse(model).Q0, resting_state(model)["M"]) == pytest.approx((q0, np.log(q0)))


def test_an_exponent_that_is_a_parameter():
    model = declare("W", [(None, "W", "phi * W**n", "birth"), ("W", None, "mu * W + W**3")], phi=2, n=1, mu=1)
    assert outline(analyse(model)) == [("mosquito-free", False), ("infested", True)]
    assert "births_sublinear" not in codes(analyse(model))
    assert "births_sublinear" in codes(analyse(model.with_values(n=0.5)))


def test_growth_without_crowding_has_a_q0_but_no_rest():
    model = declare("W", [(None, "W", "phi * W", "birth"), ("W", None, "mu * W")], phi=2, mu=1)
    analysis = analyse(model)
    assert (analysis.Q0, "nothing_stable" in codes(analysis)) == (2, True)
    assert resting_state(model.with_values(phi=0.5)) == {"W": 0}
    with pytest.raises(InputError, match="without bound"):
        resting_state(model)


@pytest.mark.parametrize(
    ("births", "code"), [("phi", "flow_not_proportional"), ("phi * W * M", "flows_vanish")]
)
def test_births_that_are_not_in_proportion_leave_q0_undefined(births, code):
    flows = [(None, "W", births, "birth"), (None, "M", births, "birth"), ("W", None, "W"), ("M", None, "M")]
    analysis = analyse(declare("W M", flows, phi=2))
    assert (analysis.Q0, code in codes(analysis)) == (None, True)


def test_a_closed_population_without_an_initial_size_is_pointed_out():
    model = declare("x i*", [("x", "i", "b * x * i", "infection"), ("i", "x", "i")], b=2)
    assert "population_empty" in codes(analyse(model))


def test_names_that_mean_something_to_sympy_or_numpy_are_only_names():
    flows = [(None, "E", "power * E", "birth"), ("E", None, "x0 * E + gamma * E**2")]
    analysis = analyse(declare("E", flows, power=3, x0=2, gamma=0.5))
    assert analysis.Q0_expression == sympy.Symbol("power") / sympy.Symbol("x0")
    assert analysis.equilibria[-1].state == pytest.approx({"E": 2})


def test_many_crowded_habitats_are_solved_without_a_formula():
    names = [f"A{number}" for number in range(12)]
    flows = [("W", None, "W")]
    for number, name in enumerate(names, start=1):
        flows += [
            (None, name, "phi * W", "birth"),
            (name, None, f"phi * W * {name} * {number}"),
            (name, "W", name),
        ]
    females = resting_state(declare(f"W {' '.join(names)}", flows, phi=1))["W"]
    assert sum(1 / (1 + number * females) for number in range(1, 13)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("function", "argument"),
    [
        *((name, 25) for name in ("analyse", "reproduction_numbers", "resting_state")),
        *((name, "phi") for name in ("threshold", "bifurcation")),
        ("periodic_numbers", [25] * 365),
    ],
)
def test_a_name_in_place_of_a_model_gets_its_remedy(function, argument):
    with pytest.raises(InputError, match="load_model"):
        getattr(aedyn, function)("city", argument)
