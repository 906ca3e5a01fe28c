"""The greatest of some numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Values, difference
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer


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

    def post(self, loader: Loader, guard: int) -> None:
        sides = loader.integer(self.result), list(map(loader.integer, self.items))
        loader.kernel.post(propagators.GreatestItem, sides, guard)
