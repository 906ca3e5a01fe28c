"""Tasks on one machine."""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, difference, opposite, scope_of
from .tasks import Schedules, Task, relax_to_energy, size_in_pairs
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class NoOverlap(NamedTuple):
    tasks: tuple[Task, ...]

    def holds(self, values: Values) -> bool:
        spans = sorted(span for task in self.tasks if (span := task.span(values)))
        return all(first[1] <= second[0] for first, second in pairwise(spans))

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        for a, b in combinations(self.tasks, 2):
            ways = [
                opposite(a.length),
                opposite(b.length),
                difference(b.start, a.end),
                difference(a.start, b.end),
            ]
            writer.require_any(ways, group, unless)

    def lowered_size(self, sizes: Sizes) -> int:
        return size_in_pairs(self.tasks, sizes)

    def scope(self) -> Scope:
        return scope_of(part for task in self.tasks for part in task)

    def relax(self, rows: Linearising, unless: Unless) -> None:
        relax_to_energy(self.tasks, Affine(constant=1), rows, unless)

    def post(self, loader: Loader, guard: int) -> None:
        schedules = loader.shared(Schedules)
        schedules.add_machine(schedules.sides_of(self.tasks), guard)
