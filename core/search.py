"""What all solvers share: the formula, the best solution, the bounds and the clock."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .formula import pricing
from .formula.assignments import length_of, trimmed
from .formula.group_formula import GroupFormula, most_cost
from .runtime.deadline import checkpoint
from .runtime.errors import InternalError
from .runtime.options import Options


class Solved(BaseException):
    """Unwinds a solver once the bounds meet, so that no solver has to test for it."""

    def __init__(self, search: Search) -> None:
        self.search = search


class Waited(int):
    """Work that an engine has not done, but counts against itself, so that others go first."""


class Search:
    """A solver is a function of a `Search`. It reports as it goes, and is unwound when that ends it.

    Costs and bounds include the formula's offset. Only solutions cheaper than `upper` are of interest,
    and `upper` may fall during any `tick`, when another engine has found one.
    """

    def __init__(self, formula: GroupFormula, options: Options) -> None:
        above_all = most_cost(formula) + 1
        self.begin(options, formula.offset, above_all if formula.top is None else min(above_all, formula.top))
        self.formula = formula
        self.solution_size = length_of(formula)

    def begin(self, options: Options, lower: int, upper: int) -> None:
        self.options = options
        self.switches = options.switches
        self.lower = lower
        self.claimed = lower  # the best bound of the engine whose turn it is
        self.upper = upper  # the cost of `best`, unless an outer search has a cheaper solution
        self.best: bytes | None = None
        self.solver = options.solver  # the engine that did the work
        self.encoding: str | None = None  # and the encoding that it used
        self.promise = 1.0  # set by an engine, to ask a portfolio for more or less than its share
        self.stats: Counter[str] = Counter()
        self.notes: list[str] = []  # why each choice was made
        self.losses: list[str] = []  # why an engine or a worker was lost, for the user to be warned
        self.on_progress: Callable[[], None] = lambda: None  # after either bound moved
        self.on_tick: Callable[[int], None] = lambda work: None
        # Of a model: where its variables are, and their values in an outer search's better solution.
        self.places: Sequence[Mapping[int, int] | int] = ()
        self.guide: Callable[[], list[int] | None] = lambda: None
        self._ceiling: Callable[[], int] | None = None

    @property
    def is_solved(self) -> bool:
        return self.lower >= self.upper

    def offer(self, assignment: bytes) -> int:
        """Price an assignment that keeps the hard constraints, and keep it if it is the best so far.

        It may go on past the formula's variables.
        """
        cost = pricing.cost(self.formula, assignment)
        if cost < self.upper:
            if not pricing.is_feasible(self.formula, assignment):
                raise InternalError(f"{self.solver} offered a solution that breaks a hard constraint")
            self.keep(trimmed(self.formula, assignment), cost)
        return cost

    def keep(self, solution: bytes, cost: int) -> None:
        if cost < self.lower:
            raise InternalError(f"a solution costs {cost}, below the proved bound {self.lower}")
        self.best, self.upper = solution, cost
        self._moved()

    def raise_lower(self, bound: int) -> None:
        """No solution cheaper than `upper` is cheaper than `bound`."""
        self.claimed = max(self.claimed, bound)
        if bound > self.lower:
            self.lower = min(bound, self.upper)
            self._moved()

    def exhausted(self) -> None:
        """No solution is cheaper than `upper`: `best` is optimal or, if there is none, nothing is feasible."""
        self.lower = self.upper
        self._moved()

    def tick(self, work: int) -> None:
        """Call every few milliseconds, with the work done since the last call.

        Work is counted, never timed, so that runs repeat; a unit should take about a microsecond.
        """
        checkpoint()
        self.on_tick(work)
        if self._ceiling and self.lower >= self._lowered_upper():
            self.exhausted()

    def stay_below(self, outer: Search, own_cost: Callable[[int], int]) -> None:
        """From now on, `upper` falls with that of an outer search."""
        self._ceiling = lambda: own_cost(outer._lowered_upper())
        self._lowered_upper()

    def _lowered_upper(self) -> int:
        if self._ceiling:
            self.upper = min(self.upper, self._ceiling())
        return self.upper

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def lose(self, reason: str) -> None:
        self.stats["workers_lost"] += 1
        if reason not in self.losses:
            self.losses.append(reason)

    def count_core(self, size: int) -> None:
        self.stats["cores"] += 1
        self.stats["core_literals"] += size

    def part(self, formula: GroupFormula, **changes: Any) -> Search:
        """A search of another formula, on this one's clock and accounts."""
        inner = Search(formula, self.options._replace(**changes))
        inner.stats, inner.notes, inner.losses = self.stats, self.notes, self.losses

        def tick(work: int) -> None:
            self.promise = inner.promise
            self.on_tick(work)

        inner.on_tick = tick
        return inner

    def follow(
        self, inner: Search, lift: Callable[[bytes], bytes], bound: Callable[[int], int] | None
    ) -> None:
        """Take over an inner search's solutions as they come, and its lower bounds unless `bound` is None."""
        seen = inner.best

        def take() -> None:
            nonlocal seen
            if bound:
                self.solver, self.encoding = inner.solver, inner.encoding
            if inner.best is not seen and inner.best is not None:
                self.offer(lift(seen := inner.best))
            if bound:
                self.raise_lower(bound(inner.lower))

        inner.on_progress = take

    def _moved(self) -> None:
        self.on_progress()
        if self.is_solved:
            raise Solved(self)


Engine = Callable[[Search], object]


class _OutOfWork(BaseException):
    pass


def run(search: Search, solve: Engine, work: int | None = None) -> bool:
    """Run an engine until it ends, has used `work`, or is `Stopped`. Whether it ended."""
    outer_tick, spent, mine = search.on_tick, 0, _OutOfWork()

    def count(done: int) -> None:
        nonlocal spent
        outer_tick(done)
        spent += done
        if work is not None and spent > work:
            raise mine

    search.on_tick = count
    try:
        if not search.is_solved:
            solve(search)
    except Solved as solved:
        if solved.search is not search:
            raise
    except _OutOfWork as out:
        if out is not mine:
            raise
        return False
    finally:
        search.on_tick = outer_tick
    return True
