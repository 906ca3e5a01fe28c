"""The results of a model whose assignments are all tried."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from time import monotonic

from ..core.runtime.deadline import time_limit
from ..core.runtime.options import Options
from ..core.search import Search, Solved
from ..modelers.model.model_source import ModelSource
from .result import Result
from .run import Run

_NAME = "enumeration"


def solve(search: Search, source: ModelSource) -> None:
    search.solver = _NAME
    for values, cost in source.solutions():
        search.offer_values(values, cost)
    search.exhausted()


def after(first: Result, source: ModelSource, options: Options, seconds: float | None) -> Iterator[Result]:
    """The other solutions, cheapest first."""
    problem, started = source.problem, monotonic()
    with time_limit(seconds):
        ranked = sorted(source.solutions(), key=lambda solution: solution[1])
    seen = {problem.identity(problem.values_for(problem.variables.numbers_in(first.values)))}
    for values, cost in ranked:
        if (identity := problem.identity(problem.values_for(values))) not in seen:
            seen.add(identity)
            search = Search(source, options)
            search.solver, search.lower = _NAME, cost
            with suppress(Solved):
                search.offer_values(values, cost)
            yield Run(problem, search, started).result()
