"""One search of one problem, from its start to a result that has been priced on the source."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from time import monotonic
from typing import Any

from ..core.runtime.caching import cached_property
from ..core.runtime.collector import no_collection
from ..core.runtime.deadline import Stopped, no_limits
from ..core.runtime.errors import InternalError
from ..core.runtime.phases import phases_so_far
from ..core.search import Search, Solution
from ..modelers.problem import Problem
from ..reports.findings import Entry, Moment, Origin, entries
from .result import Result

AT_LIMIT = "the limit on unbounded integers"
NO_PROOF = "no proof was written: the run was stopped before it had a formula to prove anything of"
_MOST_MOMENTS = 2000  # of the bounds over time: more than a picture has pixels


class Run:
    def __init__(self, problem: Problem, search: Search, started: float) -> None:
        self.problem, self.search, self.started = problem, search, started
        self.search.on_progress = self._on_progress
        self.on_solution: Callable[[], None] = lambda: None
        self.gap: float | None = None  # at which to stop
        self.stopped_by: str | None = None
        self.is_restricted = False  # by assumptions, or to solutions other than earlier ones
        self._history: list[Moment] = []
        self._announced: Solution | None = None

    def result(self) -> Result:
        with no_limits(), no_collection():
            return self._result()

    def _result(self) -> Result:
        search, problem = self.search, self.problem
        phases = phases_so_far()
        best, lower, upper = search.solution, search.lower, search.upper
        values = {} if best is None else problem.outward(self._decoded(best))
        origin = Origin(problem, values, [*search.notes, *_contributions(search)], self._history)
        is_infeasible = best is None and lower >= upper
        result = Result("infeasible" if is_infeasible else "unknown", origin)
        if best is not None:
            self._price(result, values)
        result.lower_bound = None if result.status == "infeasible" else problem.source_cost(lower)
        if problem.limit and not problem.limit.is_harmless(
            None if is_infeasible else lower, self.is_restricted
        ):
            result.status, result.lower_bound = "unknown" if best is None else "feasible", None
            result.warnings.append(problem.limit.caveat)
            self.stopped_by = self.stopped_by or (AT_LIMIT if lower >= upper else None)
        result.solver, result.encoding = search.solver, search.encoding
        result.stats = self._stats(phases)
        if self.stopped_by and result.status in ("feasible", "unknown"):
            result.stats["stopped_by"] = self.stopped_by
        result.warnings += search.losses
        return result

    def tie(self, assignment: bytes) -> Result:
        """Another solution at the proved optimum. There may be millions, so it has no account of the search."""
        problem = self.problem
        values = problem.outward(problem.decode(assignment))
        self._price(result := Result("optimal", Origin(problem, values)), values)
        result.lower_bound, result.solver = result.cost, self.search.solver
        result.stats = Entry(self._first_stats, seconds=round(monotonic() - self.started, 3))
        return result

    @cached_property
    def _first_stats(self) -> Entry:
        return self._stats(phases_so_far())

    def _stats(self, phases: dict[str, float]) -> Entry:
        counts = {"sat_calls": 0, "cores": 0, "core_literals": 0, **self.search.stats}
        return Entry(seconds=round(monotonic() - self.started, 3), phases=Entry(phases), **counts)

    def _price(self, result: Result, values: Mapping[str, Any]) -> None:
        problem, lower, upper = self.problem, self.search.lower, self.search.upper
        cost, violated, broken = problem.price(values)
        if broken:
            raise InternalError(f"the solution breaks the hard rule {broken[0].name}")
        if not lower <= cost <= upper:
            raise InternalError(
                f"the solution costs {cost} on the source, outside the bounds {lower} and {upper}"
            )
        result.status, result.cost = "optimal" if cost == lower else "feasible", problem.source_cost(cost)
        result.violated = entries(problem, violated, values) if violated else []
        result.shown = problem.shown(values)
        result.warnings += getattr(result.shown, "faults", ())
        if problem.earlier is not None:
            moved = [(name, old) for name, old in problem.earlier.items() if old != values[name]]
            result.changes = [Entry({"name": name, "from": old, "to": values[name]}) for name, old in moved]

    def _decoded(self, solution: Solution) -> Mapping[str, Any]:
        if self.search.source.is_model:
            return self.problem.values_for(self.search.values or ())
        return self.problem.decode(solution.assignment or b"")

    def _on_progress(self) -> None:
        search = self.search
        if len(self._history) >= _MOST_MOMENTS:
            del self._history[1::2]
        self._history.append(
            (monotonic() - self.started, search.lower, None if search.solution is None else search.upper)
        )
        if search.solution is not self._announced:
            self._announced = search.solution
            self.on_solution()
        if (
            self.gap is not None
            and search.solution is not None
            and not search.is_solved
            and self._is_within(self.gap)
        ):
            raise Stopped("gap")

    def _is_within(self, gap: float) -> bool:
        """With several priorities, at the highest level that is still open."""
        from fractions import Fraction

        cost, bound = (self.problem.source_cost(x) for x in (self.search.upper, self.search.lower))
        pairs = zip(cost, bound) if isinstance(cost, list) and isinstance(bound, list) else [(cost, bound)]
        high, low = next((Fraction(str(a)), Fraction(str(b))) for a, b in pairs if a != b)
        return abs(high - low) <= Fraction(str(gap)) * abs(high)


def _contributions(search: Search) -> list[str]:
    credits = search.credits
    return [
        f"worker {name}: {credits[name, 'microseconds'] / 1e6:.2f} s, {credits[name, 'solutions']} better solutions, "
        f"{credits[name, 'bounds']} better bounds, {credits[name, 'lemmas']} batches of clauses"
        for name in dict.fromkeys(name for name, _ in credits)
    ]


def unknown(started: float, stop: BaseException) -> Result:
    """Of a run that was stopped before it had a formula."""
    result = Result("unknown", Origin())
    result.stats = Entry(seconds=round(monotonic() - started, 3), sat_calls=0, stopped_by=reason_of(stop))
    result.stats["phases"] = phases_so_far()
    return result


def reason_of(stop: BaseException) -> str:
    return "out of memory" if isinstance(stop, MemoryError) else str(stop)
