"""An integer in Booleans: a literal for each bound, or if there are too many, the bits of a position."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Final

from ...formula.clauses import is_true
from ...formula.group_formula import Atom, GroupFormula, count_of

Addends = list[tuple[int, int]]  # coefficients with literals, whose sum is how far it is above its least


class Enumerated:
    kind: Final = "order"

    def __init__(self, formula: GroupFormula, values: Sequence[int], atoms: list[Atom], true: int) -> None:
        self.formula, self.values, self.true = formula, values, true
        bounds = {atom.value: atom.literal for atom in atoms if not atom.is_exact}
        self.literals = [bounds.get(value) or formula.new_variable() for value in values[1:]]
        formula.add_ladder(self.literals)
        self._order = [true, *self.literals, -true]
        self._exact: dict[int, int] = {}
        for atom in atoms:
            if atom.is_exact:
                self._link(atom.literal, atom.value)

    def reaches(self, value: int) -> int:
        return self._order[bisect_left(self.values, value)]

    def equals(self, value: int) -> int:
        return self._exact.get(value) or self._link(self.formula.new_variable(), value)

    def addends(self) -> Addends:
        return list(zip((higher - lower for lower, higher in pairwise(self.values)), self.literals))

    def decode(self, assignment: bytes) -> int:
        return self.values[bisect_left(self.literals, True, key=lambda x: not is_true(assignment, x))]

    def literals_of(self, value: int) -> list[int]:
        return [self.reaches(value), -self.reaches(value + 1)]

    def _link(self, is_it: int, value: int) -> int:
        reached, passed = self.reaches(value), self.reaches(value + 1)
        for clause in ((-is_it, reached), (-is_it, -passed), (is_it, -reached, passed)):
            if self.true not in clause:
                self.formula.add_clause([literal for literal in clause if literal != -self.true])
        return self._exact.setdefault(value, is_it)


class Binary:
    kind: Final = "binary"

    def __init__(self, formula: GroupFormula, values: range, atoms: list[Atom]) -> None:
        self.formula, self.values = formula, values
        last = count_of(values) - 1
        self.literals = formula.new_variables(last.bit_length())
        formula.add_row([(-1 << place, bit) for place, bit in enumerate(self.literals)], -last)
        for literal, _, value, is_exact in atoms:
            if is_exact:
                self._link(literal, value)
            else:
                formula.add_row(self.addends(), value - values[0], guard=literal)
                formula.add_row(
                    [(-c, bit) for c, bit in self.addends()], values[0] - value + 1, guard=-literal
                )

    def equals(self, value: int) -> int:
        return self._link(self.formula.new_variable(), value)

    def addends(self) -> Addends:
        return [(self.values.step << place, bit) for place, bit in enumerate(self.literals)]

    def decode(self, assignment: bytes) -> int:
        return self.values[sum(assignment[bit] << place for place, bit in enumerate(self.literals))]

    def literals_of(self, value: int) -> list[int]:
        position = self.values.index(value)
        return [bit if position >> place & 1 else -bit for place, bit in enumerate(self.literals)]

    def _link(self, is_it: int, value: int) -> int:
        bits = self.literals_of(value)
        self.formula.add_clause([is_it, *(-bit for bit in bits)])
        for bit in bits:
            self.formula.add_clause((-is_it, bit))
        return is_it
