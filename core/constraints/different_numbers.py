"""Numbers that all differ, and that have too many values for a literal each."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, difference, scope_of
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class DifferentNumbers(NamedTuple):
    items: tuple[Affine, ...]

    def holds(self, values: Values) -> bool:
        return len(set(map(values.of, self.items))) == len(self.items)

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        for a, b in combinations(self.items, 2):
            writer.require_any([difference(a, b, -1), difference(b, a, -1)], group, unless)

    def lowered_size(self, sizes: Sizes) -> int:
        return len(self.items) * sum(sizes.of_inequality(item, item) for item in self.items)

    def scope(self) -> Scope:
        return scope_of(self.items)

    def relax(self, rows: Linearising, unless: Unless) -> None:
        rows.leave_out()

    def post(self, loader: Loader, guard: int) -> None:
        loader.kernel.post(propagators.HallIntervals, (list(map(loader.integer, self.items)),), guard)
