"""Constraints on integers, and global ones. Each says here what it means, apart from any way to solve it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple, Protocol

Weighted = tuple[tuple[int, int], ...]  # each a coefficient, with an integer's number or a literal


class Affine(NamedTuple):
    """A weighted sum of integers and of literals, which count as 0 or 1, and a constant."""

    integers: Weighted = ()
    literals: Weighted = ()
    constant: int = 0


def combined(addends: Iterable[tuple[int, Affine]], constant: int = 0) -> Affine:
    integers: dict[int, int] = {}
    literals: list[tuple[int, int]] = []
    for factor, addend in addends:
        for coefficient, number in addend.integers:
            integers[number] = integers.get(number, 0) + factor * coefficient
        literals += [(factor * coefficient, literal) for coefficient, literal in addend.literals if factor]
        constant += factor * addend.constant
    return Affine(tuple([(c, number) for number, c in integers.items() if c]), tuple(literals), constant)


def difference(left: Affine, right: Affine, constant: int = 0) -> Affine:
    return combined(((1, left), (-1, right)), constant)


def opposite(value: Affine) -> Affine:
    return combined(((-1, value),))


class Values(Protocol):
    def of(self, value: Affine) -> int: ...

    def is_true(self, literal: int) -> bool: ...


class Linear(NamedTuple):
    """The excess is not negative."""

    excess: Affine

    def holds(self, values: Values) -> bool:
        return values.of(self.excess) >= 0


class Maximum(NamedTuple):
    """The result is at most the greatest item. That it is at least each of them is linear."""

    result: Affine
    items: tuple[Affine, ...]

    def holds(self, values: Values) -> bool:
        return values.of(self.result) <= max(map(values.of, self.items))


class Product(NamedTuple):
    result: Affine
    left: Affine
    right: Affine

    def holds(self, values: Values) -> bool:
        return values.of(self.result) == values.of(self.left) * values.of(self.right)


class Element(NamedTuple):
    """The result is at least each item whose literal is true. The rest of the formula makes one true."""

    result: Affine
    cases: tuple[tuple[int, Affine], ...]

    def holds(self, values: Values) -> bool:
        chosen = [values.of(item) for literal, item in self.cases if values.is_true(literal)]
        return bool(chosen) and values.of(self.result) >= max(chosen)


class Table(NamedTuple):
    """All literals of some row are true. The rest of the formula makes those of a column exclude each other."""

    rows: tuple[tuple[int, ...], ...]

    def holds(self, values: Values) -> bool:
        return any(all(map(values.is_true, row)) for row in self.rows)


class AllDifferent(NamedTuple):
    """Each item has values, numbered from 0, with literals. The rest of the formula makes exactly one true."""

    items: tuple[tuple[tuple[int, int], ...], ...]

    def holds(self, values: Values) -> bool:
        taken = [value for item in self.items for value, literal in item if values.is_true(literal)]
        return len(set(taken)) == len(taken)

    def takers(self) -> list[list[int]]:
        """The literals of each value."""
        by_value: dict[int, list[int]] = {}
        for item in self.items:
            for value, literal in item:
                by_value.setdefault(value, []).append(literal)
        return list(by_value.values())


class Circuit(NamedTuple):
    """The true arcs are one tour of all nodes. The rest of the formula lets a node have one arc out at most."""

    arcs: tuple[tuple[int, ...], ...]  # by tail, and then head

    def holds(self, values: Values) -> bool:
        node: int | None = 0
        visited = set()
        while node is not None and node not in visited:
            visited.add(node)
            node = next((head for head, arc in enumerate(self.arcs[node]) if values.is_true(arc)), None)
        return node == 0 and len(visited) == len(self.arcs)


class Task(NamedTuple):
    """It runs only if its length is positive, and not at its end. Its need is never negative."""

    start: Affine
    length: Affine
    need: Affine = Affine(constant=1)


class NoOverlap(NamedTuple):
    tasks: tuple[Task, ...]

    def holds(self, values: Values) -> bool:
        spans = sorted(span for task in self.tasks if (span := _span(task, values)))
        return all(first[1] <= second[0] for first, second in pairwise(spans))


class Cumulative(NamedTuple):
    tasks: tuple[Task, ...]
    capacity: Affine

    def holds(self, values: Values) -> bool:
        changes: Counter[int] = Counter()
        for task in self.tasks:
            if span := _span(task, values):
                changes[span[0]] += values.of(task.need)
                changes[span[1]] -= values.of(task.need)
        return max(accumulate((changes[time] for time in sorted(changes)), initial=0)) <= values.of(
            self.capacity
        )


def _span(task: Task, values: Values) -> tuple[int, int] | None:
    start, length = values.of(task.start), values.of(task.length)
    return (start, start + length) if length > 0 else None


Constraint = Linear | Maximum | Product | Element | Table | AllDifferent | Circuit | NoOverlap | Cumulative
