"""The rows of a block's work array, which has a column for each member."""

from aedyn.models.model import Model

DAY_LEFT, NEXT_STEP, TOLERANCE, _FIRST_STATE = range(4)


class Layout:
    def __init__(self, model: Model) -> None:
        size = len(model.compartments)
        self.states = {name: _FIRST_STATE + number for number, name in enumerate(model.names())}
        self.areas = {name: row + size for name, row in self.states.items()}
        first = _FIRST_STATE + 2 * size
        self.parameters = {each.name: first + number for number, each in enumerate(model.parameters)}
        self.height = first + len(model.parameters)
