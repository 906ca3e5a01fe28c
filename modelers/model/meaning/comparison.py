"""Comparisons between any two values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ....core.runtime.deadline import checkpoint
from ....core.runtime.errors import Error
from ...data.amounts import Amount
from ...data.dates import Date, serial_advice
from ...data.quantities import in_order
from ...data.records import Record
from ...data.times import Time, is_zero, time_of
from .building import conjunction, disjunction, equivalence, has_value, number_at_least, numbers_equal, same
from .nodes import Condition, Linear, Node, Variable
from .values import Choice, Truth, Varying, as_sequence, described, is_constant, is_sequence, is_symbolic

_NUMBERS = (Node, int, Fraction, Amount)


def cases_of(value: Any) -> Sequence[tuple[Truth, Any]]:
    """Of a symbolic value: what it can be, and when."""
    return value.parts if isinstance(value, Choice) else [(has_value(value, v), v) for v in value.values]


def in_each_case(value: Any, test: Callable[[Any], Truth]) -> Truth:
    return disjunction([conjunction((condition, test(case))) for condition, case in cases_of(value)])


def equal(a: Any, b: Any) -> Truth:
    if type(a) is Variable and (type(b) is int or type(b) is str):
        return has_value(a, b)
    if type(a) is Linear and type(b) is int:
        return numbers_equal(a, b)
    checkpoint()
    if isinstance(b, Varying) or (not isinstance(a, Node) and isinstance(b, Node)):
        a, b = b, a
    if isinstance(a, Varying):
        return a.equals(b)
    if type(a) is Variable and (type(b) is int or type(b) is str or (is_symbolic(a) and is_constant(b))):
        b = tuple(as_sequence(b)) if type(b) is range else b
        return has_value(a, b)
    if is_symbolic(a) or is_symbolic(b):
        if type(a) is type(b) is Variable:
            return same(a, b)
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
        return numbers_equal(a, b)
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
    if Time in (type(a), type(b)):
        a, b = (time_of(0) if is_zero(x) else x for x in (a, b))
    if isinstance(a, str) and isinstance(b, str):
        return in_order(operator.gt if strictly else operator.ge, a, b)
    if not isinstance(a, _NUMBERS) or not isinstance(b, _NUMBERS):
        raise _no_order(a, b)
    return number_at_least(a, b, strictly)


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
