"""python-constraint's sums, products and counts, in exact numbers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import ceil, floor, isfinite, prod
from numbers import Rational, Real
from typing import Any, NamedTuple

import constraint as library

Relation = Callable[[Any, Any], bool]
Domains = Mapping[Hashable, Sequence[Any]]

_RELATIONS: dict[str, Relation] = {"Exact": operator.eq, "Min": operator.ge, "Max": operator.le}
_SETS = ("InSet", "NotInSet", "SomeInSet", "SomeNotInSet")
_NEVER_ROUNDED = ("VariableMinProd", "VariableMaxProd")
_PLACES = 10**10  # the library rounds a total of floats to ten places
_MOST_TUPLES_OF_FLOATS = 20_000  # that the library is asked about, which takes a tenth of a second


class Fold(NamedTuple):
    """`sum(worth(variable, value))`, or the product, stands in a relation to a number or to a target's value."""

    is_product: bool
    worths: list[tuple[Hashable, Callable[[Any], Any]]]
    relation: Relation
    goal: Any
    target: Sequence[Hashable] = ()
    is_rounded: bool = False

    def rounded(self, total: Any) -> Any:
        return Fraction(floor(total * _PLACES + Fraction(1, 2)), _PLACES) if self.is_rounded else total

    def holds(self, values: Mapping[Hashable, Any]) -> bool:
        total = (prod if self.is_product else sum)(worth(values[variable]) for variable, worth in self.worths)
        return self.relation(self.rounded(total), exact(values[self.target[0]]) if self.target else self.goal)

    def least(self, goal: Any, scale: int) -> int:
        """The least total, in units of 1 / scale, that is no less than the goal once it is rounded."""
        if self.is_rounded:
            goal = (ceil(goal * _PLACES) - Fraction(1, 2)) / _PLACES
        return ceil(Fraction(goal) * scale)

    def most(self, goal: Any, scale: int) -> int:
        if self.is_rounded:
            return ceil(Fraction(2 * floor(goal * _PLACES) + 1, 2 * _PLACES) * scale) - 1
        return floor(Fraction(goal) * scale)


def is_arithmetic(constraint: Any) -> bool:
    """Whether it is one of the library's own sums or products, and no subclass."""
    return _kind(constraint).removeprefix("Variable").removesuffix("Sum").removesuffix("Prod") in _RELATIONS


def as_fold(constraint: Any, variables: Sequence[Hashable], domains: Domains) -> Fold | None:
    """None where only the library can say what the constraint means."""
    kind = _kind(constraint)
    if kind in _SETS:
        wanted = "Not" not in kind
        counts = [(v, lambda value: int((value in constraint._set) == wanted)) for v in variables]
        relation = operator.eq if getattr(constraint, "_exact", False) else operator.ge
        return Fold(False, list(counts), relation, exact(getattr(constraint, "_n", len(variables))))
    if not is_arithmetic(constraint):
        return None
    is_product, has_target = kind.endswith("Prod"), kind.startswith("Variable")
    target = [constraint.target_var] if has_target else []
    if has_target:
        variables = constraint.product_vars if is_product else constraint.sum_vars
    multipliers = getattr(constraint, "_multipliers", None)
    factors = list(multipliers) if multipliers is not None and len(multipliers) else [1] * len(variables)
    scope = {*variables, *target}
    if not all(isinstance(x, Real | Decimal) for v in scope for x in domains[v]):
        return None
    floats = [x for x in (*factors, *(x for v in scope for x in domains[v])) if _is_float(x)]
    if not all(map(isfinite, floats)):
        return None
    if floats and prod(len(domains[v]) for v in scope) <= _MOST_TUPLES_OF_FLOATS:
        return None
    is_rounded = kind not in _NEVER_ROUNDED and any(isinstance(x, float) for x in floats)
    worths = [(v, partial(_times, factor)) for v, factor in zip(variables, factors)]
    goal = 0 if has_target else exact(getattr(constraint, f"_{kind.lower()}"))
    side = kind.removeprefix("Variable").removesuffix("Sum").removesuffix("Prod")
    return Fold(is_product, list(worths), _RELATIONS[side], goal, target, is_rounded)


def exact(number: Any) -> Any:
    """A float means the decimal that it prints as. An infinity, or a NaN, stays a float."""
    if hasattr(number, "__index__"):
        return operator.index(number)
    if isinstance(number, Fraction):
        return number
    if not isfinite(number):
        return float(number)
    return int(number) if number == int(number) else Fraction(str(number))


def _kind(constraint: Any) -> str:
    name = type(constraint).__name__
    return name.removesuffix("Constraint") if getattr(library, name, None) is type(constraint) else ""


def _is_float(number: Any) -> bool:
    """numpy's smaller floats are no subclass of Python's."""
    return isinstance(number, Real) and not isinstance(number, Rational)


def _times(factor: Any, value: Any) -> Any:
    return exact(factor) * exact(value)
