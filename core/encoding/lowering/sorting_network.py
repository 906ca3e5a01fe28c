"""A cardinality network (Asín et al. 2011): Batcher's merges, cut to the outputs that matter."""

from __future__ import annotations

from ...formula.clauses import Sink
from ...runtime.deadline import checkpoint


def at_most(sink: Sink, literals: list[int], limit: int) -> list[list[int]]:
    if 2 * limit < len(literals):
        return [[-_Sorter(sink, upward=True).sort(literals, limit + 1)[limit]]]
    needed = len(literals) - limit  # counting the false ones takes fewer outputs
    return [[_Sorter(sink, upward=False).sort([-x for x in literals], needed)[needed - 1]]]


class _Sorter:
    """Sorts true before false. Upward, inputs imply outputs; else outputs imply inputs."""

    def __init__(self, sink: Sink, upward: bool) -> None:
        self.sink = sink
        self.upward = upward

    def sort(self, literals: list[int], outputs: int) -> list[int]:
        if len(literals) == 1:
            return literals
        checkpoint()
        middle = len(literals) // 2
        return self._merge(
            self.sort(literals[:middle], outputs), self.sort(literals[middle:], outputs), outputs
        )

    def _merge(self, a: list[int], b: list[int], outputs: int) -> list[int]:
        a, b = a[:outputs], b[:outputs]
        if not a or not b:
            return a + b
        if len(a) == len(b) == 1:
            return self._compare(a[0], b[0])[:outputs]
        odd = self._merge(a[::2], b[::2], outputs // 2 + 1)
        even = self._merge(a[1::2], b[1::2], outputs // 2)
        merged = odd[:1]
        for x, y in zip(odd[1:], even):
            merged += self._compare(x, y)
        paired = min(len(odd) - 1, len(even))
        return (merged + odd[paired + 1 :] + even[paired:])[:outputs]

    def _compare(self, a: int, b: int) -> list[int]:
        high, low = self.sink.new_variable(), self.sink.new_variable()
        clauses = (
            [(-a, high), (-b, high), (-a, -b, low)] if self.upward else [(a, -low), (b, -low), (a, b, -high)]
        )
        for clause in clauses:
            self.sink.add_clause(clause)
        return [high, low]
