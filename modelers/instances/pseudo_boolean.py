"""Pseudo-Boolean problems: OPB and WBO. A soft constraint is one group."""

from __future__ import annotations

import re
from array import array
from collections.abc import Mapping
from itertools import compress, count
from typing import Any, NamedTuple

from ...core.formula import word_rows
from ...core.formula.clauses import is_true
from ...core.formula.group_formula import HARD, GroupFormula
from ...core.formula.linear_table import LinearTable
from ...core.runtime.caching import cached_property
from ...core.runtime.collector import no_collection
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

    def value(self, assignment: bytes) -> int:
        products = sum(c for c, factors in self.products if all(is_true(assignment, x) for x in factors))
        return products + sum([c for c, literal in self.linear if is_true(assignment, literal)])


class Constraint(NamedTuple):
    left: Polynomial
    relation: str
    right: int
    weight: int | None  # None if it is hard
    line: int


class PbProblem(Problem):
    """What is linear and fits machine words may stand in the two tables, which are far quicker."""

    def __init__(self, format: str) -> None:
        self.format = format
        self.numbered = bytearray(1)  # marks the variables whose names are `x` and their numbers
        self.named: dict[str, int] = {}  # the others, which follow them
        self.table = LinearTable()
        self.weights, self.lines = array("q"), array("i")  # of the table's constraints; a hard one weighs -1
        self.constraints: list[Constraint] = []
        self.objective_table = LinearTable()
        self.objective: Polynomial | None = None  # its other terms
        self.objective_line = 0
        self.sign = 1  # -1 to maximise
        self.top: int | None = None

    @property
    def is_decision(self) -> bool:
        return self.objective is None and self.format == "opb"

    @property
    def last_variable(self) -> int:
        return len(self.numbered) - 1 + len(self.named) if self.named else max(0, self.numbered.rfind(True))

    @cached_property
    def variables(self) -> dict[str, int]:
        return {f"x{number}": number for number in compress(count(), self.numbered)} | self.named

    @cached_property
    def formula(self) -> GroupFormula:
        return _Translation(self).formula

    @cached_property
    def codings(self) -> Mapping[str, Coding]:
        return {name: flag(variable) for name, variable in self.variables.items()}

    def decode(self, assignment: bytes) -> Mapping[str, Any]:
        return {name: assignment[variable] != 0 for name, variable in self.variables.items()}

    def price(self, values: Mapping[str, Any]) -> Price:
        truths = bytearray(self.last_variable + 1)
        for name, variable in self.variables.items():
            truths[variable] = bool(values[name])
        assignment = bytes(truths)
        failed = [(self.lines[at], self.weights[at]) for at in word_rows.broken(self.table, assignment)]
        for left, relation, right, weight, line in self.constraints:
            if not RELATIONS[relation](left.value(assignment), right):
                failed.append((line, -1 if weight is None else weight))
        failed.sort(key=lambda pair: pair[0])
        broken = [Rule(f"hard@{line}", line) for line, weight in failed if weight < 0]
        violated = [Violation(f"soft@{line}", weight, line) for line, weight in failed if weight >= 0]
        value = word_rows.total(self.objective_table, assignment)
        if self.objective and (value := value + self.objective.value(assignment)):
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
        formula.variables, formula.top = problem.last_variable, problem.top
        self._gates: dict[tuple[int, ...], int] = {}
        groups = array("i", [HARD]) * len(problem.table)
        for at, weight in enumerate(problem.weights if problem.format == "wbo" else ()):
            if weight >= 0:
                groups[at] = formula.new_group(weight, f"soft@{problem.lines[at]}")
        with no_collection():
            word_rows.add_table(formula, problem.table, groups)
        for constraint in problem.constraints:
            checkpoint()
            self._add(constraint)
        word_rows.add_costs(formula, problem.objective_table, problem.sign)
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
