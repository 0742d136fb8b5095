"""Declare a model of your own, here with immunity that wanes, then analyse and simulate it."""

import aedyn
from aedyn import Compartment, Flow, Parameter

compartments = [
    Compartment("A", "immature"),
    Compartment("M", "adults", initial=1),
    Compartment("V", "adults", infection="infectious"),
    Compartment("s", "people", initial=0.999),
    Compartment("i", "people", infection="infectious", initial=0.001),
    Compartment("r", "people"),
]
flows = [
    Flow("laying", None, "A", "phi * (M + V) * (1 - A / C)", "birth"),
    Flow("emergence", "A", "M", "sigma * A"),
    *(Flow(f"death of {name}", name, None, f"mu * {name}") for name in "AMV"),
    Flow("infection of females", "M", "V", "beta * i * M"),
    Flow("infection of people", "s", "i", "beta * V * s", "infection"),
    Flow("recovery", "i", "r", "gamma * i"),
    Flow("waning", "r", "s", "omega * r"),
]
values = {"phi": 2, "C": 2, "sigma": 0.1, "mu": 0.1, "beta": 0.2, "gamma": 0.2, "omega": 1 / 365}
model = aedyn.Model("waning", compartments, flows, [Parameter(name, value) for name, value in values.items()])

analysis = aedyn.analyse(model)
print(f"R0 = {analysis.R0_expression} = {analysis.R0:.3f}")
for equilibrium in analysis.equilibria:
    print(
        equilibrium.name, "stable" if equilibrium.stable else "unstable", f"i = {equilibrium.state['i']:.5f}"
    )

run = aedyn.solve(model, days=3650)
print(f"After ten years, i = {run['i'].isel(day=-1):.5f}")
