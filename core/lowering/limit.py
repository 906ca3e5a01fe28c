"""A weighted sum in a running SAT solver, under a limit that changes from call to call."""

from __future__ import annotations

from math import gcd

from ..clauses import Sink
from . import adder, totalizer
from .terms import TooLargeError

_ALLOWANCE = 400_000  # clauses


class LimitedSum:
    """`sum(weight * literal)`. No limit above `largest_limit` may be asked for."""

    def __init__(self, sink: Sink, costs: dict[int, int], largest_limit: int) -> None:
        self._sink = sink
        self._unit = gcd(*costs.values()) or 1
        self._total = sum(costs.values())
        self._guards: dict[int, int] = {}
        self._tree: totalizer.Sum | None = None
        cap = min(largest_limit, self._total) // self._unit + 1
        addends = [(min(weight // self._unit, cap), literal) for literal, weight in costs.items()]
        if addends:
            try:
                self._tree = _tree(sorted(addends, key=lambda addend: addend[0]), cap)
            except TooLargeError:
                self._bits = adder.bits_of_sum(sink, addends)

    def at_most(self, limit: int) -> int:
        """A literal to assume."""
        limit = max(-1, min(limit, self._total) // self._unit)
        if limit not in self._guards:
            guard = self._guards[limit] = self._sink.new_variable()
            for clause in self._clauses(limit):
                self._sink.add_clause([*clause, -guard])
        return self._guards[limit]

    def _clauses(self, limit: int) -> list[list[int]]:
        if limit < 0:
            return [[]]
        if limit * self._unit >= self._total:
            return []
        return self._tree.below(self._sink, limit + 1) if self._tree else adder.at_most(self._bits, limit)


def _tree(addends: list[tuple[int, int]], cap: int) -> totalizer.Sum:
    return totalizer.weighted([[addend] for addend in addends], cap, _ALLOWANCE, for_any_limit=True)
