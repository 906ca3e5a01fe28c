"""Numbers that are no sums: maxima, products, quotients and remainders."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any

from ....core.runtime.deadline import watched
from ....core.runtime.errors import Error
from .comparison import at_least, equal, exceeds
from .linear import (
    Alias,
    as_number,
    bounds,
    combination,
    in_whole_numbers,
    minus,
    possible_values,
    times,
    unscaled,
    with_one_term,
)
from .logic import conjunction, disjunction, implication, negation
from .nodes import Bit, Evaluation, Node, Term, Truth, Variable, count_of
from .selection import bound_by_cases, partial

_MOST_CASES = 16  # of a factor, beyond which it is split into bits unless the product is small
_SMALL_PRODUCT = 30_000  # cases times values: about the clauses that going by cases takes


class Maximum(Term):
    __slots__ = ()

    def __init__(self, *values: Any) -> None:
        super().__init__(*values)
        self.low, self.high = (max(side) for side in zip(*map(bounds, values)))

    def evaluate(self, value_of: Evaluation) -> Any:
        return max(map(value_of, self.parts))

    def bound(self, stand_in: Variable, above: bool) -> Truth:
        if above:
            return conjunction([at_least(stand_in, value) for value in self.parts])
        return disjunction([at_least(value, stand_in) for value in self.parts])


class Magnitude(Maximum):
    __slots__ = ()

    def __init__(self, value: Any) -> None:
        super().__init__(value, times(value, -1))
        self.low = max(self.low, 0)


class Product(Term):
    __slots__ = ()

    def __init__(self, a: Any, b: Any) -> None:
        super().__init__(a, b)
        corners = [x * y for x, y in product(bounds(a), bounds(b))]
        self.low, self.high = max(min(corners), 0) if a == b else min(corners), max(corners)

    def evaluate(self, value_of: Evaluation) -> Any:
        return value_of(self.parts[0]) * value_of(self.parts[1])

    def expansion(self) -> Any:
        """Long multiplication, bit by bit, unless one factor has few values."""
        if self._by_cases():
            return None
        a, b = (factor if isinstance(factor, Term) else Alias(factor) for factor in self.parts)
        a_bits, b_bits = (
            [(Bit(x, at), 1 << at) for at in range((x.high - x.low).bit_length())] for x in (a, b)
        )
        gates = [(conjunction((x, y)), i * j) for (x, i), (y, j) in watched(product(a_bits, b_bits))]
        return combination([(a, b.low), (b, a.low), (a.low, -b.low), *gates])

    def bound(self, stand_in: Variable, above: bool) -> Truth | None:
        if not (factors := self._by_cases()):
            return None
        narrow, other = factors
        cases = [(equal(narrow, value), times(other, value)) for value in possible_values(narrow)]
        return bound_by_cases(cases, stand_in, above)

    def _by_cases(self) -> tuple[Any, Any] | None:
        """The factor to go through value by value, and the other."""
        narrow, other = sorted(map(with_one_term, self.parts), key=lambda x: count_of(possible_values(x)))
        cases = count_of(possible_values(narrow))
        is_small = cases <= _MOST_CASES or cases * (self.high - self.low) <= _SMALL_PRODUCT
        return (narrow, other) if is_small else None


class Quotient(Term):
    """Rounded down, and 0 if the divisor is."""

    __slots__ = ()

    def __init__(self, a: Any, b: Any) -> None:
        super().__init__(a, b)
        low, high = bounds(b)
        divisors = [d for d in (low, high, -1, 1) if d and low <= d <= high]
        corners = [x // d for x, d in product(bounds(a), divisors)]
        if low <= 0 <= high:
            corners.append(0)
        self.low, self.high = min(corners), max(corners)

    def evaluate(self, value_of: Evaluation) -> Any:
        a, b = map(value_of, self.parts)
        return a // b if b else 0

    def bound(self, stand_in: Variable, above: bool) -> Truth:
        a, b = self.parts
        rest = minus(a, multiplied(b, stand_in))
        is_high_enough = (exceeds(b, rest), exceeds(rest, b), at_least(stand_in, 0))
        is_low_enough = (at_least(rest, 0), at_least(0, rest), at_least(0, stand_in))
        signs = (exceeds(b, 0), exceeds(0, b), equal(b, 0))
        return conjunction(map(implication, signs, is_high_enough if above else is_low_enough))


class Remainder(Term):
    """With the sign of the divisor, and 0 if that is."""

    __slots__ = ()

    def __init__(self, a: Any, b: Any) -> None:
        super().__init__(a, b)
        self.low, self.high = min(bounds(b)[0] + 1, 0), max(bounds(b)[1] - 1, 0)

    def evaluate(self, value_of: Evaluation) -> Any:
        a, b = map(value_of, self.parts)
        return a % b if b else 0

    def bound(self, stand_in: Variable, above: bool) -> Truth:
        a, b = self.parts
        is_zero = equal(b, 0)
        cases = ((is_zero, 0), (negation(is_zero), minus(a, multiplied(b, Quotient(a, b)))))
        return bound_by_cases(cases, stand_in, above)


def maximum(values: Sequence[Any]) -> Any:
    scale, numbers = in_whole_numbers(values)
    surest = max(numbers, key=lambda number: bounds(number)[0])
    rivals = [number for number in numbers if number is not surest and bounds(number)[1] > bounds(surest)[0]]
    return unscaled(Maximum(surest, *rivals) if rivals else surest, scale)


def minimum(values: Sequence[Any]) -> Any:
    return times(maximum([times(value, -1) for value in values]), -1)


def magnitude(value: Any) -> Any:
    scale, (number,) = in_whole_numbers([value])
    low, high = bounds(number)
    return unscaled(number if low >= 0 else times(number, -1) if high <= 0 else Magnitude(number), scale)


def multiplied(a: Any, b: Any) -> Any:
    a, b = as_number(a), as_number(b)
    if not isinstance(a, Node) or not isinstance(b, Node):
        return times(a, b) if isinstance(a, Node) else times(b, a)
    (a_scale, (a,)), (b_scale, (b,)) = in_whole_numbers([a]), in_whole_numbers([b])
    return unscaled(Product(a, b), a_scale * b_scale)


def divided(a: Any, b: Any, wants_remainder: bool = False) -> Any:
    scale, (a, b) = in_whole_numbers([a, b])
    if not isinstance(b, Node):
        if b == 0:
            raise Error("this divides by zero")
        if not isinstance(a, Node):
            return unscaled(a % b, scale) if wants_remainder else a // b
    result = unscaled(Remainder(a, b), scale) if wants_remainder else Quotient(a, b)
    return partial(result, negation(equal(b, 0)))
