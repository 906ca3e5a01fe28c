"""The other solutions that cost as much as one that is proved best, listed by the kernel."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from itertools import chain
from time import monotonic
from typing import Any

from ..core.engines.listing import TooHardError, listed
from ..core.runtime.deadline import time_limit
from ..core.runtime.errors import KernelError
from ..core.runtime.options import Options
from ..core.search import Search
from ..modelers.problem import Problem
from .result import Result
from .run import Run

_UNLIMITED = nullcontext()


class Ties:
    def __init__(
        self, problem: Problem, options: Options, assumptions: list[int], excluded: Sequence[list[int]]
    ) -> None:
        self._problem, self._options, self._items = problem, options, problem.listed_items()
        self._clauses = list(chain(([literal] for literal in assumptions), excluded))
        self._found: list[Mapping[str, Any]] = []
        self.are_all = False  # If so, the problem has no dearer solutions either.
        self.were_hard = False

    def with_cost_of(self, first: Result, seconds: float | None) -> Iterator[Result]:
        """The time limit is for each. It ends early if the problem grows meanwhile."""
        problem, formula, started = self._problem, self._problem.formula, monotonic()
        cost, search = problem.price(first.values).cost, Search(formula, self._options)
        assignments, run = listed(search, self._items, cost, self._clauses), Run(problem, search, started)
        search.solver, search.lower, search.upper = "listing", cost, cost
        state, seen = problem.state(), {problem.identity(first.values)}
        try:
            while problem.state() == state:
                with _UNLIMITED if seconds is None else time_limit(seconds):
                    if (assignment := next(assignments, None)) is None:
                        self.are_all = cost >= search.source.most_cost
                        return
                result = run.tie(assignment)
                # Several assignments of a file's formula may stand for the same values.
                if not problem.is_model:
                    if (identity := problem.identity(result.values)) in seen:
                        continue
                    seen.add(identity)
                self._found.append(result.values.copy())
                yield result
        except (TooHardError, KernelError):
            self.were_hard = True

    def exclusions(self) -> list[list[int]]:
        return list(map(self._problem.exclusion, self._found))
