"""python-constraint's problems. Its built-in constraints are translated by their meaning, others tabulated."""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import product
from math import lcm, prod
from typing import Any, NamedTuple

import constraint as library

from ...core.formula.group_formula import HARD, GroupFormula
from ...core.runtime.deadline import checkpoint, watched
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import Coding
from ..problem import Price, Problem, Rule, Violation
from .folds import Domains, Fold, as_fold, exact


class Member(NamedTuple):
    constraint: Any
    variables: Sequence[Hashable]
    weight: int | None  # None if it is hard
    name: str


def _without_repeats(values: Sequence[Any]) -> list[Any]:
    if _are_hashable(values):
        return list(dict.fromkeys(values))
    return [value for at, value in watched(enumerate(values)) if values.index(value) == at]


def _are_hashable(values: Sequence[Any]) -> bool:
    try:
        hash(tuple(values))
    except TypeError:
        return False
    return True


class ConstraintProblem(Problem):
    format = "python-constraint"

    def __init__(self, domains: Domains, members: list[Member], switches: Switches) -> None:
        self.domains = {variable: _without_repeats(values) for variable, values in domains.items()}
        self.members, self.switches = members, switches
        self._formula = GroupFormula()
        self._literals = {v: self._formula.new_variables(len(values)) for v, values in self.domains.items()}
        for literals in self._literals.values():
            self._formula.add_domain(literals)
        self._codings = {v: Coding("direct", values, self._literals[v]) for v, values in self.domains.items()}
        self._folds: list[Fold | None] = []
        for member in members:
            checkpoint()
            self._folds.append(as_fold(member.constraint, member.variables, self.domains))
            group = HARD if member.weight is None else self._formula.new_group(member.weight, member.name)
            self._add(member, self._folds[-1], group)

    @property
    def formula(self) -> GroupFormula:
        return self._formula

    @property
    def codings(self) -> Mapping[Any, Coding]:
        return self._codings

    def price(self, values: Mapping[Any, Any]) -> Price:
        broken = [m for m, fold in zip(self.members, self._folds) if not self._holds(m, fold, values)]
        violated = [Violation(member.name, member.weight) for member in broken if member.weight is not None]
        cost = sum(member.weight or 0 for member in broken)
        return Price(cost, violated, [Rule(member.name) for member in broken if member.weight is None])

    def _holds(self, member: Member, fold: Fold | None, values: Mapping[Hashable, Any]) -> bool:
        if fold:
            return fold.holds(values)
        return bool(
            member.constraint(member.variables, self.domains, {v: values[v] for v in member.variables})
        )

    def _options(self, variable: Hashable) -> Iterator[tuple[Any, int]]:
        return watched(zip(self.domains[variable], self._literals[variable]))

    def _add(self, member: Member, fold: Fold | None, group: int) -> None:
        kind, variables = type(member.constraint), member.variables
        is_by_value = kind in (library.AllDifferentConstraint, library.AllEqualConstraint)
        if is_by_value and all(_are_hashable(self.domains[variable]) for variable in variables):
            takers: dict[Any, list[int]] = {}
            for value, literal in (option for variable in variables for option in self._options(variable)):
                takers.setdefault(value, []).append(literal)
            for literals in takers.values():
                self._add_takers(
                    literals, len(variables), kind is library.AllDifferentConstraint, len(takers), group
                )
        elif fold and isinstance(fold.goal, float):  # infinite or no number, so all totals fare alike
            if not fold.relation(0, fold.goal):
                self._formula.add_clause((), group)
        elif fold:
            (self._add_product if fold.is_product else self._add_sum)(fold, group)
        else:
            self._tabulate(member, group)

    def _add_takers(
        self, literals: list[int], size: int, are_different: bool, values: int, group: int
    ) -> None:
        """The literals say that each of `size` variables takes one and the same value."""
        if are_different:
            self._formula.add_row([(-1, literal) for literal in literals], -1, group)
            if values <= size:
                self._formula.add_clause(literals if values == size else (), group)
            return
        for literal, following in zip(literals, literals[1:] + literals[:1]):
            self._formula.add_clause((-literal, following) if len(literals) == size else (-literal,), group)

    def _add_sum(self, fold: Fold, group: int) -> None:
        """A target's value moves the limits, so each of them weighs as much as it moves them."""
        terms = [(worth(value), literal) for v, worth in fold.worths for value, literal in self._options(v)]
        goals = [(exact(value), literal) for v in fold.target for value, literal in self._options(v)]
        scale = lcm(*(c.denominator for c, _ in terms))
        for sign, limit, needless in ((1, fold.least, operator.le), (-1, fold.most, operator.ge)):
            if fold.relation is not needless:
                row = [(int(sign * scale * c), literal) for c, literal in terms]
                row += [(-sign * limit(goal, scale), literal) for goal, literal in goals]
                self._formula.add_row(row, 0 if fold.target else sign * limit(fold.goal, scale), group)

    def _add_product(self, fold: Fold, group: int) -> None:
        """A literal for each product that the first so many variables can have."""
        formula, size = self._formula, 0
        products: dict[Any, list[int]] = {1: []}  # each with the literals that deny it
        for variable in dict.fromkeys(v for v, _ in fold.worths):
            self._check_size(size := size + len(products) * len(self.domains[variable]), "this product")
            worths = [worth for v, worth in fold.worths if v == variable]
            factors = [(prod(worth(value) for worth in worths), x) for value, x in self._options(variable)]
            following: dict[Any, list[int]] = {}
            for (so_far, denial), (factor, literal) in watched(product(products.items(), factors)):
                if (total := so_far * factor) not in following:
                    following[total] = [-formula.new_variable()]
                formula.add_clause([*denial, -literal, -following[total][0]])
            products = following
        if fold.target:
            self._add_target(fold, products, group)
            return
        for total, denial in watched(products.items()):
            if not fold.relation(fold.rounded(total), fold.goal):
                formula.add_clause(denial, group)

    def _add_target(self, fold: Fold, products: dict[Any, list[int]], group: int) -> None:
        """Each product needs the target at its value, or on one side of it."""
        formula, sign = self._formula, -1 if fold.relation is operator.ge else 1
        goals = sorted((sign * exact(value), literal) for value, literal in self._options(fold.target[0]))
        beyond = formula.new_variables(
            len(goals)
        )  # each is true only if the target is this goal or a later one
        for at, (_, literal) in enumerate(goals):
            formula.add_clause([-beyond[at], literal, *beyond[at + 1 : at + 2]])
        for total, denial in watched(products.items()):
            wanted = sign * fold.rounded(total)
            at = bisect_left(goals, wanted, key=lambda goal: goal[0])
            if fold.relation is operator.eq:
                allowed = [literal for goal, literal in goals[at : at + 1] if goal == wanted]
            else:
                allowed = beyond[at : at + 1]
            formula.add_clause(denial + allowed, group)

    def _tabulate(self, member: Member, group: int) -> None:
        scope = list(dict.fromkeys(member.variables))
        self._check_size(prod(len(self.domains[variable]) for variable in scope), member.name)
        for options in product(*map(self._options, scope)):
            checkpoint()
            if not member.constraint(
                member.variables, self.domains, {v: o[0] for v, o in zip(scope, options)}
            ):
                self._formula.add_clause([-literal for _, literal in options], group)

    def _check_size(self, tuples: int, what: str) -> None:
        if tuples > self.switches.max_table_size:
            raise Error(f"the {tuples:,} tuples of {what} are {self.switches.refusal('max_table_size')}")
