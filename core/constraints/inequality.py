"""A linear inequality on integers and literals."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Values
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer


class Linear(NamedTuple):
    """The excess is not negative."""

    excess: Affine

    def holds(self, values: Values) -> bool:
        return values.of(self.excess) >= 0

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        writer.require(self.excess, group, unless)

    def lowered_size(self, sizes: Sizes) -> int:
        return sizes.of_inequality(self.excess)

    def post(self, loader: Loader, guard: int) -> None:
        loader.poster.require(loader.form(self.excess), guard)
