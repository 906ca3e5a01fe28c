"""Tasks that share a resource."""

from __future__ import annotations

from collections import Counter
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, combined, difference, scope_of
from ..formula.group_formula import bounds_of
from ..runtime.parameters import Parameters
from .tasks import Schedules, Task, relax_to_energy, size_in_pairs
from .writing.inequality_sizes import PER_CLAUSE, Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class Cumulative(NamedTuple):
    tasks: tuple[Task, ...]
    capacity: Affine

    def holds(self, values: Values) -> bool:
        changes: Counter[int] = Counter()
        for task in self.tasks:
            if span := task.span(values):
                changes[span[0]] += values.of(task.need)
                changes[span[1]] -= values.of(task.need)
        return max(accumulate((changes[time] for time in sorted(changes)), initial=0)) <= values.of(
            self.capacity
        )

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        tasks, ends = self.tasks, [task.end for task in self.tasks]
        first, last = (
            min(writer.bounds(task.start)[0] for task in tasks),
            max(writer.bounds(end)[1] for end in ends),
        )
        if last - first <= Parameters.times_per_task * len(tasks):
            times = [Affine(constant=time) for time in range(first, last)]
        else:  # the load rises only where a task starts
            times = [task.start for task in tasks]
        writer.require(self.capacity, group, unless)
        for time in times:
            shares = [_share(writer, task, end, time) for task, end in zip(tasks, ends)]
            writer.require(combined([(1, self.capacity), *((-1, share) for share in shares)]), group, unless)

    def lowered_size(self, sizes: Sizes) -> int:
        spans = [bounds_of(task.start, sizes.integers) for task in self.tasks]
        times = max(high for _, high in spans) - min(low for low, _ in spans)
        if times <= Parameters.times_per_task * len(self.tasks):
            return PER_CLAUSE * times * len(self.tasks)
        return 2 * size_in_pairs(self.tasks, sizes)

    def scope(self) -> Scope:
        return scope_of([self.capacity, *(part for task in self.tasks for part in task)])

    def relax(self, rows: Linearising, unless: Unless) -> None:
        relax_to_energy(self.tasks, self.capacity, rows, unless)

    def post(self, loader: Loader, guard: int) -> None:
        schedules = loader.shared(Schedules)
        schedules.add_resource(schedules.sides_of(self.tasks), loader.integer(self.capacity), guard)


def _share(writer: Writer, task: Task, end: Affine, time: Affine) -> Affine:
    """At least what the task needs at that time."""
    ways_out, most = [difference(task.start, time, -1), difference(time, end)], writer.bounds(task.need)[1]
    if not most or any(writer.bounds(way)[0] >= 0 for way in ways_out):
        return Affine()
    if task.need.integers or task.need.literals:
        share = writer.new_integer(range(most + 1))
        writer.require_any([*ways_out, difference(share, task.need)])
        return share
    runs = writer.formula.new_variable()
    writer.require_any(ways_out, unless=(runs,))
    return Affine((), ((most, runs),))
