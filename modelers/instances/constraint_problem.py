"""python-constraint's problems. Its built-in constraints are translated by their meaning, others tabulated."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import product
from math import lcm, prod
from typing import Any, NamedTuple

import constraint as library

from ...core.constraints.inequality import Linear
from ...core.constraints.product import Product
from ...core.formula.constraints import Affine, combined
from ...core.formula.group_formula import HARD, Atom, GroupFormula, Posted, count_of
from ...core.runtime.deadline import checkpoint, watched
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import Coding
from ..problem import Price, Problem, Rule, Violation
from .folds import Domains, Fold, as_fold, exact

_MOST_LISTED = 2000  # products; decimals have few, far apart, which a range would turn into long rows of bits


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


def _products(so_far: Sequence[int], factors: Sequence[int]) -> Sequence[int]:
    if count_of(so_far) * len(factors) <= _MOST_LISTED:
        return sorted({a * b for a, b in watched(product(so_far, factors))})
    corners = [a * b for a in (so_far[0], so_far[-1]) for b in (min(factors), max(factors))]
    return range(min(corners), max(corners) + 1)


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
        self._integers: dict[tuple[Hashable, tuple[int, ...]], Affine] = {}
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
        elif fold and fold.is_product:
            self._add_product(fold, group)
        elif fold:
            self._add_sum(fold, group)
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
        """Each factor is an integer, on a scale that makes it whole, and so is the product of the first so many."""
        formula, total, scale = self._formula, Affine(constant=1), 1
        products: Sequence[int] = (1,)
        for variable, worth in fold.worths:
            numbers = [worth(value) for value in self.domains[variable]]
            own_scale = lcm(*(number.denominator for number in numbers))
            numbers, scale = [int(number * own_scale) for number in numbers], scale * own_scale
            factor, products = self._integer(variable, numbers), _products(products, numbers or [0])
            if total.integers and factor.integers:
                result = Affine(((1, formula.new_integer(products)),))
                formula.constraints.append(Posted(Product(result, total, factor)))
                total = result
            else:
                total = combined([(factor.constant, total) if total.integers else (total.constant, factor)])
        for sign, limit, needless in ((1, fold.least, operator.le), (-1, fold.most, operator.ge)):
            if fold.relation is needless:
                continue
            if fold.target:
                goals = self.domains[fold.target[0]]
                goal = self._integer(fold.target[0], [limit(exact(value), scale) for value in goals])
            else:
                goal = Affine(constant=limit(fold.goal, scale))
            formula.constraints.append(Posted(Linear(combined([(sign, total), (-sign, goal)])), group))

    def _integer(self, variable: Hashable, numbers: list[int]) -> Affine:
        """One that is each of these numbers when the variable has the value in its place."""
        formula, values, key = self._formula, sorted(set(numbers)), (variable, tuple(numbers))
        if len(values) < 2:
            return Affine(constant=sum(values))
        if key not in self._integers:
            integer, takers = formula.new_integer(values), {value: list[int]() for value in values}
            for number, literal in zip(numbers, self._literals[variable]):
                takers[number].append(literal)
            for value, literals in watched(takers.items()):
                if len(literals) == 1:
                    formula.atoms.append(Atom(literals[0], integer, value, True))
                    continue
                is_it = formula.new_atom(integer, value, is_exact=True)
                for literal in literals:
                    formula.add_clause((-literal, is_it))
            self._integers[key] = Affine(((1, integer),))
        return self._integers[key]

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
