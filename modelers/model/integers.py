"""A variable's literals. Direct and order literals are made when they are first needed, and linked."""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from itertools import pairwise
from typing import Any

from ...core.formula.group_formula import GroupFormula
from ..coding import Coding
from .meaning.nodes import Variable, count_of

_MOST_DIRECT = 128  # a number with more values gets only the direct literals that are asked for
Addends = tuple[list[tuple[int, int]], int]  # (coefficient, literal) pairs, and a constant


class Enumerated:
    def __init__(self, formula: GroupFormula, variable: Variable, true: int) -> None:
        self.formula, self.variable, self.values, self.true = formula, variable, variable.values, true
        self._direct: dict[int, int] = {}  # by position
        self._order: list[int] = []  # one for each value, and one past the last: "at least this"
        if len(self.values) <= 2:
            self._order = [true, *formula.new_variables(len(self.values) - 1), -true]
            self._direct = {0: -self._order[1], 1: self._order[1]}

    def equals(self, value: Any) -> int:
        position = self.variable.position(value)
        if position is None:
            return -self.true
        if position not in self._direct:
            if self.variable.is_numeric and len(self.values) > _MOST_DIRECT:
                self._ordered()
                self._direct[position] = self.formula.new_variable()
                self._link(position)
            else:
                self._direct = dict(enumerate(self.formula.new_variables(len(self.values))))
                self.formula.add_domain(list(self._direct.values()))
                for linked in self._direct if self._order else ():
                    self._link(linked)
        return self._direct[position]

    def reaches(self, value: int) -> int:
        return self._ordered()[bisect_left(self.values, value)]

    def addends(self) -> Addends:
        steps = [higher - lower for lower, higher in pairwise(self.values)]
        return list(zip(steps, self._ordered()[1:])), self.values[0]

    @cached_property
    def bits(self) -> list[int]:
        return _bits_of(self.formula, self.variable, self.addends()[0])

    def coding(self) -> Coding:
        if not self._order:
            self.equals(self.values[0])
        if len(self._direct) == len(self.values) > 2:
            return Coding("direct", self.values, [self._direct[at] for at in range(len(self.values))])
        return Coding("order", self.values, self._ordered()[1:-1])

    def _ordered(self) -> list[int]:
        if not self._order:
            ladder = self.formula.new_variables(len(self.values) - 1)
            self.formula.add_ladder(ladder)
            self._order = [self.true, *ladder, -self.true]
            for position in self._direct:
                self._link(position)
        return self._order

    def _link(self, position: int) -> None:
        is_it, reached, passed = self._direct[position], self._order[position], self._order[position + 1]
        for clause in ((-is_it, reached), (-is_it, -passed), (is_it, -reached, passed)):
            if self.true not in clause:
                self.formula.add_clause([literal for literal in clause if literal != -self.true])


class Binary:
    """A wide range, as the bits of a position in it."""

    def __init__(self, formula: GroupFormula, variable: Variable, true: int) -> None:
        assert isinstance(variable.values, range)
        self.formula, self.variable, self.values, self.true = formula, variable, variable.values, true
        last = count_of(self.values) - 1
        self._bits = formula.new_variables(last.bit_length())
        self._known: dict[tuple[str, int], int] = {}
        formula.add_row([(-1 << place, bit) for place, bit in enumerate(self._bits)], -last)

    def equals(self, value: Any) -> int:
        if self.variable.position(value) is None:
            return -self.true
        if ("==", value) not in self._known:
            literal = self._known["==", value] = self.formula.new_variable()
            bits = self.coding().literals_of(value)
            self.formula.add_clause([literal, *(-bit for bit in bits)])
            for bit in bits:
                self.formula.add_clause((-literal, bit))
        return self._known["==", value]

    def reaches(self, value: int) -> int:
        if (">=", value) not in self._known:
            literal = self._known[">=", value] = self.formula.new_variable()
            terms, least = self.addends()
            self.formula.add_row(terms, value - least, guard=literal)
            self.formula.add_row([(-c, bit) for c, bit in terms], least - value + 1, guard=-literal)
        return self._known[">=", value]

    def addends(self) -> Addends:
        return [(self.values.step << place, bit) for place, bit in enumerate(self._bits)], self.values[0]

    @cached_property
    def bits(self) -> list[int]:
        return (
            self._bits if self.values.step == 1 else _bits_of(self.formula, self.variable, self.addends()[0])
        )

    def coding(self) -> Coding:
        return Coding("binary", self.values, self._bits)


def _bits_of(formula: GroupFormula, variable: Variable, terms: list[tuple[int, int]]) -> list[int]:
    """Of how far the variable is above its least value, which is the sum of the terms."""
    bits = formula.new_variables((variable.high - variable.low).bit_length())
    difference = terms + [(-1 << place, bit) for place, bit in enumerate(bits)]
    for sign in (1, -1):
        formula.add_row([(sign * coefficient, literal) for coefficient, literal in difference], 0)
    return bits
