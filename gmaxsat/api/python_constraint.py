"""python-constraint's `Problem`, solved by gmaxsat."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import Any

import constraint

from ..core.runtime.deadline import time_limit
from ..core.runtime.errors import Error
from ..core.runtime.options import Options
from ..modelers.instances.soft_constraints import problem_of
from ..modelers.problem import Problem
from .question import Question
from .session import Session
from .sources import as_options, as_problem, checked_limit
from .whole_run import Wish, solve_once


class ConstraintSolver(constraint.Solver):  # type: ignore[misc]
    """With soft constraints, the solutions are those of least cost. Takes the options of `gmaxsat.Solver`."""

    def __init__(
        self,
        *,
        time_limit: float | None = None,
        solver: str = "auto",
        encoding: str = "auto",
        set: Mapping[str, object] | None = None,
        jobs: int | None = None,
        seed: int = 0,
        data: None = None,
        format: None = None,
        scheduler: str | None = None,
    ) -> None:
        self._time_limit, self._choices = time_limit, (solver, encoding, set, jobs, seed, scheduler)
        self._reading = (data, format)  # `Solver` takes them, and refuses them for what is no file

    def getSolution(self, domains: Any, constraints: Any, vconstraints: Any) -> dict[Any, Any] | None:
        with time_limit(checked_limit("time limit", self._time_limit)):
            options = as_options(*self._choices)
            result = solve_once(
                lambda: self._problem(domains, constraints, options), options, Question(), Wish()
            )
        if result.status == "unknown":
            raise Error("the time limit came before any solution, or a proof that there is none")
        return None if result.cost is None else result.values

    def getSolutions(self, domains: Any, constraints: Any, vconstraints: Any) -> list[dict[Any, Any]]:
        return list(self.getSolutionIter(domains, constraints, vconstraints))

    def getSolutionIter(self, domains: Any, constraints: Any, vconstraints: Any) -> Iterator[dict[Any, Any]]:
        options = as_options(*self._choices)
        session = Session(self._problem(domains, constraints, options), options)
        results = session.following(session.solve(Question()), ())
        if first := next(results, None):
            yield first.values
            yield from (
                result.values for result in takewhile(lambda result: result.cost == first.cost, results)
            )

    def _problem(self, domains: Any, constraints: Any, options: Options) -> Problem:
        return as_problem(
            problem_of(domains, constraints, options.switches), options.switches, *self._reading
        )
