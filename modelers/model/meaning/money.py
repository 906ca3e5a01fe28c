"""Percentages and sums of money in arithmetic. A result keeps its currency, so that two cannot be mixed."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from ...data.amounts import Amount, in_currency, shared_currency
from ...data.records import Series
from .arrays import Array
from .nodes import Condition, Node, Variable
from .selection import case_by_case, partial
from .values import Choice, Partial, as_sequence

_MAY_HOLD_AMOUNTS = frozenset((Amount, Partial, Choice, Variable, tuple, Array, Series))


class Figures:
    """Takes amounts as the numbers that they stand for, and notes their currency."""

    def __init__(self) -> None:
        self.currency: str | None = None

    def of(self, value: Any) -> Any:
        if not holds_amounts(value):
            return value
        if type(value) is Amount:
            self.currency = shared_currency(self.currency, value.currency, value)
            return value.number
        if type(value) is Partial:
            self.currency = shared_currency(self.currency, value.currency)
            return partial(self.of(value.parts[0]), value.parts[1])
        if isinstance(value, Node):
            return case_by_case(value, self.of)
        return tuple(map(self.of, as_sequence(value)))


def holds_amounts(value: Any) -> bool:
    kind = type(value)
    if kind not in _MAY_HOLD_AMOUNTS or kind is Amount:
        return kind is Amount
    if kind is Variable:
        return not value.is_numeric and all(type(x) is Amount or type(x) is int for x in value.values)
    if kind is Partial:
        return value.currency is not None or holds_amounts(value.parts[0])
    items = [case for _, case in value.parts] if kind is Choice else as_sequence(value)
    return not _MAY_HOLD_AMOUNTS.isdisjoint(map(type, items)) and any(map(holds_amounts, items))


def on_figures(operation: Callable[..., Any], is_ratio: bool = False) -> Callable[..., Any]:
    """Let an operation on numbers take amounts. A condition has no currency, nor has money divided by money."""

    @wraps(operation)
    def on_amounts(*arguments: Any) -> Any:
        if not holds_amounts(arguments):
            return operation(*arguments)
        figures, divisor = Figures(), Figures()
        result = operation(*figures.of(arguments))
        if is_ratio:
            divisor.of(arguments[-1])
        return result if divisor.currency else _with_currency(result, figures.currency)

    return on_amounts


def _with_currency(number: Any, currency: str | None) -> Any:
    if currency is None or isinstance(number, Condition | bool):
        return number
    if not isinstance(number, Node):
        return in_currency(number, currency)
    return Partial(number, True, currency)
