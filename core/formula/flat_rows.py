"""Rows in flat arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

HARD = -1  # in place of a group's number
LARGEST_SUM = 2**60  # that the compiled loops can hold


class Row(NamedTuple):
    """`sum(coefficient * literal) >= bound`, on distinct variables, with 0 < coefficient <= bound."""

    coefficients: list[int]
    literals: list[int]
    bound: int
    group: int = HARD
    guard: int = 0  # if not 0, the row binds only while this literal is true


class Rows:
    """Compiled loops read these arrays in place. A row that is too `wide` for machine words has zeros there."""

    def __init__(self, rows: Iterable[Row] = (), largest_sum: int = LARGEST_SUM) -> None:
        self._largest_sum = largest_sum
        self.coefficients, self.literals = array("q"), array("i")
        self.starts = array("q", [0])  # of each one's terms, and then their end
        self.bounds, self.groups, self.guards = array("q"), array("i"), array("i")
        self.wide: dict[int, tuple[list[int], int]] = {}  # by position: the coefficients and the bound
        for row in rows:
            self.append(row)

    def append(self, row: Row) -> None:
        coefficients, literals, bound, group, guard = row
        if sum(coefficients) >= self._largest_sum:
            self.wide[len(self)] = coefficients, bound
            coefficients, bound = [0] * len(literals), 0
        self.coefficients.fromlist(coefficients)
        self.literals.fromlist(literals)
        self.starts.append(len(self.literals))
        self.bounds.append(bound)
        self.groups.append(group)
        self.guards.append(guard)

    def copy(self) -> Rows:
        twin = Rows()
        twin.coefficients, twin.literals, twin.starts = self.coefficients[:], self.literals[:], self.starts[:]
        twin.bounds, twin.groups, twin.guards = self.bounds[:], self.groups[:], self.guards[:]
        twin.wide = dict(self.wide)
        return twin

    def are_heavier_than(self, weight: int) -> bool:
        return max(self.coefficients, default=0) > weight

    def since(self, position: int) -> Iterator[Row]:
        return map(self.__getitem__, range(position, len(self)))

    def __len__(self) -> int:
        return len(self.bounds)

    def __iter__(self) -> Iterator[Row]:
        return self.since(0)

    def __getitem__(self, at: int) -> Row:
        terms = slice(self.starts[at], self.starts[at + 1])
        coefficients, bound = self.wide.get(at) or (self.coefficients[terms].tolist(), self.bounds[at])
        return Row(coefficients, self.literals[terms].tolist(), bound, self.groups[at], self.guards[at])
