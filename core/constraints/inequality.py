"""A linear inequality on integers and literals."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, scope_of
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class Linear(NamedTuple):
    """The excess is not negative."""

    excess: Affine

    def holds(self, values: Values) -> bool:
        return values.of(self.excess) >= 0

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        writer.require(self.excess, group, unless)

    def lowered_size(self, sizes: Sizes) -> int:
        return sizes.of_inequality(self.excess)

    def scope(self) -> Scope:
        return scope_of([self.excess])

    def relax(self, rows: Linearising, unless: Unless) -> None:
        rows.require(self.excess, unless)

    def post(self, loader: Loader, guard: int) -> None:
        loader.poster.require(loader.form(self.excess), guard)
