"""`sum`, `count`, `all`, `any`, `min`, `max` and `len`, of a list whose items depend on a sequence."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..meaning.arithmetic import maximum, multiplied
from ..meaning.building import (
    as_number,
    combination,
    conjunction,
    disjunction,
    implication,
    negation,
    plus,
    times,
)
from ..meaning.linear import bounds
from ..meaning.money import on_figures
from ..meaning.selection import partial, select
from ..meaning.values import Truth, is_constant, unwrapped
from .lists import Listed


def aggregate(name: str, items: Any, add_up: Callable[[Any], Any]) -> Any:
    """`add_up` is the sum of an ordinary list."""
    if name in ("all", "any"):
        return items.some(True) if name == "any" else negation(items.some(False))
    if name in ("min", "max"):
        return _extreme(items, 1 if name == "max" else -1)
    if name == "len":
        return plus(0, *(is_there for is_there, _ in items.members()))
    members = items.addends() if name == "sum" else items.counted()
    if {int, Fraction}.issuperset([type(value) for _, value in members]):
        return combination(members)
    return add_up(tuple(_or_zero(*member) for member in members))


def _or_zero(is_there: Truth, value: Any) -> Any:
    if is_there is True:
        return value
    if is_constant(value):
        return on_figures(multiplied)(is_there, value)
    return select([(is_there, value), (negation(is_there), 0)])


def _extreme(items: Listed, sign: int) -> Any:
    """It is undefined if there are no items, or if one of them is."""
    members = items.members()

    def of_figures(values: tuple[Any, ...]) -> Any:
        numbers, defined = [], [disjunction([is_there for is_there, _ in members])]
        for (is_there, _), value in zip(members, values):
            needs: list[Truth] = []
            numbers.append(times(as_number(unwrapped(value, needs)), sign))
            defined.append(implication(is_there, conjunction(needs)))
        floor = min((bounds(number)[0] for number in numbers), default=0)
        rises = [_or_zero(member[0], plus(number, -floor)) for member, number in zip(members, numbers)]
        return partial(times(plus(maximum(rises or [0]), floor), sign), conjunction(defined))

    return on_figures(of_figures)(tuple(value for _, value in members))
