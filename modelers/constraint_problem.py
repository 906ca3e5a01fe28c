"""python-constraint's problems. Its built-in constraints are translated by their meaning, others tabulated."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from math import floor, lcm, prod
from typing import Any, NamedTuple

import constraint as library

from ..core.deadline import checkpoint
from ..core.errors import Error
from ..core.formula import HARD, GroupFormula
from ..core.switches import Switches
from .coding import Coding
from .problem import Price, Problem, Rule, Violation

Relation = Callable[[Any, Any], bool]
Domains = Mapping[Hashable, Sequence[Any]]
_RELATIONS: dict[str, Relation] = {"Exact": operator.eq, "Min": operator.ge, "Max": operator.le}
_FLOAT_SLACK = Fraction(1, 2 * 10**10)  # the library rounds a total of floats to ten places


class Member(NamedTuple):
    constraint: Any
    variables: Sequence[Hashable]
    weight: int | None  # None if it is hard
    name: str


class Fold(NamedTuple):
    """`sum(worth(variable, value))`, or the product, stands in a relation to a number or to a target's value."""

    is_product: bool
    worths: list[tuple[Hashable, Callable[[Any], Any]]]
    relation: Relation
    goal: Any
    target: Sequence[Hashable] = ()
    slack: Any = 0  # a total this near to the goal is equal to it

    def meets(self, total: Any, goal: Any) -> bool:
        return self.relation(goal if abs(total - goal) < self.slack else total, goal)

    def holds(self, values: Mapping[Hashable, Any]) -> bool:
        total = (prod if self.is_product else sum)(worth(values[variable]) for variable, worth in self.worths)
        return self.meets(total, _exact(values[self.target[0]]) if self.target else self.goal)


def _exact(number: Any) -> Any:
    return Fraction(str(number)) if isinstance(number, float | Decimal) else number


def _times(factor: Any, value: Any) -> Any:
    return _exact(factor) * _exact(value)


def as_fold(
    constraint: Any, variables: Sequence[Hashable], with_floats: Container[Hashable] = ()
) -> Fold | None:
    kind = type(constraint).__name__.removesuffix("Constraint")
    if getattr(library, type(constraint).__name__, None) is not type(constraint):
        return None
    if kind in ("InSet", "NotInSet", "SomeInSet", "SomeNotInSet"):
        wanted = "Not" not in kind
        counts = [(v, lambda value: int((value in constraint._set) == wanted)) for v in variables]
        relation = operator.eq if getattr(constraint, "_exact", False) else operator.ge
        return Fold(False, list(counts), relation, getattr(constraint, "_n", len(variables)))
    side = kind.removeprefix("Variable").removesuffix("Sum").removesuffix("Prod")
    if side not in _RELATIONS:
        return None
    is_product, has_target = kind.endswith("Prod"), kind.startswith("Variable")
    if has_target:
        variables = constraint.product_vars if is_product else constraint.sum_vars
    factors = getattr(constraint, "_multipliers", None) or [1] * len(variables)
    worths = [(v, partial(_times, factor)) for v, factor in zip(variables, factors)]
    goal = None if has_target else _exact(getattr(constraint, f"_{kind.lower()}"))
    is_inexact = any(v in with_floats for v in variables) or any(isinstance(x, float) for x in factors)
    target = [constraint.target_var] if has_target else []
    return Fold(is_product, list(worths), _RELATIONS[side], goal, target, _FLOAT_SLACK if is_inexact else 0)


def _without_repeats(values: Sequence[Any]) -> list[Any]:
    if _are_hashable(values):
        return list(dict.fromkeys(values))
    return [value for at, value in enumerate(values) if values.index(value) == at]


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
        self._with_floats = {v for v, values in domains.items() if any(isinstance(x, float) for x in values)}
        self.members, self.switches = members, switches
        self._formula = GroupFormula()
        self._literals = {v: self._formula.new_variables(len(values)) for v, values in self.domains.items()}
        for literals in self._literals.values():
            self._formula.add_domain(literals)
        self._codings = {v: Coding("direct", values, self._literals[v]) for v, values in self.domains.items()}
        for member in members:
            self._add(
                member, HARD if member.weight is None else self._formula.new_group(member.weight, member.name)
            )

    @property
    def formula(self) -> GroupFormula:
        return self._formula

    @property
    def codings(self) -> Mapping[Any, Coding]:
        return self._codings

    def price(self, values: Mapping[Any, Any]) -> Price:
        broken = [member for member in self.members if not self._holds(member, values)]
        violated = [Violation(member.name, member.weight) for member in broken if member.weight is not None]
        cost = sum(member.weight or 0 for member in broken)
        return Price(cost, violated, [Rule(member.name) for member in broken if member.weight is None])

    def _holds(self, member: Member, values: Mapping[Hashable, Any]) -> bool:
        if fold := as_fold(member.constraint, member.variables, self._with_floats):
            return fold.holds(values)
        return bool(
            member.constraint(member.variables, self.domains, {v: values[v] for v in member.variables})
        )

    def _options(self, variable: Hashable) -> Iterator[tuple[Any, int]]:
        return zip(self.domains[variable], self._literals[variable])

    def _add(self, member: Member, group: int) -> None:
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
        elif fold := as_fold(member.constraint, variables, self._with_floats):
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
        terms = [(worth(value), literal) for v, worth in fold.worths for value, literal in self._options(v)]
        terms += [(-_exact(value), literal) for v in fold.target for value, literal in self._options(v)]
        goal = Fraction(fold.goal or 0)
        scale = lcm(goal.denominator, *(Fraction(c).denominator for c, _ in terms))
        for sign in {operator.eq: (1, -1), operator.ge: (1,), operator.le: (-1,)}[fold.relation]:
            least = floor(scale * (sign * goal - fold.slack)) + 1 if fold.slack else int(sign * scale * goal)
            self._formula.add_row([(int(sign * scale * c), x) for c, x in terms], least, group)

    def _add_product(self, fold: Fold, group: int) -> None:
        """A literal for each product that the first so many variables can have."""
        formula, size = self._formula, 0
        products: dict[Any, list[int]] = {1: []}  # each with the literals that deny it
        for variable, worth in fold.worths:
            self._check_size(size := size + len(products) * len(self.domains[variable]), "this product")
            following: dict[Any, list[int]] = {}
            for (so_far, denial), (value, literal) in product(products.items(), self._options(variable)):
                if (total := so_far * worth(value)) not in following:
                    following[total] = [-formula.new_variable()]
                formula.add_clause([*denial, -literal, -following[total][0]])
            products = following
        goals = [(_exact(value), [-x]) for v in fold.target for value, x in self._options(v)] or [
            (fold.goal, [])
        ]
        for (total, denial), (goal, other) in product(products.items(), goals):
            if not fold.meets(total, goal):
                formula.add_clause(denial + other, group)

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
