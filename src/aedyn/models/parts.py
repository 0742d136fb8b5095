"""The pieces that the published models share."""

from collections.abc import Iterable, Mapping

from aedyn.models.elements import Compartment, Flow, Parameter
from aedyn.models.glossary import control
from aedyn.models.model import Model

Part = list[Compartment | Flow | Parameter]

ALL_FEMALES = "(W1 + W2 + W3)"

_STAGES = {"E": "eggs", "D": "dormant eggs", "L": "larvae", "P": "pupae", "A": "aquatic stages"}


def assemble(
    name: str,
    title: str,
    source: str,
    *parts: Iterable[Compartment | Flow | Parameter],
    seasons: Mapping[str, Mapping[str, float]] | None = None,
) -> Model:
    pieces = [piece for part in parts for piece in part]
    return Model(
        name,
        [piece for piece in pieces if isinstance(piece, Compartment)],
        [piece for piece in pieces if isinstance(piece, Flow)],
        [piece for piece in pieces if isinstance(piece, Parameter)],
        title=title,
        source=source,
        seasons=seasons or {},
    )


def oviposition(into: str, rate: str) -> Part:
    return [Flow("oviposition", None, into, rate, "birth")]


def crowding(of: str, inflow: str, capacity: str) -> Part:
    """The loss that turns `inflow` into inflow × (1 − X/C).

    As a flow of its own it is never negative, and it destroys the excess when capacity is cut.
    """
    return [Flow("crowding", of, None, f"{inflow} * {of} / ({capacity})")]


def stage(name: str, into: str, maturation: str, mortality: str) -> Part:
    return [
        Compartment(name, "immature", _STAGES[name]),
        Flow(f"maturation of {_STAGES[name]}", name, into, f"{maturation} * {name}"),
        Flow(f"death of {_STAGES[name]}", name, None, f"({mortality}) * {name}"),
    ]


def females(mortality: str) -> Part:
    return [
        Compartment("W", "adults", "adult females", initial=0.1),
        Flow("death of females", "W", None, f"({mortality}) * W"),
    ]


def infection_in_females(force: str, mortality: str, ageing: bool = False) -> Part:
    exposed, infectious = (f"{mortality} + mu_2", f"{mortality} + mu_3") if ageing else (mortality, mortality)
    return [
        Compartment("W1", "adults", "susceptible females", initial=0.1),
        Compartment("W2", "adults", "exposed females", infection="exposed"),
        Compartment("W3", "adults", "infectious females", infection="infectious"),
        # Not marked as an infection: counting only people's makes R0 the whole cycle, person to person.
        Flow("infection of females", "W1", "W2", f"{force} * W1"),
        Flow("incubation in females", "W2", "W3", "gamma_w * W2"),
        Flow("death of susceptible females", "W1", None, f"({mortality}) * W1"),
        Flow("death of exposed females", "W2", None, f"({exposed}) * W2"),
        Flow("death of infectious females", "W3", None, f"({infectious}) * W3"),
    ]


def infection_in_people(force: str) -> Part:
    """People are shares of a constant population."""
    people = [
        Compartment("s", "people", "susceptible people", initial=1.0),
        Compartment("h", "people", "exposed people", infection="exposed"),
        Compartment("i", "people", "infectious people", infection="infectious"),
        Compartment("r", "people", "recovered people"),
    ]
    return [
        *people,
        Flow("birth of people", None, "s", "mu_h"),
        Flow("infection of people", "s", "h", f"{force} * s", "infection"),
        Flow("infection elsewhere", "s", "h", "imports * s", "import"),
        Flow("incubation in people", "h", "i", "gamma_h * h"),
        Flow("recovery", "i", "r", "sigma_h * i"),
        *(Flow(f"death of {each.meaning}", each.name, None, f"mu_h * {each.name}") for each in people),
        *control("arrival", "imports"),
    ]
