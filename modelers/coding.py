"""How one of the user's variables stands in a formula."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from ..core.formula.assignments import integer_in
from ..core.formula.clauses import is_true
from ..core.formula.group_formula import GroupFormula


class Coding(NamedTuple):
    """The literals give a position in `values`.

    direct: that of the first true one; order: how many are true; binary: they are its bits, lowest first.
    """

    kind: Literal["direct", "order", "binary"]
    values: Sequence[Any]
    literals: Sequence[int]

    def decode(self, assignment: bytes) -> Any:
        truths = [is_true(assignment, literal) for literal in self.literals]
        if self.kind == "direct":
            position = truths.index(True) if any(truths) else 0
        elif self.kind == "order":
            position = sum(truths)
        else:
            position = sum(truth << place for place, truth in enumerate(truths))
        return self.values[position]

    def literals_of(self, value: Any) -> list[int]:
        """Literals that are all true just when the variable has this value, which it must be able to take."""
        position, literals = self.values.index(value), self.literals
        if self.kind == "direct":
            return [literals[position]]
        if self.kind == "order":
            return [
                *literals[max(position - 1, 0) : position],
                *(-x for x in literals[position : position + 1]),
            ]
        return [literal if position >> place & 1 else -literal for place, literal in enumerate(literals)]


class IntegerCoding(NamedTuple):
    """It is one of the formula's integers."""

    formula: GroupFormula
    number: int
    equals: Callable[[int], int]  # makes the literal of a value

    @property
    def values(self) -> Sequence[int]:
        return self.formula.integers[self.number]

    def decode(self, assignment: bytes) -> int:
        return integer_in(self.formula, assignment, self.number)

    def literals_of(self, value: int) -> list[int]:
        return [self.equals(value)]


AnyCoding = Coding | IntegerCoding


def flag(literal: int) -> Coding:
    return Coding("order", (False, True), (literal,))


def as_value(stored: Any) -> Any:
    """JSON has no tuples, so it gives a list where a domain has one."""
    return tuple(map(as_value, stored)) if isinstance(stored, list | tuple) else stored


def can_take(values: Sequence[Any], value: Any) -> bool:
    if isinstance(values, range) or values == (False, True):  # where 1.0 would pass for 1
        return isinstance(value, int) and value in values
    return value in values
