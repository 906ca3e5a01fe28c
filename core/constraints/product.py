"""The product of two numbers."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, combined, difference, scope_of
from ..formula.group_formula import count_of
from ..kernel.posting import check_size
from ..runtime.deadline import watched
from ..runtime.parameters import Parameters
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class Product(NamedTuple):
    result: Affine
    left: Affine
    right: Affine

    def holds(self, values: Values) -> bool:
        return values.of(self.result) == values.of(self.left) * values.of(self.right)

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        """Case by case if one factor has few values; else long multiplication."""
        narrow, other = sorted(self[1:], key=lambda factor: count_of(writer.possible(factor)))
        count, results = (count_of(writer.possible(value)) for value in (narrow, self.result))
        if count <= Parameters.product_cases or count * results <= Parameters.small_product:
            cases = [
                (combined([(value, other)]), (-literal, *unless))
                for value, literal in writer.cases_of(narrow).items()
            ]
        else:
            cases = [(_long_product(writer, narrow, other), unless)]
        for value, waived in cases:
            writer.require(difference(self.result, value), group, waived)
            writer.require(difference(value, self.result), group, waived)

    def lowered_size(self, sizes: Sizes) -> int:
        return sum(map(sizes.of_inequality, self))

    def scope(self) -> Scope:
        return scope_of(self)

    def relax(self, rows: Linearising, unless: Unless) -> None:
        """McCormick's envelope, which is exact if a factor has two values."""
        left_ends, right_ends = rows.bounds(self.left), rows.bounds(self.right)
        for (i, a), (j, b) in product(enumerate(left_ends), enumerate(right_ends)):
            sign = 1 if i == j else -1
            parts = [(sign, self.result), (-sign * b, self.left), (-sign * a, self.right)]
            rows.require(combined(parts, sign * a * b), unless)
        if all(factor.integers or len(factor.literals) > 1 for factor in (self.left, self.right)):
            rows.leave_out()

    def post(self, loader: Loader, guard: int) -> None:
        sides = tuple(map(loader.integer, self))
        check_size(loader.poster.magnitude(sides[1]) * loader.poster.magnitude(sides[2]))
        loader.kernel.post(propagators.ProductBounds, sides, guard)


def _long_product(writer: Writer, a: Affine, b: Affine) -> Affine:
    a_bits, gates = writer.bits_of(a), []
    for (i, x), (j, y) in watched(
        product(enumerate(a_bits), enumerate(a_bits if a == b else writer.bits_of(b)))
    ):
        gate = writer.formula.new_variable()
        for clause in ((-gate, x), (-gate, y), (gate, -x, -y)):
            writer.add_clause(clause)
        gates.append((1 << i + j, gate))
    a_low, b_low = writer.bounds(a)[0], writer.bounds(b)[0]
    return combined([(b_low, a), (a_low, b), (1, Affine((), tuple(gates)))], -a_low * b_low)
