"""Which of a model's terms each tool acts on. The model says so; nothing here knows a model by name."""

from collections.abc import Mapping

from aedyn.errors import InputError, unknown_name
from aedyn.models.elements import Parameter, Tool
from aedyn.models.model import Model


def tool_terms(
    model: Model, tool: Tool, acts_on: Mapping[str, float] | None = None
) -> dict[Parameter, float]:
    """The terms that a tool sets, each with its multiple of the strength: by default 1, for the main ones."""
    terms = {each.name: each for each in model.parameters if each.tool == tool}
    if not terms:
        taken = list(dict.fromkeys(each.tool for each in model.parameters if each.tool))
        raise InputError(
            f"{model.name} has no term that {tool} acts on. "
            + (f"It takes: {', '.join(taken)}." if taken else "Mark one with Parameter(..., tool=...).")
        )
    weights = acts_on or {name: 1.0 for name, term in terms.items() if term.main}
    if not weights:
        raise InputError(
            f"{model.name} has no main term for {tool}. Name one in acts_on: {', '.join(terms)}."
        )
    for name in weights:
        if name not in terms:
            raise unknown_name(f"term for {tool} in {model.name}:", name, terms)
    return {terms[name]: weight for name, weight in weights.items()}


def is_share(term: Parameter) -> bool:
    return term.maximum == 1
