"""Items that each take a value of their own."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values
from ..runtime.deadline import watched
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class AllDifferent(NamedTuple):
    """Each item has values, numbered from 0, with literals. The rest of the formula makes exactly one true."""

    items: tuple[tuple[tuple[int, int], ...], ...]

    def holds(self, values: Values) -> bool:
        taken = [value for item in self.items for value, literal in item if values.is_true(literal)]
        return len(set(taken)) == len(taken)

    def takers(self) -> list[list[int]]:
        """The literals of each value."""
        by_value: dict[int, list[int]] = {}
        for item in self.items:
            for value, literal in item:
                by_value.setdefault(value, []).append(literal)
        return list(by_value.values())

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        takers, guard = self.takers(), writer.guard(unless)
        for literals in watched(takers):
            writer.formula.add_row([(-1, literal) for literal in literals], -1, group, guard)
            if len(takers) == len(self.items):
                writer.add_clause([*literals, *unless], group)

    def lowered_size(self, sizes: Sizes) -> int:
        return sum(map(len, self.items))

    def scope(self) -> Scope:
        return [literal for item in self.items for _, literal in item], []

    def relax(self, rows: Linearising, unless: Unless) -> None:
        takers = self.takers()
        for literals in takers:
            if unless:
                rows.require(Affine((), tuple((-1, literal) for literal in literals), 1), unless)
            else:
                rows.add_one_of(literals, len(takers) == len(self.items))

    def post(self, loader: Loader, guard: int) -> None:
        takers = self.takers()
        add = loader.add_exactly_one if len(takers) == len(self.items) else loader.add_at_most_one
        for literals in takers:
            add(list(map(loader.side, literals)), guard)
        options = [[(value, loader.side(literal)) for value, literal in item] for item in self.items]
        loader.kernel.post(propagators.Matching, (options,), guard)
