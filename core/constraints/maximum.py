"""The greatest of some numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, combined, difference, scope_of
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class Maximum(NamedTuple):
    """The result is at most the greatest item. That it is at least each of them is linear."""

    result: Affine
    items: tuple[Affine, ...]

    def holds(self, values: Values) -> bool:
        return values.of(self.result) <= max(map(values.of, self.items))

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        writer.require_any([difference(item, self.result) for item in self.items], group, unless)

    def lowered_size(self, sizes: Sizes) -> int:
        return sum(sizes.of_inequality(self.result, item) for item in self.items)

    def scope(self) -> Scope:
        return scope_of([self.result, *self.items])

    def relax(self, rows: Linearising, unless: Unless) -> None:
        """It is at most the highest floor, and all that the items have risen."""
        floors = [rows.bounds(item)[0] for item in self.items]
        rises = combined([(-1, self.result), *((1, item) for item in self.items)], max(floors) - sum(floors))
        rows.require(rises, unless)
        rows.leave_out()

    def post(self, loader: Loader, guard: int) -> None:
        sides = loader.integer(self.result), list(map(loader.integer, self.items))
        loader.kernel.post(propagators.GreatestItem, sides, guard)
