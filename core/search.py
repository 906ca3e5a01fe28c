"""What all solvers share: the problem, the best solution, the bounds and the clock."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from .formula import pricing
from .formula.assignments import trimmed
from .formula.group_formula import GroupFormula
from .runtime.deadline import checkpoint
from .runtime.errors import InternalError
from .runtime.options import Options
from .runtime.sightings import Sightings
from .source import Source

if TYPE_CHECKING:
    from .proof.conclusion import Certificate


class Solved(BaseException):
    """Unwinds a solver once the bounds meet, so that no solver has to test for it."""

    def __init__(self, search: Search) -> None:
        self.search = search


class Solution(NamedTuple):
    """It has an assignment of the formula, or values of the source's variables, or both."""

    cost: int
    assignment: bytes | None
    values: Sequence[int] | None


class Lemmas(NamedTuple):
    """Fixed values and short clauses of the kernel, which hold in every solution that is cheaper than a limit."""

    limit: int
    packed: bytes


class Search:
    """A solver is a function of a `Search`. It reports as it goes, and is unwound when that ends it.

    Costs and bounds include the formula's offset. Only solutions cheaper than `upper` are of interest,
    and `upper` may fall during any `tick`, when another engine has found one.
    """

    def __init__(self, source: Source | GroupFormula, options: Options) -> None:
        self.source = source = source if isinstance(source, Source) else Source(source)
        self.options, self.switches, self.parameters = options, options.switches, options.parameters
        self.lower = source.least_cost
        self.claimed = self.lower  # the best bound that this search has proved by itself
        self.upper = source.most_cost + 1  # the cost of `solution`, unless an outer search has a cheaper one
        self.solution: Solution | None = None
        self.best: bytes | None = None  # the assignment of the last solution that had one
        self.end = inf  # on the clock, for an engine that may go by it
        self.solver = options.solver  # the engine that did the work
        self.encoding: str | None = None  # and the encoding that it used
        self.promise = 1.0  # set by an engine, to ask a portfolio for more or less than its share
        self.stats: Counter[str] = Counter()
        self.credits: Counter[tuple[str, str]] = Counter()  # what each worker has had, and has found
        self.notes: list[str] = []  # why each choice was made
        self.losses: list[str] = []  # why an engine or a worker was lost, for the user to be warned
        self.sightings = Sightings()
        self.certificate: Certificate | None = None  # of the best bound that has one
        self.inbox: list[Lemmas] | None = None  # from the other workers, if this search is one of several
        self.outbox: list[Lemmas] = []
        self.on_progress: Callable[[], None] = lambda: None  # after either bound moved
        self.on_tick: Callable[[int], None] = lambda work: None
        self._ceiling: Callable[[], int] | None = None
        self._decoded: tuple[Solution | None, Sequence[int]] = None, ()

    @property
    def formula(self) -> GroupFormula:
        return self.source.formula

    @property
    def is_solved(self) -> bool:
        return self.lower >= self.upper

    @property
    def values(self) -> Sequence[int] | None:
        """Of the source's variables, in the best solution."""
        if (solution := self.solution) is None or solution.assignment is None or solution.values is not None:
            return solution and solution.values
        if self._decoded[0] is not solution:
            self._decoded = solution, self.source.values_in(solution.assignment)
        return self._decoded[1]

    @property
    def shared_solution(self) -> Solution | None:
        """The best, for another worker. A model's has its values, since the annealing has no formula."""
        if self.solution and self.source.is_model:
            return self.solution._replace(values=self.values)
        return self.solution

    def offer(self, assignment: bytes) -> int:
        """Price an assignment that keeps the hard constraints, and keep it if it is the best so far.

        It may go on past the formula's variables. Global constraints are slow to test, and the answer is
        tested on its source in any case.
        """
        formula = self.formula
        if (cost := pricing.cost(formula, assignment)) < self.upper:
            is_tested = not formula.constraints or self.switches.check_kernel
            if is_tested and not pricing.is_feasible(formula, assignment):
                raise InternalError(f"{self.solver} offered a solution that breaks a hard constraint")
            self.keep(Solution(cost, trimmed(formula, assignment), None))
        return cost

    def offer_values(self, values: Sequence[int], cost: int) -> None:
        """A model's cost is taken on trust, until the answer is priced."""
        if cost >= self.upper:
            return
        if (assignment := self.source.assignment_of(values)) is None:
            self.keep(Solution(cost, None, list(values)))
        else:
            self.offer(assignment)

    def keep(self, solution: Solution) -> None:
        if solution.cost < self.lower:
            raise InternalError(f"a solution costs {solution.cost}, below the proved bound {self.lower}")
        if solution.cost < self.upper:
            self.solution, self.upper = solution, solution.cost
            self.best = solution.assignment or self.best
            self._moved()

    def raise_lower(self, bound: int) -> None:
        """No solution cheaper than `upper` is cheaper than `bound`."""
        self.claimed = max(self.claimed, bound)
        if bound > self.lower:
            self.lower = min(bound, self.upper)
            self._moved()

    def exhausted(self) -> None:
        """No solution is cheaper than `upper`: the best is optimal or, if there is none, nothing is feasible."""
        self.lower = self.claimed = self.upper
        self._moved()

    def tick(self, work: int) -> None:
        """Call every few milliseconds, with the work done since the last call.

        Work is counted, never timed, so that runs repeat; a unit should take about a microsecond.
        """
        checkpoint()
        self.on_tick(work)
        if self._ceiling and self.lower >= self._lowered_upper():
            self.exhausted()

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
        inner.stats, inner.credits, inner.notes, inner.losses = (
            self.stats,
            self.credits,
            self.notes,
            self.losses,
        )
        inner.end = self.end

        def tick(work: int) -> None:
            self.promise = inner.promise
            self.on_tick(work)

        inner.on_tick = tick
        return inner

    def solve_as(
        self, inner: Search, solve: Engine, lift: Callable[[bytes], bytes], base: int = 0, unit: int = 1
    ) -> None:
        """Solve this problem in another form, in which a cost stands for `base + unit * cost` here."""
        seen = None

        def own(cost: int) -> int:
            return -((base - cost) // unit)

        def take() -> None:
            nonlocal seen
            self.solver, self.encoding = inner.solver, inner.encoding
            if inner.best is not seen and inner.best is not None and base + unit * inner.upper < self.upper:
                self.offer(lift(seen := inner.best))
            self.claimed = max(self.claimed, base + unit * inner.claimed)
            if inner.is_solved:
                self.exhausted()
            if base + unit * inner.lower > self.lower:
                self.raise_lower(base + unit * inner.lower)

        inner.solver, inner.on_progress = self.solver, take
        inner._ceiling = lambda: own(self._lowered_upper())
        take()
        inner.lower = min(max(inner.lower, own(self.lower)), inner._lowered_upper())
        run(inner, solve)
        take()

    def _lowered_upper(self) -> int:
        if self._ceiling:
            self.upper = min(self.upper, self._ceiling())
        return self.upper

    def _moved(self) -> None:
        self.on_progress()
        if self.is_solved:
            raise Solved(self)


Engine = Callable[[Search], object]


class _OutOfWork(BaseException):
    pass


def run(search: Search, solve: Engine, work: float = inf) -> bool:
    """Run an engine until it ends, has used `work`, or is `Stopped`. Whether it ended."""
    outer_tick, spent, mine = search.on_tick, 0, _OutOfWork()

    def count(done: int) -> None:
        nonlocal spent
        outer_tick(done)
        spent += done
        if spent > work:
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
