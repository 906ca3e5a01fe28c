"""Clauses in one flat array."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol


class Clauses:
    """DIMACS literals, each clause closed by a 0. Compiled loops read `literals` in place."""

    __slots__ = ("count", "literals")

    def __init__(self, literals: array[int] | None = None, count: int = 0) -> None:
        self.literals = array("i") if literals is None else literals
        self.count = count

    @classmethod
    def of(cls, clauses: Iterable[Iterable[int]]) -> Clauses:
        made = cls()
        for clause in clauses:
            made.add(clause)
        return made

    def add(self, clause: Iterable[int]) -> None:
        self.literals.extend(clause)
        self.literals.append(0)
        self.count += 1

    def extend(self, other: Clauses) -> None:
        self.literals.extend(other.literals)
        self.count += other.count

    def copy(self) -> Clauses:
        return Clauses(self.literals[:], self.count)

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[list[int]]:
        literals, start = self.literals, 0
        for _ in range(self.count):
            end = literals.index(0, start)
            yield literals[start:end].tolist()
            start = end + 1


class Sink(Protocol):
    """Where an encoder puts its definitions: a formula, or a running SAT solver."""

    def new_variable(self) -> int: ...

    def add_clause(self, clause: Sequence[int]) -> None: ...


def is_true(assignment: bytes, literal: int) -> bool:
    return bool(assignment[literal]) if literal > 0 else not assignment[-literal]
