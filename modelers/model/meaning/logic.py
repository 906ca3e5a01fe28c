"""Conditions from conditions. Constants fold away, and nested conjunctions and disjunctions flatten."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ....core.runtime.errors import Error
from .nodes import And, Condition, Iff, Is, Not, Or, Truth, Variable
from .values import described

_TRUTHS = (Condition, bool)


def as_condition(value: Any) -> Truth:
    """Data often has 0 and 1 for false and true, so those two numbers serve as well."""
    if isinstance(value, _TRUTHS):
        return value
    if isinstance(value, int) and value in (0, 1):
        return bool(value)
    if isinstance(value, Variable) and value.is_numeric and (value.low, value.high) == (0, 1):
        return value.equalities.setdefault(1, Is(value, 1))
    raise Error(f"expected a condition, not {described(value)}").about(value)


def negation(value: Any) -> Truth:
    if type(value) is Is:
        value.opposite = opposite = value.opposite or Not(value)
        return opposite
    condition = as_condition(value)
    if isinstance(condition, bool):
        return not condition
    return condition.parts[0] if type(condition) is Not else Not(condition)


def conjunction(values: Iterable[Any]) -> Truth:
    return _joined(And, values, True)


def disjunction(values: Iterable[Any]) -> Truth:
    return _joined(Or, values, False)


def implication(premise: Any, conclusion: Any) -> Truth:
    return disjunction((negation(premise), conclusion))


def equivalence(left: Any, right: Any) -> Truth:
    a, b = as_condition(left), as_condition(right)
    if isinstance(a, bool):
        return b if a else negation(b)
    if isinstance(b, bool):
        return a if b else negation(a)
    return Iff(a, b)


def exclusion(left: Any, right: Any) -> Truth:
    return negation(equivalence(left, right))


def _joined(kind: type[Condition], values: Iterable[Any], neutral: bool) -> Truth:
    parts: dict[Condition, None] = {}
    is_decided = False
    for value in values:
        if type(value) is Is or type(value) is Not:
            parts[value] = None
        elif isinstance(condition := as_condition(value), bool):
            is_decided |= condition is not neutral
        elif type(condition) is kind:
            parts.update(dict.fromkeys(condition.parts))
        else:
            parts[condition] = None
    if is_decided or not parts:
        return neutral != is_decided
    return kind(*parts) if len(parts) > 1 else next(iter(parts))
