"""Pseudo-Boolean problems: OPB and WBO. A soft constraint is one group."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from ...core.formula.group_formula import HARD, GroupFormula
from ...core.runtime.deadline import checkpoint
from ..coding import Coding, flag
from ..problem import Price, Problem, Rule, Violation
from ..relations import COMPARISONS

RELATIONS = {"=" if sign == "==" else sign: holds for sign, holds in COMPARISONS.items()}
PLAIN_NAME = r"[^\W\d](?:[\w.,$#@^'{}]|\[[^\]\s]*\]|\([^)\s]*\))*+"  # any other stands in quotes
_NAMES_PER_LINE = 20  # keeps a v line readable


class Polynomial(NamedTuple):
    linear: list[tuple[int, int]]  # coefficient, literal
    products: list[tuple[int, tuple[int, ...]]]  # a constant is a product of nothing

    def value(self, true: set[int]) -> int:
        products = sum(coefficient for coefficient, factors in self.products if true.issuperset(factors))
        return products + sum([coefficient for coefficient, literal in self.linear if literal in true])


class Constraint(NamedTuple):
    left: Polynomial
    relation: str
    right: int
    weight: int | None  # None if it is hard
    line: int


class PbProblem(Problem):
    def __init__(self, format: str) -> None:
        self.format = format
        self.variables: dict[str, int] = {}
        self.constraints: list[Constraint] = []
        self.objective: Polynomial | None = None
        self.objective_line = 0
        self.sign = 1  # -1 to maximise
        self.top: int | None = None

    @property
    def is_decision(self) -> bool:
        return self.objective is None and self.format == "opb"

    @cached_property
    def formula(self) -> GroupFormula:
        return _Translation(self).formula

    @cached_property
    def codings(self) -> Mapping[str, Coding]:
        return {name: flag(variable) for name, variable in sorted(self.variables.items(), key=lambda v: v[1])}

    def price(self, values: Mapping[str, Any]) -> Price:
        true = {variable if values[name] else -variable for name, variable in self.variables.items()}
        violated, broken = [], []
        for left, relation, right, weight, line in self.constraints:
            if RELATIONS[relation](left.value(true), right):
                continue
            if weight is None:
                broken.append(Rule(f"hard@{line}", line))
            else:
                violated.append(Violation(f"soft@{line}", weight, line))
        if self.objective and (value := self.objective.value(true)):
            name = f"{'min' if self.sign > 0 else 'max'}@{self.objective_line}"
            violated.append(Violation(name, value, self.objective_line))
        cost = self.sign * sum(int(violation.weight) for violation in violated)
        if self.top is not None and cost >= self.top:
            broken.append(Rule(f"a cost below {self.top}"))
        return Price(cost, violated, broken)

    def source_cost(self, cost: int) -> int:
        return self.sign * cost

    def scale_note(self) -> str | None:
        return "scale by -1, since the source maximises" if self.sign < 0 else None

    def competition_lines(self, values: Mapping[str, Any]) -> list[str]:
        is_plain = re.compile(PLAIN_NAME).fullmatch
        words = [
            ("" if value else "-") + (name if is_plain(name) else f'"{name}"')
            for name, value in values.items()
        ]
        starts = range(0, len(words) or 1, _NAMES_PER_LINE)
        return [" ".join(["v", *words[start : start + _NAMES_PER_LINE]]) for start in starts]


class _Translation:
    def __init__(self, problem: PbProblem) -> None:
        self.formula = formula = GroupFormula()
        formula.variables, formula.top = max(problem.variables.values(), default=0), problem.top
        self._gates: dict[tuple[int, ...], int] = {}
        for constraint in problem.constraints:
            checkpoint()
            self._add(constraint)
        if problem.objective:
            terms, constant = self._linear(problem.objective)
            formula.offset += problem.sign * constant
            for coefficient, literal in terms:
                formula.add_cost(literal, problem.sign * coefficient)

    def _add(self, constraint: Constraint) -> None:
        formula, relation = self.formula, constraint.relation
        terms, constant = self._linear(constraint.left)
        bound = constraint.right - constant
        group = (
            HARD
            if constraint.weight is None
            else formula.new_group(constraint.weight, f"soft@{constraint.line}")
        )
        if relation == "=" and group == HARD and _is_choice(terms, bound):
            formula.add_domain([literal for _, literal in terms])
            return
        is_above = formula.new_variable() if relation == "!=" else 0
        is_strict = relation in (">", "<", "!=")
        if relation not in ("<", "<="):
            formula.add_row(terms, bound + is_strict, group, is_above)
        if relation not in (">", ">="):
            formula.add_row([(-c, literal) for c, literal in terms], -bound + is_strict, group, -is_above)

    def _linear(self, polynomial: Polynomial) -> tuple[list[tuple[int, int]], int]:
        gated = [
            (coefficient, self._gate(factors)) for coefficient, factors in polynomial.products if factors
        ]
        return polynomial.linear + gated, sum(c for c, factors in polynomial.products if not factors)

    def _gate(self, factors: tuple[int, ...]) -> int:
        key = tuple(sorted(set(factors)))
        if key not in self._gates:
            gate = self._gates[key] = self.formula.new_variable()
            self.formula.add_clause([gate, *(-factor for factor in key)])
            for factor in key:
                self.formula.add_clause((-gate, factor))
        return self._gates[key]


def _is_choice(terms: list[tuple[int, int]], bound: int) -> bool:
    return bound != 0 and all(c == bound for c, _ in terms) and len({abs(x) for _, x in terms}) == len(terms)
