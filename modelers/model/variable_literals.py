"""A variable in the formula: a domain while only its values are asked about, and an integer once it is added up."""

from __future__ import annotations

from bisect import bisect_left
from typing import Any

from ...core.formula.constraints import Affine
from ...core.formula.group_formula import Atom, GroupFormula, count_of
from ..coding import AnyCoding, Coding, IntegerCoding
from .meaning.nodes import Flag, Variable

_MOST_DIRECT = 128  # a number with more values gets only the literals that are asked for


def listed_values(variable: Flag | Variable) -> int:
    """About how many literals it gets."""
    count = count_of(variable.values)
    return count if count <= _MOST_DIRECT else 1


class VariableLiterals:
    def __init__(self, formula: GroupFormula, variable: Variable, true: int) -> None:
        self.formula, self.variable, self.values, self.true = formula, variable, variable.values, true
        self.size = count_of(self.values)
        self._is_listed = self.size <= _MOST_DIRECT or not variable.is_numeric
        self._direct: dict[int, int] = {}  # by position
        self._bounds: dict[int, int] = {}  # by the least value
        self._number: int | None = None
        if self.size <= 2:
            is_last = formula.new_variable() if self.size == 2 else -true
            self._direct, self._bounds = {0: -is_last, 1: is_last}, {self.values[-1]: is_last}

    def equals(self, value: Any) -> int:
        position = self.variable.position(value)
        if position is None:
            return -self.true
        if position not in self._direct and not self._is_listed:
            self._direct[position] = self.formula.new_atom(
                self.number(), self.values[position], is_exact=True
            )
        elif position not in self._direct:
            self._direct = dict(enumerate(self.formula.new_variables(self.size)))
            self.formula.add_domain(list(self._direct.values()))
            self._tie_domain()
        return self._direct[position]

    def reaches(self, value: int) -> int:
        values = self.values
        if not values[0] < value <= values[-1]:
            return self.true if value <= values[0] else -self.true
        value = (
            value + (values[0] - value) % values.step
            if isinstance(values, range)
            else values[bisect_left(values, value)]
        )
        if value not in self._bounds:
            self._bounds[value] = self.formula.new_atom(self.number(), value, is_exact=False)
        return self._bounds[value]

    def number(self) -> int:
        """As one of the formula's integers. It must have more than two values."""
        if self._number is None:
            self._number = self.formula.new_integer(self.values)
            self._tie_domain()
        return self._number

    def affine(self) -> Affine:
        if self.size > 2:
            return Affine(((1, self.number()),))
        step = self.values[-1] - self.values[0]
        return Affine((), ((step, self._direct[1]),) if step else (), self.values[0])

    def coding(self) -> AnyCoding:
        if self.size <= 2:
            return Coding("order", self.values, [self._direct[1]] if self.size == 2 else [])
        if self._is_listed and (self._direct or self._number is None):
            return Coding("direct", self.values, list(map(self.equals, self.values)))
        return IntegerCoding(self.formula, self.number(), self.equals)

    def _tie_domain(self) -> None:
        if self._number is not None:
            self.formula.atoms += [
                Atom(x, self._number, self.values[at], True) for at, x in self._direct.items()
            ]
