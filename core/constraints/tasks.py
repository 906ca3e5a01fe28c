"""What the constraints on tasks share, and how they enter the kernel.

Two tasks that cannot run together get a literal for their order. Branching and learning on those is what
proves a shop (Grimes and Hebrard 2015), and it helps a project as well.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Values, combined
from ..formula.group_formula import GroupFormula
from ..kernel.posting import LARGEST, TRUE, Form, check_size, form_of
from ..runtime.deadline import watched
from ..runtime.parameters import Parameters
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.relaxing import Linearising


class Task(NamedTuple):
    """It runs only if its length is positive, and not at its end. Its need is never negative."""

    start: Affine
    length: Affine
    need: Affine = Affine(constant=1)

    @property
    def end(self) -> Affine:
        return combined([(1, self.start), (1, self.length)])

    def span(self, values: Values) -> tuple[int, int] | None:
        start, length = values.of(self.start), values.of(self.length)
        return (start, start + length) if length > 0 else None


def is_schedule(formula: GroupFormula) -> bool:
    return any(hasattr(posted.constraint, "tasks") for posted in formula.constraints)


def size_in_pairs(tasks: Sequence[Task], sizes: Sizes) -> int:
    """About how many literals it takes to order each pair of them."""
    falling = sorted(
        (sizes.of_inequality(task.start, task.start, task.length) for task in tasks), reverse=True
    )
    return 2 * sum(wider * size for wider, size in enumerate(falling))


def relax_to_energy(
    tasks: Sequence[Task], capacity: Affine, rows: Linearising, unless: Sequence[int]
) -> None:
    """All the work fits between the first start and the last end."""
    rows.leave_out()
    if tasks:
        first, last = min(rows.bounds(x.start)[0] for x in tasks), max(rows.bounds(x.end)[1] for x in tasks)
        work = [
            (-rows.bounds(task.need)[0], task.length)
            if task.length.integers or task.length.literals
            else (-max(0, task.length.constant), task.need)
            for task in tasks
        ]
        rows.require(combined([(max(0, last - first), capacity), *work]), unless)


class Sides(NamedTuple):
    """Of a task."""

    start: int
    length: int
    need: int
    runs: int


class Schedules:
    def __init__(self, loader: Loader) -> None:
        self._form, self.poster, self.kernel = loader.form, loader.poster, loader.kernel
        self._ordered: set[tuple[int, ...]] = set()
        self._shapes: dict[Form, tuple[int, int]] = {}
        self._has_profile: dict[int, bool] = {}  # by start

    def sides_of(self, tasks: Sequence[Task]) -> list[Sides]:
        return [self._task(*map(self._form, task)) for task in watched(tasks)]

    def _task(self, start: Form, length: Form, need: Form) -> Sides:
        if length not in self._shapes:
            self._shapes[length] = self._length_and_runs(length)
        length_side, runs = self._shapes[length]
        return Sides(self.poster.side_for(start), length_side, self.poster.side_for(need), runs)

    def _length_and_runs(self, length: Form) -> tuple[int, int]:
        poster, (low, high) = self.poster, self.poster.bounds(length)
        if low > 0:
            return poster.side_for(length), TRUE
        if len(length.terms) == 1 and length.terms[0][1] >> 1 not in poster.integers and high > 0:
            return poster.side_for(Form((), high)), length.terms[0][1]  # an optional task
        side, runs = poster.side_for(length), self.kernel.new_flag()
        poster.tie(runs, side, 1)
        return side, runs

    def add_machine(self, tasks: Sequence[Sides], guard: int) -> None:
        if len(tasks) > Parameters.tasks_in_pairs:
            self.add_resource(tasks, self.poster.side_for(Form((), 1)), guard)
            return
        self._enter(tasks, has_profile=False)
        for a, b in watched(combinations(tasks, 2)):
            self._order(a, b, guard)
        if len(tasks) > 2:
            self.kernel.post(propagators.EdgeFinding, (tasks,), guard)

    def add_resource(self, tasks: Sequence[Sides], capacity: int, guard: int) -> None:
        poster = self.poster
        tasks = [task for task in tasks if poster.high(task.need)]
        self._enter(tasks, has_profile=True)
        poster.require(form_of([(1, capacity)]), guard)
        for task in tasks:
            if poster.high(task.need) > poster.low(capacity):
                poster.require(
                    form_of([(1, capacity), (-1, task.need)]), poster.guard((guard ^ 1, task.runs ^ 1))
                )
        if len(tasks) <= Parameters.tasks_in_pairs:
            needs, most = [(task, poster.low(task.need)) for task in tasks], poster.high(capacity)
            for (a, a_need), (b, b_need) in watched(combinations(needs, 2)):
                if a_need + b_need > most:
                    self._order(a, b, guard)
        if tasks:
            self.kernel.post(propagators.Timetable, (tasks, capacity), guard)
        if 2 < len(tasks) <= Parameters.most_tasks_by_energy and self._energy_fits(tasks, capacity):
            overload = self.kernel.post(propagators.Overload, (tasks, capacity), guard)
            overload.share, overload.refund = Parameters.overload_share, Parameters.overload_refund

    def _energy_fits(self, tasks: Sequence[Sides], capacity: int) -> bool:
        size = self.poster.magnitude
        span = 2 * max(size(task.start) + size(task.length) for task in tasks)
        return span * (size(capacity) + sum(size(task.need) for task in tasks)) < LARGEST

    def _enter(self, tasks: Sequence[Sides], has_profile: bool) -> None:
        """Where orders decide all, times are not worth branching on."""
        size = self.poster.magnitude
        check_size(sum(size(task.length) + size(task.need) for task in tasks))
        for task in tasks:
            if task.start not in self._has_profile:
                self.kernel.add_task(task.start)
            self._has_profile[task.start] = self._has_profile.get(task.start, False) or has_profile
            self.kernel.set_ranked(task.start, self._has_profile[task.start])

    def _order(self, a: Sides, b: Sides, guard: int) -> None:
        key = (guard, a.start, a.length, a.runs, b.start, b.length, b.runs)
        if key in self._ordered or self._is_before(a, b) or self._is_before(b, a):
            return
        self._ordered.add(key)
        forward = self.kernel.new_flag()
        if needed := [literal for literal in (guard, a.runs, b.runs) if literal != TRUE]:
            backward = self.kernel.new_flag()
            self.poster.add_clause([forward, backward, *(literal ^ 1 for literal in needed)])
            for literal in needed:
                self.poster.add_clause([forward ^ 1, literal])
                self.poster.add_clause([backward ^ 1, literal])
            self.poster.add_clause([forward ^ 1, backward ^ 1])
        else:
            backward = forward ^ 1
        self._precede(a, b, forward)
        self._precede(b, a, backward)

    def _is_before(self, a: Sides, b: Sides) -> bool:
        return self.poster.high(a.start) + self.poster.high(a.length) <= self.poster.low(b.start)

    def _precede(self, a: Sides, b: Sides, guard: int) -> None:
        length = self.poster.low(a.length)
        if length == self.poster.high(a.length) and a.start >> 1 != b.start >> 1:
            self.kernel.add_precedence(a.start, b.start, length, guard)
        else:
            self.poster.require(form_of([(1, b.start), (-1, a.start), (-1, a.length)]), guard)
