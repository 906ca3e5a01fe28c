"""The language's functions on constants."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

from ....core.runtime.errors import Error
from ...data.recognition import recognised
from ...data.records import Blank, Misfit, Number, Record, simplest
from .arrays import Array
from .building import as_number
from .comparison import exceeds
from .labels import label
from .money import on_figures
from .selection import item
from .values import as_items, as_whole, described, is_constant, is_sequence, not_constant, to_loop_over

_ROOT_PLACES, _MOST_PLACES = 12, 100


def _constant(function: str, value: Any) -> Any:
    if not is_constant(value):
        found = "a list that depends on variables" if is_sequence(value) else described(value)
        raise not_constant(f"'{function}' takes constants, not {found}", value)
    return value


def _items(function: str, values: Any) -> tuple[Any, ...]:
    return as_items(_constant(function, tuple(to_loop_over(values))))


def _number(function: str, value: Any) -> Number:
    number: Number = as_number(_constant(function, value))
    return number


def _sorted(values: Any) -> tuple[Any, ...]:
    """Records are ordered by their fields in turn, so a table is sorted by its first column."""

    def key(value: Any) -> Any:
        items = value.values() if isinstance(value, Record) else value
        return tuple(map(key, items)) if isinstance(value, Record | tuple) else value

    def compared(a: tuple[Any, Any], b: tuple[Any, Any]) -> int:
        return -1 if exceeds(b[0], a[0]) else 0

    items = _items("sorted", values)
    if {int}.issuperset(map(type, items)):
        return tuple(sorted(items))
    return tuple(value for _, value in sorted(zip(map(key, items), items), key=cmp_to_key(compared)))


def _text(value: Any) -> Any:
    if isinstance(_constant("str", value), Record):
        raise Error("'str' takes no record: give it one of the fields")
    return "" if value is None or type(value) is Blank else recognised(label(value))


def _get(container: Any, key: Any, default: Any) -> Any:
    """An empty cell counts as missing."""
    if not isinstance(container, Record | Array | tuple | range):
        raise Error(f"'get' takes a record, a list or an array, not {described(container)}").about(container)
    _constant("get", key)
    found = None
    with suppress(Error):
        found = item(container, [key])
    return (
        default
        if found is None or type(found) is Blank or (type(found) in (str, Misfit) and not found)
        else found
    )


def _round(value: Any, places: Any = 0) -> Number:
    """Halves go away from zero, as in a spreadsheet."""
    if abs(places := as_whole(places)) > _MOST_PLACES:
        raise Error(f"'round' takes at most {_MOST_PLACES} places")
    number, scale = _number("round", value), Fraction(10) ** places
    return simplest((1 if number >= 0 else -1) * math.floor(abs(number) * scale + Fraction(1, 2)) / scale)


def _sqrt(value: Any) -> Number:
    if (number := _number("sqrt", value)) < 0:
        raise Error(f"{described(number)} is negative, so it has no square root").about(value)
    twice = math.isqrt(math.floor(4 * number * 100**_ROOT_PLACES))
    return simplest(Fraction((twice + 1) // 2, 10**_ROOT_PLACES))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "unique": lambda values: tuple(dict.fromkeys(_items("unique", values))),
    "sorted": _sorted,
    "enumerate": lambda values: tuple(enumerate(to_loop_over(values))),
    "zip": lambda *lists: tuple(zip(*map(to_loop_over, lists))),
    "str": _text,
    "get": _get,
    "round": on_figures(_round),
    "floor": on_figures(lambda value: math.floor(_number("floor", value))),
    "ceil": on_figures(lambda value: math.ceil(_number("ceil", value))),
    "sqrt": _sqrt,
}
