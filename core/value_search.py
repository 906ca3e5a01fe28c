"""A search on the user's own variables. The formula is made only where an engine asks for it."""

from __future__ import annotations

import marshal
from collections.abc import Mapping, Sequence
from math import inf
from typing import Protocol

from .formula.group_formula import GroupFormula
from .formula.invariants import Invariants
from .runtime.options import Options
from .search import Engine, Search, run

Place = Mapping[int, int] | int  # of a variable in the formula: the literal of each value, or its integer
_FORMAT = 2  # of marshal: the last in which equal values always give equal bytes


class Source(Protocol):
    """Values are whole numbers, one for each variable, and costs are on the formula's scale."""

    least_cost: int
    most_cost: int
    magnitudes: Sequence[int]  # no value is further from 0
    size: int  # rules, and the values that have literals

    @property
    def formula(self) -> GroupFormula: ...

    @property
    def invariants(self) -> Invariants | None: ...

    @property
    def places(self) -> Sequence[Place]: ...

    def values_in(self, assignment: bytes) -> list[int]: ...


class ValueSearch(Search):
    """A solution is its cost and its values. The cost is taken on trust, until the answer is priced."""

    def __init__(self, source: Source, options: Options) -> None:
        self.begin(options, source.least_cost, source.most_cost + 1)
        self.source = source
        self.solution_size = len(_packed(max(-source.least_cost, source.most_cost), source.magnitudes))
        self.end = inf  # on the clock, for an engine that may go by it

    @property
    def values(self) -> list[int] | None:
        """Of the best solution."""
        return None if self.best is None else values_of(self.best)

    def offer_values(self, values: Sequence[int], cost: int) -> None:
        if cost < self.upper:
            self.keep(_packed(cost, values).ljust(self.solution_size), cost)

    def offer(self, assignment: bytes) -> int:
        cost: int = marshal.loads(assignment)[0]
        if cost < self.upper:
            self.keep(assignment, cost)
        return cost

    def on_formula(self, solve: Engine, **changes: object) -> None:
        """Run an engine on the formula. It hears of cheaper solutions only by their cost, and as a guide."""
        inner = self.part(self.source.formula, **changes)
        inner.lower, seen = max(inner.lower, self.lower), None
        inner.stay_below(self, lambda upper: upper)
        inner.guide = lambda: self.values if self.best is not seen else None
        inner.places = self.source.places

        def take() -> None:
            nonlocal seen
            if inner.lower > self.lower or inner.upper < self.upper:
                self.solver, self.encoding = inner.solver, inner.encoding
            if inner.best is not None and inner.upper < self.upper:
                try:
                    self.offer_values(self.source.values_in(inner.best), inner.upper)
                finally:
                    seen = self.best
            self.raise_lower(inner.lower)
            if inner.is_solved:
                self.exhausted()

        inner.on_progress = take
        run(inner, solve)
        take()


def values_of(solution: bytes) -> list[int]:
    values: list[int] = marshal.loads(solution)[1]
    return values


def _packed(cost: int, values: Sequence[int]) -> bytes:
    return marshal.dumps((cost, list(values)), _FORMAT)
