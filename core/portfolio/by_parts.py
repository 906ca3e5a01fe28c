"""Independent parts. Every part gets a solution first, and then all share the time, in ever longer rounds."""

from __future__ import annotations

from array import array
from contextlib import suppress
from functools import partial

from ..engines.catalogue import engine
from ..engines.core_guided.sat_based import Relaxation
from ..engines.local import sls
from ..formula import flat
from ..presolve.components import Part
from ..runtime.deadline import Stopped, no_limits
from ..runtime.parameters import Parameters
from ..search import Engine, Search, Solved, run


def solve_by_parts(search: Search, parts: list[Part], solve: Engine) -> None:
    search.stats["parts"] += len(parts)
    whole = _Whole(search, parts)
    try:
        whole.solve(solve)
    except Stopped:
        with no_limits():
            whole.publish()
        raise


class _Whole:
    def __init__(self, search: Search, parts: list[Part]) -> None:
        self.search, self.assignment = search, bytearray(search.best or search.formula.variables + 1)
        self.lower = self.without_solution = 0
        self.is_new = False
        self.publishes_at_once = False  # Pricing the whole after every small part would take quadratic time.
        self._searches = [(part, self._search_of(part)) for part in parts]

    def solve(self, solve: Engine) -> None:
        light, effort = Parameters.parts_last_light_round, 1
        for part, inner in self._open():
            if part.components == 1 and part.size <= Parameters.parts_largest_for_bnb:
                _try(inner, "bnb_clauses", part.size)
            elif part.size <= Parameters.parts_largest_tried:
                _try(inner, "oll", part.size * (1 if part.components == 1 else light))
        for part, inner in self._open() if len(self._open()) > 1 else ():
            _find_any(part, inner, solve)
        while len(unsolved := self._open()) > 1:
            self.publishes_at_once = effort > light
            for part, inner in unsolved:
                _walk(
                    inner, part.size * (effort if effort <= light else effort // Parameters.parts_walk_share)
                )
            self.publish()
            for part, inner in unsolved:
                if effort <= light:
                    _try(inner, "oll", effort * part.size)
                else:
                    run(inner, solve, max(effort * part.size, Parameters.parts_portfolio_work))
            effort *= Parameters.parts_growth
        self.publishes_at_once = True
        for _, inner in self._open():
            if inner.best is None:
                inner.upper = min(inner.upper, self.search.upper - self.lower + inner.lower)
            run(inner, solve)
            inner.on_progress()

    def publish(self) -> None:
        if self.is_new and not self.without_solution:
            self.is_new = False
            self.search.offer(bytes(self.assignment))
        self.search.raise_lower(self.lower)

    def _open(self) -> list[tuple[Part, Search]]:
        self.publish()
        self._searches = [(part, inner) for part, inner in self._searches if not inner.is_solved]
        return self._searches

    def _search_of(self, part: Part) -> Search:
        inner, search, image = self.search.part(part.formula), self.search, array("i", [0, *part.variables])
        with suppress(Solved):
            if search.best:
                inner.offer(flat.pulled_back(search.best, image))
        seen_best, seen_lower = inner.best, 0
        self.without_solution += inner.best is None

        def take() -> None:
            nonlocal seen_best, seen_lower
            search.solver, search.encoding = inner.solver, inner.encoding
            if inner.best is None and inner.is_solved:
                search.exhausted()
            if inner.best is not seen_best and inner.best is not None:
                self.without_solution -= seen_best is None
                seen_best, self.is_new = inner.best, True
                flat.push_into(self.assignment, seen_best, image)
            self.lower, seen_lower = self.lower + inner.lower - seen_lower, inner.lower
            if self.publishes_at_once:
                self.publish()

        inner.on_progress = take
        return inner


def _find_any(part: Part, inner: Search, solve: Engine) -> None:
    work = Parameters.parts_portfolio_work
    if inner.best is None:
        _walk(inner, part.size)
    if inner.best is None:
        by_sat = work + Parameters.parts_last_light_round * part.size
        run(inner, _by_sat, by_sat)
    while inner.best is None and not inner.is_solved:
        run(inner, solve, work)
        work *= Parameters.parts_growth


def _by_sat(search: Search) -> None:
    if Relaxation(search).solve([]) is None:
        search.exhausted()


def _walk(inner: Search, work: int) -> None:
    inner.solver, inner.encoding = "sls", None
    run(inner, partial(sls.improve_both_ways, work=Parameters.parts_least_work + work))


def _try(inner: Search, name: str, work: int) -> None:
    inner.solver = name.partition("_")[0]
    run(inner, engine(name), Parameters.parts_least_work + work)
