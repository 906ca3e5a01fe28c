"""Comparisons between any two values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from ....core.runtime.deadline import checkpoint
from ....core.runtime.errors import Error
from ...data.amounts import Amount
from ...data.dates import Date, serial_advice
from ...data.quantities import in_order
from ...data.records import Record
from ...data.times import Time
from .linear import collected
from .logic import conjunction, disjunction, equivalence, negation
from .nodes import (
    Condition,
    Equality,
    Inequality,
    Is,
    Node,
    Reaches,
    Same,
    Terms,
    Truth,
    Variable,
    span_of,
)
from .values import Choice, as_sequence, described, is_constant, is_sequence, is_symbolic

_NUMBERS = (Node, int, Fraction, Amount)


def cases_of(value: Any) -> Sequence[tuple[Truth, Any]]:
    """Of a symbolic value: what it can be, and when."""
    return value.parts if isinstance(value, Choice) else [(has_value(value, v), v) for v in value.values]


def in_each_case(value: Any, test: Callable[[Any], Truth]) -> Truth:
    return disjunction([conjunction((condition, test(case))) for condition, case in cases_of(value)])


def has_value(variable: Variable, value: Any) -> Truth:
    if (known := variable.equalities.get(value)) is None:
        if not len(variable.equalities) & 63:
            checkpoint()
        is_possible = variable.position(value) is not None
        is_certain = variable.values[0] == variable.values[-1]
        known = variable.equalities[value] = is_possible and (is_certain or Is(variable, value))
    return known


def equal(a: Any, b: Any) -> Truth:
    if type(a) is Variable and (type(b) is int or type(b) is str):
        return has_value(a, b)
    checkpoint()
    if not isinstance(a, Node) and isinstance(b, Node):
        a, b = b, a
    if type(a) is Variable and (type(b) is int or type(b) is str or (is_symbolic(a) and is_constant(b))):
        b = tuple(as_sequence(b)) if type(b) is range else b
        return has_value(a, b)
    if is_symbolic(a) or is_symbolic(b):
        if type(a) is type(b) is Variable:
            return Same(a, b)
        symbolic, other = (a, b) if type(a) is Choice or not is_symbolic(b) else (b, a)
        return in_each_case(symbolic, lambda case: equal(case, other))
    if is_sequence(a) and is_sequence(b):
        a, b = as_sequence(a), as_sequence(b)
        return len(a) == len(b) and conjunction(map(equal, a, b))
    if isinstance(a, Record) and isinstance(b, Record):
        return a.keys() == b.keys() and conjunction([equal(a[key], b[key]) for key in a])
    if not isinstance(a, Node):
        return bool(a == b)
    if isinstance(a, Condition) and isinstance(b, Condition | bool):
        return equivalence(a, b)
    if isinstance(b, _NUMBERS):
        return equality(*_difference(a, b))
    if is_sequence(b):
        raise Error(
            f"cannot compare {described(a)} with {described(b)}: to ask if it is among them, write 'in'"
        )
    return False


def at_least(a: Any, b: Any, strictly: bool = False) -> Truth:
    checkpoint()
    if is_symbolic(a):
        return in_each_case(a, lambda case: at_least(case, b, strictly))
    if is_symbolic(b):
        return in_each_case(b, lambda case: at_least(a, case, strictly))
    if is_sequence(a) and is_sequence(b):
        return _lexicographic(as_sequence(a), as_sequence(b), strictly)
    if type(a) is type(b) and isinstance(a, int):
        return bool(a > b if strictly else a >= b)
    if isinstance(a, str) and isinstance(b, str):
        return in_order(operator.gt if strictly else operator.ge, a, b)
    if not isinstance(a, _NUMBERS) or not isinstance(b, _NUMBERS):
        raise _no_order(a, b)
    terms, bound = _difference(a, b)
    return inequality(terms, bound + strictly)


def _no_order(a: Any, b: Any) -> Error:
    """It is about the value that is neither a number nor a date, if there is one, and else about the number."""
    advice = ""
    for one, other in ((a, b), (b, a)):
        if type(one) is Date:
            advice += serial_advice(other)
        elif type(one) is Time and isinstance(other, _NUMBERS):
            advice += "; minutes(t) makes a time a number"
    suspects = sorted((a, b), key=lambda x: (type(x) is Date, isinstance(x, _NUMBERS)))
    return Error(f"there is no order between {described(a)} and {described(b)}{advice}").about(*suspects)


def exceeds(a: Any, b: Any) -> Truth:
    return at_least(a, b, strictly=True)


def inequality(terms: Terms, bound: int) -> Truth:
    low, high = span_of(terms)
    if not low < bound <= high:
        return bool(bound <= low)
    if (factor := gcd(*[c for _, c in terms])) > 1:
        terms, bound = tuple([(node, c // factor) for node, c in terms]), -(-bound // factor)
    if len(terms) == 1:
        node, sign = terms[0]
        if isinstance(node, Condition):
            return node if sign > 0 else negation(node)
        if isinstance(node, Variable):
            return Reaches(node, bound) if sign > 0 else negation(Reaches(node, 1 - bound))
    return Inequality(terms, bound)


def equality(terms: Terms, total: int) -> Truth:
    low, high = span_of(terms)
    if not terms or not low <= total <= high or total % gcd(*(c for _, c in terms)):
        return not terms and total == 0
    if len(terms) > 1:
        return Equality(terms, total)
    node, value = terms[0][0], total // terms[0][1]
    if isinstance(node, Condition):
        return node if value else negation(node)
    return equal(node, value) if isinstance(node, Variable) else Is(node, value)


def _difference(a: Any, b: Any) -> tuple[Terms, int]:
    """The two sides of a comparison of a with b, as whole terms and a whole constant."""
    terms, constant = collected(((a, 1), (b, -1)))
    scale = lcm(constant.denominator, *{c.denominator for _, c in terms})
    if scale > 1:
        terms = tuple([(node, int(c * scale)) for node, c in terms])
    return terms, int(-constant * scale)


def _lexicographic(a: Sequence[Any], b: Sequence[Any], strictly: bool) -> Truth:
    """By halves, so that long lists do not nest deeply."""
    size = min(len(a), len(b))
    if len(a) != len(b):
        return _lexicographic(a[:size], b[:size], len(a) < len(b))
    if size < 2:
        return at_least(a[0], b[0], strictly) if size else not strictly
    half = size // 2
    is_ahead, is_tied = _lexicographic(a[:half], b[:half], True), equal(a[:half], b[:half])
    if is_tied is False:
        return is_ahead
    return disjunction((is_ahead, conjunction((is_tied, _lexicographic(a[half:], b[half:], strictly)))))
