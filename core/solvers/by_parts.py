"""Independent parts, one after another. Each first gets a short try, so that a whole solution comes early."""

from __future__ import annotations

from array import array

from .. import flat, pricing
from ..components import Part
from ..search import Search
from . import Engine, engine, run

_LARGEST_TRIED = 50_000  # literals
_LARGEST_FOR_BNB = 20_000
_TRIES = (("bnb", engine("bnb_clauses"), 1), ("oll", engine("oll"), 40))  # with the work for each literal


def solve_by_parts(search: Search, parts: list[Part], finish: Engine) -> None:
    search.stats["parts"] += len(parts)
    whole = _Whole(search)
    unfinished = []
    for part in parts:
        inner = whole.search_of(part)
        for name, solve, work in _TRIES[part.components > 1 or part.size > _LARGEST_FOR_BNB :]:
            if not inner.is_solved and part.size <= _LARGEST_TRIED:
                inner.solver = name
                run(inner, 1000 + work * part.size, solve)
        if inner.best is None and part is not parts[-1]:
            run(inner, solve=engine("lns", "find_any"))
        unfinished += [] if inner.is_solved else [inner]
    whole.publishes = True
    whole.publish()
    for inner in sorted(unfinished, key=lambda inner: inner.best is not None):
        if inner.best is None:
            inner.upper = min(inner.upper, search.upper - whole.lower + inner.lower)
        run(inner, solve=finish)
        inner.on_progress()


class _Whole:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.assignment = bytearray(search.best or search.formula.variables + 1)
        self.lower = 0
        self.without_solution = 0  # parts
        self.is_new = False
        self.publishes = False  # pricing the whole after every small part would take quadratic time

    def search_of(self, part: Part) -> Search:
        inner, search = self.search.part(part.formula), self.search
        if search.best:
            inner.best = flat.pulled_back(search.best, array("i", [0, *part.variables]))
            inner.upper = pricing.cost(part.formula, inner.best)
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
                for variable, value in zip(part.variables, seen_best[1:]):
                    self.assignment[variable] = value
            self.lower, seen_lower = self.lower + inner.lower - seen_lower, inner.lower
            self.publish()

        inner.on_progress = take
        return inner

    def publish(self) -> None:
        if not self.publishes:
            return
        if self.is_new and not self.without_solution:
            self.is_new = False
            self.search.offer(bytes(self.assignment))
        self.search.raise_lower(self.lower)
