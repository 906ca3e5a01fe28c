"""A ground model as a search on values takes it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from ...core.formula.group_formula import GroupFormula
from ...core.formula.invariants import Invariants
from ...core.value_search import Place, values_of
from ..coding import AnyCoding, IntegerCoding
from ..data.records import Number
from . import enumeration
from .ground_model import ModelProblem
from .meaning.linear import bounds
from .meaning.nodes import Evaluation, Flag, Truth, Variable
from .spans import number_for
from .variable_literals import listed_values


class ModelSource:
    def __init__(self, problem: ModelProblem, assumed: Sequence[Truth] = ()) -> None:
        self.problem, self._assumed = problem, assumed
        self._decisions = list(problem.variables.values())
        self.size = len(problem.rules) + sum([listed_values(x) for x in self._decisions])
        self.magnitudes: Sequence[int] = [
            max(-x.low, x.high) if _is_number(x) else len(x.values) for x in self._decisions
        ]
        least: Number = 0
        most: Number = 0
        units = problem.cost_units()
        for rule in problem.rules.values():
            if rule.kind != "hard":
                low, high = (0, 1) if rule.kind == "soft" else bounds(rule.body)
                price = rule.factor * units[rule.priority]
                least, most = least + min(price * low, price * high), most + max(price * low, price * high)
        self.least_cost, self.most_cost = -(-least // 1), most // 1

    @cached_property
    def is_enumerated(self) -> bool:
        return not self.problem.limit and enumeration.suits(self.problem, self._assumed)

    @cached_property
    def formula(self) -> GroupFormula:
        literals = list(map(self.problem.literal, self._assumed))
        formula = self.problem.formula.copy() if literals else self.problem.formula
        for literal in literals:
            formula.add_clause((literal,))
        return formula

    @cached_property
    def invariants(self) -> Invariants | None:
        from .model_invariants import invariants_of

        return invariants_of(self.problem, self._assumed)

    @cached_property
    def places(self) -> Sequence[Place]:
        return list(map(_place, self._decisions, self.problem.codings.values()))

    def values_in(self, assignment: bytes) -> list[int]:
        codings = self.problem.codings.values()
        return [number_for(x, coding.decode(assignment)) for x, coding in zip(self._decisions, codings)]

    def priced(self, values: Mapping[str, Any]) -> tuple[list[int], int] | None:
        """As numbers, with their cost, if they are a solution."""
        values = self.problem.evaluation(values).values
        if values.keys() != self.problem.variables.keys() or not all(map(Evaluation(values), self._assumed)):
            return None
        cost, _, broken = self.problem.price(values)
        return None if broken else ([number_for(x, values[x.name]) for x in self._decisions], cost)

    def solutions(self) -> Iterator[tuple[list[int], int]]:
        """All of them, as numbers with their costs, by trying every assignment."""
        for cost, values in enumeration.solutions(self.problem, self._assumed):
            yield [number_for(x, values[x.name]) for x in self._decisions], cost

    def decode(self, solution: bytes) -> dict[str, Any]:
        return self.named(values_of(solution))

    def named(self, values: Sequence[int]) -> dict[str, Any]:
        pairs = zip(self._decisions, values)
        return {x.name: value if _is_number(x) else x.values[value] for x, value in pairs}


def _is_number(variable: Flag | Variable) -> bool:
    return isinstance(variable, Variable) and variable.is_numeric


def _place(variable: Flag | Variable, coding: AnyCoding) -> Place:
    if isinstance(coding, IntegerCoding):
        return coding.number
    literals = (
        coding.literals if coding.kind == "direct" else [s * x for x in coding.literals for s in (-1, 1)]
    )
    return dict(zip(variable.values if _is_number(variable) else range(len(literals)), literals))
