"""Weighted sums."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from ....core.runtime.errors import Error
from ...data.amounts import Amount
from ...data.records import Number, simplest
from ...data.times import Time
from .nodes import Condition, Evaluation, Is, Linear, Node, Not, Term, Terms, Variable
from .values import as_sequence, described


def collected(addends: Iterable[tuple[Any, Number]]) -> tuple[Terms, Number]:
    """Values with factors, as terms and a constant."""
    coefficients: dict[Node, Number] = {}
    constant: Number = 0
    for value, factor in addends:
        kind = type(value)
        if kind is Is:
            coefficients[value] = coefficients.get(value, 0) + factor
        elif kind is int or kind is bool or kind is Fraction:
            constant += factor * value
        elif kind is Linear:
            for node, coefficient in value.parts[0]:
                coefficients[node] = coefficients.get(node, 0) + factor * coefficient
            constant += factor * value.parts[1]
        elif kind is Not:
            coefficients[value.parts[0]] = coefficients.get(value.parts[0], 0) - factor
            constant += factor
        elif value.is_numeric if kind is Variable else isinstance(value, Term | Condition):
            coefficients[value] = coefficients.get(value, 0) + factor
        elif kind is Amount:
            constant += factor * value.number
        else:
            advice = "; minutes(t) makes it one" if kind is Time else ""
            raise Error(f"expected a number, not {described(value)}{advice}").about(value)
    terms = [
        term if type(term[1]) is int else (term[0], simplest(term[1]))
        for term in coefficients.items()
        if term[1]
    ]
    return tuple(terms), simplest(constant)


def combination(addends: Iterable[tuple[Any, Number]]) -> Any:
    """A number, a term or a `Linear`; never a bare condition, so that it prints as a number."""
    terms, constant = collected(addends)
    if len(terms) == 1 and not constant and terms[0][1] == 1 and isinstance(terms[0][0], Term):
        return terms[0][0]
    return Linear(terms, constant) if terms else constant


def as_number(value: Any) -> Any:
    return value if type(value) is int or type(value) is Linear else combination([(value, 1)])


def plus(*values: Any) -> Any:
    return combination([(value, 1) for value in values])


def minus(left: Any, right: Any) -> Any:
    return combination([(left, 1), (right, -1)])


def times(value: Any, factor: Number) -> Any:
    if type(value) is Is and type(factor) is int and factor:
        return Linear(((value, factor),), 0)
    return combination([(value, factor)])


def bounds(number: Any) -> tuple[Any, Any]:
    return (number.low, number.high) if isinstance(number, Node) else (number, number)


def in_whole_numbers(values: Sequence[Any]) -> tuple[int, list[Any]]:
    """The least scale that leaves no fraction, and the values times it."""
    numbers = [as_number(value) for value in values]
    scale = 1
    for number in numbers:
        if isinstance(number, Linear):
            scale = lcm(scale, number.parts[1].denominator, *(c.denominator for _, c in number.parts[0]))
        elif isinstance(number, Fraction):
            scale = lcm(scale, number.denominator)
    return scale, numbers if scale == 1 else [times(number, scale) for number in numbers]


def unscaled(term: Any, scale: int) -> Any:
    return term if scale == 1 else times(term, Fraction(1, scale))


class Alias(Term):
    """A sum of whole numbers with a variable of its own, for where each of its values is asked about."""

    __slots__ = ()

    def __init__(self, total: Linear) -> None:
        super().__init__(total)
        self.low, self.high = total.low, total.high

    def evaluate(self, value_of: Evaluation) -> Any:
        return value_of(self.parts[0])

    def expansion(self) -> Any:
        return self.parts[0]


def with_one_term(value: Any) -> Any:
    if isinstance(value, Linear) and len(value.parts[0]) > 1:
        scale, (whole,) = in_whole_numbers([value])
        return unscaled(Alias(whole), scale)
    return value


def possible_values(value: Any) -> Sequence[Any]:
    """At least those that it can take. A `Linear` must have one term."""
    if isinstance(value, Linear):
        ((node, factor),), constant = value.parts
        inner = possible_values(node)
        if isinstance(inner, range) and isinstance(factor, int) and isinstance(constant, int):
            return range(factor * inner.start + constant, factor * inner.stop + constant, factor * inner.step)
        return [
            simplest(factor * v + constant)
            for v in (as_sequence(inner) if isinstance(inner, range) else inner)
        ]
    if isinstance(value, Term):
        return value.possible()
    return range(2) if isinstance(value, Condition) else (value,)
