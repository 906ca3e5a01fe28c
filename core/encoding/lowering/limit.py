"""A weighted sum in a running SAT solver, under a limit that changes from call to call."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import gcd

from ...formula.clauses import Sink
from ...runtime.parameters import Parameters
from . import adder, totalizer
from .terms import TooLargeError


class LimitedSum:
    """`sum(weight * literal)`, over `costs` and all of `parts`, whose counters and adders it builds on."""

    def __init__(self, sink: Sink, costs: dict[int, int], parts: Sequence[LimitedSum] = ()) -> None:
        self._sink = sink
        self.costs: dict[int, int] = {
            literal: w for part in parts for literal, w in part.costs.items()
        } | costs
        self._unit, self._total = gcd(*self.costs.values()) or 1, sum(self.costs.values())
        self._counters = [(part.costs, part._counter) for part in parts if part._counter]
        self._adders = [(part.costs, part._bits) for part in parts if part._bits]
        self._counter: totalizer.Sum | None = None
        self._bits: list[int] = []
        self._tree: totalizer.Sum | None = None
        self._tree_cap = 0
        self._guards: dict[int, int] = {}

    def at_most(self, limit: int) -> int:
        """A literal to assume."""
        limit = max(-1, min(limit, self._total) // self._unit)
        if limit not in self._guards:
            guard = self._guards[limit] = self._sink.new_variable()
            for clause in self._clauses(limit):
                self._sink.add_clause([*clause, -guard])
        return self._guards[limit]

    def _clauses(self, limit: int) -> list[list[int]]:
        """The limit is in units."""
        size = len(self.costs)
        if limit < 0 or limit * self._unit >= self._total:
            return [[]] if limit < 0 else []
        if self._total == size * self._unit and size * min(limit, size - limit) <= Parameters.largest_counter:
            return self._count().below(self._sink, limit + 1)
        if limit >= self._tree_cap and not self._bits and not self._adders:
            with suppress(TooLargeError):
                terms = sorted([(w // self._unit, literal)] for literal, w in self.costs.items())
                self._tree = totalizer.weighted(
                    terms, 2 * limit + 1, Parameters.largest_tree, for_any_limit=True
                )
                self._tree_cap = 2 * limit + 1
        if self._tree and limit < self._tree_cap:
            return self._tree.below(self._sink, limit + 1)
        return adder.at_most(self._add(), limit * self._unit)

    def _count(self) -> totalizer.Sum:
        if self._counter is None:
            others = self._outside([costs for costs, _ in self._counters])
            fresh = [totalizer.counter(others)] if others else []
            self._counter = totalizer.joined([counter for _, counter in self._counters] + fresh)
        return self._counter

    def _add(self) -> list[int]:
        if not self._bits:
            addends = [(self.costs[x], x) for x in self._outside([costs for costs, _ in self._adders])]
            addends += [
                (1 << place, bit) for _, bits in self._adders for place, bit in enumerate(bits) if bit
            ]
            self._bits = adder.bits_of_sum(self._sink, addends)
        return self._bits

    def _outside(self, covered: list[dict[int, int]]) -> list[int]:
        inside = set[int]().union(*covered)
        return [literal for literal in self.costs if literal not in inside]
