"""`Solver`: a problem that can be solved again and again."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, Any

from ..core.engines import catalogue
from ..core.portfolio import supervision
from ..core.runtime.deadline import Stopped
from ..core.runtime.deadline import time_limit as limited
from ..core.runtime.errors import Error
from ..core.search import Search, Solved
from .result import Entry, Result, entry
from .run import Run
from .sources import as_options, as_problem, checked_limit

if TYPE_CHECKING:
    from ..core.engines.core_guided.warm import Warm
    from ..modelers.model.conflicts import Demand

_WARM_WORK = 500_000  # after which a question goes to the whole portfolio


class Solver:
    """Keeps what it learns, also when rules are added to its model or formula, or weights change."""

    def __init__(
        self,
        source: Any,
        *,
        data: Any = None,
        format: str | None = None,
        solver: str = "auto",
        encoding: str = "auto",
        set: Mapping[str, object] | None = None,
        jobs: int | None = None,
        seed: int = 0,
    ) -> None:
        self._options = as_options(solver, encoding, set, jobs, seed)
        self._problem = as_problem(source, self._options.switches, data, format)
        self._keeps_state = solver in ("auto", "oll") and encoding in ("auto", "top")
        self._warm: Warm | None = None
        self._floor: tuple[list[int], int, int] | None = None  # weights, offset, and a bound under them
        self._started: float | None = None  # of the next run, if that began with reading
        self._watch: Callable[[Run], None] = lambda run: None

    def solve(
        self,
        *,
        assume: Any = (),
        hint: Any = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        on_solution: Callable[[Result], object] | None = None,
    ) -> Result:
        """`on_solution` sees each better solution, and stops the run by returning `True`."""
        with limited(checked_limit("time limit", time_limit), checked_limit("memory limit", memory_limit)):
            result = self._answer(assume, hint, on_solution)
            if result.status == "infeasible" and self._problem.format == "dsl":
                with suppress(Stopped):
                    self._explain_infeasibility(result, assume)
        return result

    def solutions(self, *, assume: Any = (), time_limit: float | None = None) -> Iterator[Result]:
        """All solutions, cheapest first, each different on the user's variables. The limit is for each."""
        return self._following(self.solve(assume=assume, time_limit=time_limit), assume, time_limit)

    def explain(self, rule: str, *, time_limit: float | None = None) -> Entry:
        """Why a model's soft rule is broken, and what keeping it costs."""
        from .explaining import explain

        with limited(checked_limit("time limit", time_limit)):
            return explain(self, rule)

    def _following(self, result: Result, assume: Any, time_limit: float | None = None) -> Iterator[Result]:
        from ..modelers.answers import literals_of

        excluded: list[list[int]] = []
        while result.cost is not None:
            yield result
            if result.status != "optimal":
                return
            excluded.append([-literal for literal in literals_of(self._problem, result.values)])
            with limited(time_limit):
                result = self._answer(assume, excluded=excluded)

    def _answer(
        self,
        assume: Any = (),
        hint: Any = None,
        on_solution: Callable[[Result], object] | None = None,
        excluded: Sequence[list[int]] = (),
    ) -> Result:
        started, self._started, run = self._started or monotonic(), None, None
        hinted = None
        try:
            assumptions = self._literals(assume)
            run = Run(self._problem, self._options, started)
            hinted = None if hint is None else self._hint_literals(hint)
            if on_solution:
                run.on_solution = lambda: _tell(on_solution, run)
            self._watch(run)
            with suppress(Solved):
                self._search(run.search, assumptions, hinted, excluded)
        except (Stopped, MemoryError) as stop:
            self._warm = None  # it may have been cut off in the middle of a definition
            reason = "out of memory" if isinstance(stop, MemoryError) else str(stop)
            if run is None:
                return unknown(started, reason)
            run.stopped_by = reason
        except BaseException:
            self._warm = None
            raise
        else:
            if run.search.stats["workers_lost"]:
                run.stopped_by = "lost workers"
            if not assumptions and not excluded:
                self._floor = (run.search.formula.weights[:], run.search.formula.offset, run.search.lower)
        result = run.result()
        if hinted == []:
            result.warnings.append("the hint gives no variable a value that it can take, so it is not used")
        return result

    def _search(
        self, search: Search, assumptions: list[int], hinted: list[int] | None, excluded: Sequence[list[int]]
    ) -> None:
        formula = search.formula

        def restrict() -> None:
            if search.formula is formula and (assumptions or excluded):
                search.formula = formula.copy()
                for clause in (*([literal] for literal in assumptions), *excluded):
                    search.formula.add_clause(clause)

        if self._floor and self._floor[:2] == (formula.weights, formula.offset):  # more rules cannot lower it
            search.raise_lower(self._floor[2])
        if hinted:
            from ..core.engines.core_guided.hint import start_from

            restrict()
            start_from(search, hinted)
        if self._keeps_state:
            from ..core.engines.core_guided.warm import Warm

            if self._warm is None or self._warm.formula is not formula:
                self._warm = Warm(formula, search.switches)
            warm, work = self._warm, _WARM_WORK if self._options.solver == "auto" else None
            catalogue.run(search, work, lambda search: warm.solve(search, assumptions, excluded))
        if not search.is_solved:
            restrict()
            catalogue.run(search, solve=supervision.solve)

    def _literals(self, assume: Any) -> list[int]:
        if isinstance(assume, list | tuple) and not assume:
            return []
        from .assumptions import literals

        return literals(self._problem, assume)

    def _hint_literals(self, hint: Any) -> list[int]:
        from ..modelers import answers

        if isinstance(hint, str | os.PathLike):
            hint = answers.read(os.fspath(hint), self._problem, self._options.switches).values or {}
        if isinstance(hint, Result):
            hint = hint.values
        if not isinstance(hint, Mapping):
            raise Error(f"a hint is a result, a mapping of values or a file, not a {type(hint).__name__}")
        is_whole_answer = "status" in hint and "values" in hint
        return answers.literals_of(self._problem, hint["values"] if is_whole_answer else hint)

    def _explain_infeasibility(self, result: Result, assume: Any) -> None:
        from ..modelers.model import conflicts
        from .assumptions import demands, model_of

        model = model_of(self._problem, "a conflict")
        asked: list[Demand] = [*demands(model, assume), *conflicts.hard_demands(model)]
        result.conflict = list(map(entry, conflicts.conflict(model, asked) or []))
        result.drop = list(map(entry, conflicts.fewest_to_drop(model, asked, self._options.jobs)))


def unknown(started: float, reason: str) -> Result:
    """Of a run that was stopped before it had a formula."""
    result = Result("unknown")
    result.stats = {"seconds": round(monotonic() - started, 3), "sat_calls": 0, "stopped_by": reason}
    return result


def _tell(on_solution: Callable[[Result], object], run: Run) -> None:
    if on_solution(run.result()) is True:
        raise Stopped("callback")
