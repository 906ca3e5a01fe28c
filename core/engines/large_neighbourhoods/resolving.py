"""Solvers for what a neighbourhood leaves free."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, compress
from math import inf

from ...constraints.tasks import is_schedule
from ...formula import flat
from ...formula.group_formula import is_boolean, size_of
from ...presolve.simplify import simplify
from ...runtime.errors import KernelError
from ...search import Engine, Search, Solution, run
from ..branch_and_bound import bnb_clauses
from ..core_guided import oll_solver
from ..core_guided.descent import Descent
from ..core_guided.on_kernel import loaded
from ..ilp.highs_run import highs_for

Resolver = Callable[
    [Collection[int], int], bool
]  # with the free variables and work: whether it found the best


def resolvers_of(search: Search) -> Iterator[Resolver]:
    with suppress(KernelError):
        yield _OnKernel(search).solve
    if not search.source.is_model and is_boolean(search.formula):
        yield from (partial(_on_copy, search, engine) for engine in (oll_solver.solve, bnb_clauses.solve))
    if highs := highs_for(search):
        seconds = search.parameters.lns_highs_seconds if search.options.jobs > 1 else inf
        reports = search.parameters.lns_highs_reports
        yield lambda free, work: highs.run_within(_held(search, free), reports, seconds)


def _held(search: Search, free: Collection[int]) -> dict[int, int]:
    values, free = search.values or (), set(free)
    search.tick(len(values) // 4)
    return {at: values[at] for at in search.source.decisions if at not in free}


class _OnKernel:
    """It stays loaded, and keeps what it learns."""

    def __init__(self, search: Search) -> None:
        self._search, self._oracle = search, loaded(search)
        self._descent = Descent(search, self._oracle, self._oracle.cost())
        self._solution: Solution | None = None
        self._bounds: list[list[tuple[int, int]]] = []  # by variable: those that hold it to that solution
        self._most_bounds = 1 if is_schedule(search.formula) else 2  # Later tasks must be free to move up.

    def solve(self, free: Collection[int], work: int) -> bool:
        search, places = self._search, self._search.source.places
        if self._solution is not search.solution:
            self._solution, self._bounds, values = search.solution, [[]] * len(places), search.values or ()
            for at in search.source.decisions:
                self._bounds[at] = self._oracle.holding(places[at], values[at])[: self._most_bounds]
            search.tick(len(places))
        is_held = bytearray([True]) * len(places)
        for at in free:
            is_held[at] = False
        search.tick(len(places) // 8)
        return self._descent.run_within(list(chain.from_iterable(compress(self._bounds, is_held))), work)


def _on_copy(search: Search, solve: Engine, free: Collection[int], work: int) -> bool:
    restricted, places = search.formula.copy(), search.source.places
    restricted.top = search.upper
    for at, value in _held(search, free).items():
        if not isinstance(place := places[at], int):
            restricted.hard.add((place[value],))
    simplified = simplify(restricted, recovers_domains=False)
    search.tick(size_of(restricted) // 4)
    assert simplified
    inner = search.part(simplified.formula, solver="lns", jobs=1)
    run(inner, solve, work)
    if inner.best:
        search.offer(flat.pulled_back(inner.best, simplified.image))
    return inner.is_solved
