"""The totalizer (Bailleux and Boufkhad 2003), generalised to weights (Joshi, Martins and Manquinho 2015).

An output is defined only when it is asked for. That makes the encoding incremental, and leaves out
every partial sum that cannot matter to the bounds in use.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from ...formula.clauses import Sink
from ...runtime.deadline import checkpoint
from .terms import Term, TooLargeError

_Undefined = list[tuple["Sum", int]]


class Sum:
    """A node of the tree. `totals` are the values that it can take, rising from 0."""

    __slots__ = ("_outputs", "floor", "halves", "totals")

    def __init__(self, totals: Sequence[int], halves: tuple[Sum, Sum] | None = None) -> None:
        self.totals = totals
        self.halves = halves
        self.floor: int = halves[0].floor + halves[1].floor if halves else 0  # proved: the sum is never less
        self._outputs: dict[int, int] = {}

    @staticmethod
    def of_term(term: Term) -> Sum:
        leaf = Sum([0, *(amount for amount, _ in term)])
        leaf._outputs = dict(term)
        return leaf

    def twin(self) -> Sum:
        """The same node and outputs, with a floor of its own."""
        twin = Sum(self.totals, self.halves)
        twin._outputs = self._outputs
        return twin

    def leaves(self) -> list[int]:
        """Of a counter: the literals that it counts."""
        return self.halves[0].leaves() + self.halves[1].leaves() if self.halves else [self._outputs[1]]

    def at_least(self, sink: Sink, total: int, outputs: list[tuple[int, Sum, int]] | None = None) -> int:
        """A literal that is true whenever the sum reaches `total`, which must be positive and possible.

        That list gets each new output, with its node and its total.
        """
        undefined: _Undefined = []
        literal = self._output(sink, total, undefined)
        _define(sink, undefined, outputs)
        return literal

    def below(self, sink: Sink, total: int) -> list[list[int]]:
        """Clauses that keep the sum below `total`."""
        if not self.halves:
            return [[-self.at_least(sink, total)]]
        undefined: _Undefined = []
        clauses = list(self._ways_to_reach(sink, total, undefined))
        _define(sink, undefined)
        return clauses

    def _output(self, sink: Sink, total: int, undefined: _Undefined) -> int:
        literal = self._outputs.get(total)
        if literal is None:
            total = self.totals[bisect_left(self.totals, total)]
            literal = self._outputs.get(total)
            if literal is None:
                literal = self._outputs[total] = sink.new_variable()
                undefined.append((self, total))
        return literal

    def _ways_to_reach(self, sink: Sink, total: int, undefined: _Undefined) -> Iterator[list[int]]:
        """For each split of `total` between the halves, the clause that denies it."""
        assert self.halves
        left, right = self.halves
        first = max(
            bisect_left(left.totals, total - right.totals[-1]), bisect_right(left.totals, left.floor) - 1
        )
        previous = 0
        for at in range(first, len(left.totals)):
            part = left.totals[at]
            rest_is_given = total - part <= right.floor
            rest = 0 if rest_is_given else right._output(sink, total - part, undefined)
            if rest_is_given or rest != previous:
                clause = [-left._output(sink, part, undefined)] if part > left.floor else []
                yield clause if rest_is_given else [*clause, -rest]
            if rest_is_given:
                return
            previous = rest


def _define(sink: Sink, undefined: _Undefined, outputs: list[tuple[int, Sum, int]] | None = None) -> None:
    while undefined:
        checkpoint()
        node, total = undefined.pop()
        output = node._outputs[total]
        if outputs is not None:
            outputs.append((output, node, total))
        for clause in node._ways_to_reach(sink, total, undefined):
            clause.append(output)
            sink.add_clause(clause)


def counter(literals: Sequence[int]) -> Sum:
    """How many of the literals are true."""
    return joined([Sum.of_term([(1, literal)]) for literal in literals])


def joined(counters: Sequence[Sum]) -> Sum:
    """The sum of counters, which stay whole as subtrees."""
    if len(counters) == 1:
        return counters[0]
    middle = len(counters) // 2
    left, right = joined(counters[:middle]), joined(counters[middle:])
    return Sum(range(left.totals[-1] + right.totals[-1] + 1), (left, right))


def weighted(terms: Sequence[Term], cap: int, allowance: int, for_any_limit: bool = False) -> Sum:
    """The sum of terms, exact up to `cap`, if about `allowance` clauses keep it below `cap`."""
    # A node's totals that are further than this below its greatest cannot matter.
    spare = cap if for_any_limit else sum(term[-1][0] for term in terms) - cap
    widths = [0, *accumulate(map(len, terms))]

    def build(start: int, end: int) -> Sum:
        nonlocal allowance
        if end - start == 1:
            return Sum.of_term(terms[start])
        middle = bisect_left(widths, (widths[start] + widths[end]) // 2, start + 1, end - 1)
        left, right = build(start, middle), build(middle, end)
        is_root = end - start == len(terms)
        top = min(left.totals[-1] + right.totals[-1], cap)
        if all(len(half.totals) == half.totals[-1] + 1 for half in (left, right)):
            outputs = 1 if is_root else min(top, spare + 1)
            allowance -= outputs * min(len(left.totals), len(right.totals), spare + 2) // 2
            totals: Sequence[int] = range(top + 1)
        elif is_root:
            totals = [0, top]  # only `below` is asked of a root, and it reads the halves alone
        elif (allowance := allowance - len(left.totals) * len(right.totals)) >= 0:
            totals = _sums(left, right, cap)
        if allowance < 0:
            raise TooLargeError
        return Sum(totals, (left, right))

    return build(0, len(terms))


def _sums(left: Sum, right: Sum, cap: int) -> list[int]:
    return sorted({min(a + b, cap) for a in left.totals for b in right.totals})
