"""FlatZinc's functions that the language does not have as they are. Each may give a `Partial`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...core.formula.group_formula import count_of
from ...core.runtime.errors import Error
from ..model.meaning.arithmetic import divided, magnitude, multiplied
from ..model.meaning.building import (
    as_number,
    conjunction,
    equivalence,
    has_value,
    minus,
    negation,
    number_at_least,
    times,
)
from ..model.meaning.comparison import at_least, equal
from ..model.meaning.linear import bounds, possible_values, with_one_term
from ..model.meaning.nodes import Linear, Node, Variable
from ..model.meaning.selection import partial, select
from ..model.meaning.values import Truth, unwrapped
from ..model.operations import conditional

_MOST_BITS = 4096  # of a power
_MOST_EXPONENTS = 1000
_MOST_LISTED_BASES = 256  # a table of so many powers is far smaller than multipliers of their width


def quotient(a: Any, b: Any) -> Any:
    """Rounded towards zero."""
    return _signed(a, b, equivalence(at_least(a, 0), at_least(b, 0)), wants_remainder=False)


def remainder(a: Any, b: Any) -> Any:
    """With the sign of the dividend."""
    return _signed(a, b, at_least(a, 0), wants_remainder=True)


def _signed(a: Any, b: Any, is_positive: Truth, wants_remainder: bool) -> Any:
    if bounds(b) == (0, 0):
        return partial(0, False)
    size = unwrapped(divided(magnitude(a), magnitude(b), wants_remainder), [])
    return partial(conditional(is_positive, size, times(size, -1)), negation(equal(b, 0)))


def power(base: Any, exponent: Any) -> Any:
    """With a negative exponent, 1 divided by the power."""
    if isinstance(exponent, Node):
        exponents = possible_values(exponent := with_one_term(exponent))
        if count_of(exponents) > _MOST_EXPONENTS:
            raise Error(f"this exponent has more than {_MOST_EXPONENTS} values: give it narrower bounds")
        return select([(equal(exponent, value), power(base, value)) for value in exponents])
    if exponent < 0:
        at_minus_one = times(equal(base, -1), -1 if exponent % 2 else 1)
        return partial(minus(equal(base, 1), times(at_minus_one, -1)), negation(equal(base, 0)))
    if exponent * max(map(abs, bounds(base))).bit_length() > _MOST_BITS:
        raise Error(f"this power may have more than {_MOST_BITS} bits: give its arguments narrower bounds")
    if exponent < 2:
        return base if exponent else 1
    if exponent > 2 and isinstance(base, Node):
        bases = possible_values(single := with_one_term(base))
        if count_of(bases) <= _MOST_LISTED_BASES:
            return select([(equal(single, value), value**exponent) for value in bases])
    root = power(base, exponent // 2)
    return multiplied(multiplied(root, root), base if exponent % 2 else 1)


def element(index: Any, array: Sequence[Any]) -> Any:
    """Arrays count from 1."""
    is_inside = conjunction((number_at_least(index, 1, False), number_at_least(len(array), index, False)))
    return partial(_picked(as_number(index), array) if array else False, is_inside if array else False)


def _picked(index: Any, array: Sequence[Any]) -> Any:
    """Where the index is outside, it is the first or the last."""
    if not isinstance(index, Node):
        return array[min(max(index, 1), len(array)) - 1]
    if type(index) is Linear and _is_flattened_pair(index, len(array)):
        (row, stride), _ = index.parts[0]
        rest = minus(index, times(row, stride))
        return select([(equal(row, at), _picked(minus(rest, -stride * at), array)) for at in row.values])
    values = possible_values(index := with_one_term(index))
    if count_of(values) <= len(array):
        is_at, last = has_value if type(index) is Variable else equal, len(array) - 1
        return select(
            [(is_at(index, at), array[0 if at < 1 else last if at > last else at - 1]) for at in values]
        )
    inner = [(equal(index, at), array[at - 1]) for at in range(2, len(array))]
    return select([(at_least(1, index), array[0]), *inner, (at_least(index, max(2, len(array))), array[-1])])


def _is_flattened_pair(index: Linear, places: int) -> bool:
    """MiniZinc writes `table[x, y]` as a lookup at `n * x + y`."""
    sizes = [count_of(node.values) if type(node) is Variable else places + 1 for node, _ in index.parts[0]]
    return len(sizes) == 2 and sizes[0] * sizes[1] <= places
