"""One number for each member of a block, as a vector in the code being compiled.

Arithmetic on `Lanes` computes nothing: it writes the instruction that will. So the solver's step reads as
plain Python, and running it once generates straight-line vector code for one model.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from llvmlite import ir

WIDTH = 8

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
# Lets a multiply and an add fuse. Every lane gets the same instructions, so members stay independent.
_FUSE = ("contract",)


@dataclass(frozen=True, eq=False)
class Lanes:
    builder: Any
    vector: Any

    def like(self, value: Lanes | float) -> Lanes:
        if isinstance(value, Lanes):
            return value
        return Lanes(self.builder, ir.Constant(_VECTOR, [float(value)] * WIDTH))

    def _apply(self, instruction: str, other: Lanes | float, **options: Any) -> Lanes:
        emit = getattr(self.builder, instruction)
        return Lanes(self.builder, emit(self.vector, self.like(other).vector, **options))

    def __add__(self, other: Lanes | float) -> Lanes:
        return self._apply("fadd", other, flags=_FUSE)

    def __sub__(self, other: Lanes | float) -> Lanes:
        return self._apply("fsub", other, flags=_FUSE)

    def __mul__(self, other: Lanes | float) -> Lanes:
        return self._apply("fmul", other, flags=_FUSE)

    def __truediv__(self, other: Lanes | float) -> Lanes:
        return self._apply("fdiv", other)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: float) -> Lanes:
        return self.like(other) - self

    def __rtruediv__(self, other: float) -> Lanes:
        return self.like(other) / self

    def __neg__(self) -> Lanes:
        return Lanes(self.builder, self.builder.fneg(self.vector))

    def __abs__(self) -> Lanes:
        return self.call("fabs")

    def __gt__(self, other: Lanes | float) -> Lanes:
        """A mask: false where either side is NaN."""
        return Lanes(self.builder, self.builder.fcmp_ordered(">", self.vector, self.like(other).vector))

    def __lt__(self, other: Lanes | float) -> Lanes:
        return self.like(other) > self

    def __and__(self, mask: Lanes) -> Lanes:
        return self._apply("and_", mask)

    def choose(self, if_true: Lanes | float, if_false: Lanes | float) -> Lanes:
        """On a mask: a choice in each lane, where a branch would part the members."""
        choices = self.like(if_true).vector, self.like(if_false).vector
        return Lanes(self.builder, self.builder.select(self.vector, *choices))

    def any(self) -> Any:
        bits = self.builder.bitcast(self.vector, ir.IntType(WIDTH))
        return self.builder.icmp_unsigned("!=", bits, bits.type(0))

    def at_least(self, floor: Lanes | float) -> Lanes:
        return (self > floor).choose(self, floor)

    def at_most(self, ceiling: Lanes | float) -> Lanes:
        return (self < ceiling).choose(self, ceiling)

    def call(self, function: str, *others: Lanes) -> Lanes:
        """One of LLVM's own functions: sqrt, exp, log, pow, ceil, fabs."""
        name, module = f"llvm.{function}.v{WIDTH}f64", self.builder.module
        vectors = [each.vector for each in (self, *others)]
        declared = module.globals.get(name) or ir.Function(
            module, ir.FunctionType(_VECTOR, [_VECTOR] * len(vectors)), name
        )
        return Lanes(self.builder, self.builder.call(declared, vectors))


@dataclass(frozen=True)
class Rows:
    """A C-ordered array of WIDTH columns, read and written a row at a time."""

    builder: Any
    data: Any

    def _address(self, row: int) -> Any:
        first = self.builder.gep(self.data, [ir.IntType(64)(row * WIDTH)])
        return self.builder.bitcast(first, _VECTOR.as_pointer())

    def __getitem__(self, row: int) -> Lanes:
        return Lanes(self.builder, self.builder.load(self._address(row), align=8))

    def __setitem__(self, row: int, lanes: Lanes) -> None:
        self.builder.store(lanes.vector, self._address(row), align=8)
