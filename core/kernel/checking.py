"""The checking mode: each inference and each explanation is verified against what was posted.

A wrong explanation gives a false optimum, which pricing a solution cannot catch. Nothing here is shared with the
propagators. A step is sound if no values keep the constraint and the premises, but not the conclusion.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations, product
from math import prod
from operator import neg
from random import Random
from typing import Any, TypeVar

from ..runtime.errors import InternalError
from .kernel import Kernel
from .propagator import Propagator

Value = Callable[[int], int]  # of a side
Fact = tuple[int, int]
P = TypeVar("P", bound=Propagator)
_MOST_TRIED = 100  # combinations of values for one step; of more, a sample this large
_MOST_PERMUTED = 6  # nodes of a circuit


def _is_true(value: Value, literal: int) -> bool:
    return value(literal) + (literal & 1) == 1


def _spans(value: Value, tasks: Sequence[Sequence[int]]) -> list[tuple[int, int, int]]:
    return [
        (start := value(side), start + value(length), value(need))
        for side, length, need, runs in tasks
        if _is_true(value, runs)
    ]


def _within_capacity(value: Value, tasks: Sequence[Sequence[int]], capacity: int) -> bool:
    spans, room = _spans(value, tasks), value(capacity)
    for time, until, _ in spans:
        if time >= until or sum([need for start, end, need in spans if start <= time < end]) > room:
            return False
    return room >= 0


def _no_overlap(value: Value, tasks: Sequence[Sequence[int]]) -> bool:
    spans = _spans(value, tasks)
    are_apart = all(a[1] <= b[0] or b[1] <= a[0] for a, b in combinations(spans, 2))
    return are_apart and all(start < end for start, end, _ in spans)


def _all_different(value: Value, items: Sequence[Sequence[Fact]]) -> bool:
    options = [[taken for taken, literal in item if _is_true(value, literal)] for item in items]
    return any(len(set(chosen)) == len(items) for chosen in product(*options))


def _circuit(value: Value, arcs: Sequence[Sequence[int]]) -> bool:
    heads = [[j for j, arc in enumerate(row) if _is_true(value, arc)] for row in arcs]
    if any(len(own) != 1 for own in heads):
        return False
    visited = [node for node, own in enumerate(heads) if own != [node]]
    tour = visited[:1]
    for _ in visited:
        tour += heads[tour[-1]]
    return sorted(tour[1:]) == visited and tour[:1] == tour[-1:]


def _table(value: Value, columns: Sequence[list[int] | int], cells: Sequence[int]) -> bool:
    """A column has one true literal at most, and some row matches."""
    taken = [
        [value(x)] if isinstance(x, int) else [at for at in range(len(x)) if _is_true(value, x[at])]
        for x in columns
    ]
    return any([[cell] for cell in row] == taken for row in zip(*[iter(cells)] * len(columns)))


MEANINGS: dict[str, Callable[..., bool]] = {
    "GreatestItem": lambda value, result, items: value(result) <= max(map(value, items)),
    "ProductBounds": lambda value, result, left, right: value(result) == value(left) * value(right),
    "LeastItem": lambda value, result, literals, items: any(
        _is_true(value, literal) and value(result) >= value(item) for literal, item in zip(literals, items)
    ),
    "LiveRows": _table,
    "HallIntervals": lambda value, items: len(set(map(value, items))) == len(items),
    "Matching": _all_different,
    "Subtours": _circuit,
    "EdgeFinding": _no_overlap,
    "Timetable": _within_capacity,
    "Overload": _within_capacity,
}


class CheckedKernel(Kernel):
    def __init__(self) -> None:
        super().__init__(is_checked=True)
        self.checks = 0
        self._posted: dict[str, Any] = {"precedence": [], "limit": {}, "propagator": []}
        self._random = Random(0)
        # The relaxation speaks of the whole formula, so a search with no relaxation judges it within these bounds.
        self.has_solution: Callable[[Value], bool] = lambda low: True

    def add_precedence(self, before: int, after: int, gap: int, guard: int) -> None:
        self._posted["precedence"].append(([(1, before), (1, after ^ 1)], -gap, guard))
        super().add_precedence(before, after, gap, guard)

    def add_limit(self, terms: list[tuple[int, int]], limit: int, guard: int) -> int:
        self._posted["limit"][self.next_sum] = terms, limit, guard
        return super().add_limit(terms, limit, guard)

    def post(self, kind: type[P], arguments: tuple[Any, ...], guard: int) -> P:
        self._posted["propagator"].append((kind.__name__, arguments, guard))
        return super().post(kind, arguments, guard)

    def check(
        self, author: str, number: int, premises: list[Fact], were_true: bool, conclusion: Fact
    ) -> None:
        self.checks += 1
        bounds: dict[int, int] = {}
        for side, bound in (*premises, (conclusion[0] ^ 1, 1 - conclusion[1])):
            bounds[side] = max(bound, bounds.get(side, self.least(side)))

        def low(side: int) -> int:
            return bounds.get(side, self.least(side))

        posted: Any = () if author == "cycle" else self._posted[author][number]
        if any(low(side) + low(side ^ 1) > 0 for side in bounds):
            is_sound = True
        elif author == "cycle":
            is_sound = self._has_cycle(low)
        elif not _is_true(low, posted[2]):
            is_sound = False
        elif author == "propagator" and posted[0] == "Relaxation":
            is_sound = not self.has_solution(low)
        elif author == "propagator":
            is_sound = not self._can_hold(MEANINGS[posted[0]], posted[1], low)
        else:
            is_sound = sum(c * low(side) for c, side in posted[0]) > posted[1]
        if not is_sound or not were_true:
            fault = "do not give" if were_true else "were not all true, but gave"
            raise InternalError(f"in the kernel's {author} {posted}, {premises} {fault} {conclusion}")

    def _has_cycle(self, low: Value) -> bool:
        import networkx as nx

        graph: Any = nx.MultiDiGraph()
        for terms, limit, guard in (*self._posted["precedence"], *self._posted["limit"].values()):
            slack = limit - sum(c * low(side) for c, side in terms)
            for (c, a), (other, b) in permutations(terms, 2) if _is_true(low, guard) else ():
                if c == other:
                    graph.add_edge(a, b ^ 1, weight=slack // c + low(a) + low(b))
        return bool(nx.negative_edge_cycle(graph))

    def _can_hold(self, meaning: Callable[..., bool], arguments: tuple[Any, ...], low: Value) -> bool:
        scope = sorted({side & ~1 for side in _sides_in(arguments, meaning is _all_different)})
        ranges = [range(low(side), 1 - low(side ^ 1)) for side in scope]
        sides = [*scope, *(side ^ 1 for side in scope)]
        is_small_circuit = meaning is _circuit and len(arguments[0]) <= _MOST_PERMUTED
        for chosen in (
            _successions(arguments[0], scope, ranges) if is_small_circuit else self._combinations(ranges)
        ):
            values = dict(zip(sides, (*chosen, *map(neg, chosen))))
            if meaning(values.__getitem__, *arguments):
                return True
        return False

    def _combinations(self, ranges: list[range]) -> Iterator[Sequence[int]]:
        if prod(map(len, ranges)) <= _MOST_TRIED:
            return product(*ranges)
        # A wrong explanation is most often wrong at its edges.
        pools = [(r[0], r[0], r[-1], r[-1], *self._random.choices(r, k=3)) for r in ranges]
        return zip(*(self._random.choices(pool, k=_MOST_TRIED) for pool in pools))


def _successions(arcs: Sequence[Sequence[int]], scope: list[int], ranges: list[range]) -> Iterator[list[int]]:
    """Random arcs hardly ever form a circuit, so each permutation of the nodes is tried."""
    for heads in permutations(range(len(arcs))):
        wanted = {
            arc & ~1: (j == head) ^ (arc & 1) for row, head in zip(arcs, heads) for j, arc in enumerate(row)
        }
        yield [wanted[side] if wanted[side] in own else own[0] for side, own in zip(scope, ranges)]


def _sides_in(argument: Any, has_values: bool) -> Iterator[int]:
    if isinstance(argument, int):
        yield argument
    elif isinstance(argument, array):  # These are cells, and no sides.
        return
    elif has_values and isinstance(argument[0], int):
        yield argument[1]
    else:
        for part in argument:
            yield from _sides_in(part, has_values)
