"""Numbers that are no sums: maxima, products, quotients and remainders."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product
from math import log10
from typing import Any

from ....core.constraints.maximum import Maximum as KeptMaximum
from ....core.constraints.product import Product as KeptProduct
from ....core.formula import invariants
from ....core.formula.constraints import Constraint
from ....core.runtime.errors import Error
from ....core.runtime.switches import Switches
from ...data.records import simplest
from .building import as_number, combination, conjunction, implication, minus, negation, reaches, times
from .comparison import at_least, equal, exceeds
from .compounds import Compound, Encoder, Translator
from .evaluation import Evaluation
from .linear import Alias, bounds, in_whole_numbers, unscaled
from .nodes import Node, Term, Variable
from .selection import bound_by_cases, partial
from .values import Truth, as_whole, described, not_constant

_MOST_STEPS = 1000  # of a square that is paid for; each is a soft clause


class Maximum(Compound):
    __slots__ = ()

    def __init__(self, *values: Any) -> None:
        super().__init__(*values)
        self.low, self.high = (max(side) for side in zip(*map(bounds, values)))

    def evaluate(self, value_of: Evaluation) -> Any:
        return max(map(value_of, self.parts))

    def bound(self, stand_in: Variable, above: bool) -> Truth | None:
        return conjunction([at_least(stand_in, value) for value in self.parts]) if above else None

    def kept(self, stand_in: Variable, above: bool, encoder: Encoder) -> Constraint | None:
        return (
            None if above else KeptMaximum(encoder.exact(stand_in), tuple(map(encoder.at_most, self.parts)))
        )

    def invariant(self, translator: Translator) -> int:
        if type(self) is not Maximum or len(self.parts) != 2 or self.parts[0] != 0:
            return _function_of(invariants.MAXIMUM, self, translator)
        inputs, factors, constant = translator.total(((self.parts[1], 1),))
        invariants.check_fits(abs(constant))
        return translator.invariants.add_total(invariants.EXCESS, inputs, factors, -invariants.FAR, -constant)


class Magnitude(Maximum):
    __slots__ = ()

    def __init__(self, value: Any) -> None:
        super().__init__(value, times(value, -1))
        self.low = max(self.low, 0)

    @property
    def signed(self) -> Any:
        return self.parts[0]


class Product(Compound):
    __slots__ = ()

    def __init__(self, a: Any, b: Any) -> None:
        super().__init__(a, b)
        corners = [x * y for x, y in product(bounds(a), bounds(b))]
        self.low, self.high = max(min(corners), 0) if a == b else min(corners), max(corners)

    def evaluate(self, value_of: Evaluation) -> Any:
        return value_of(self.parts[0]) * value_of(self.parts[1])

    def kept(self, stand_in: Variable, above: bool, encoder: Encoder) -> Constraint:
        return KeptProduct(encoder.exact(stand_in), *map(encoder.exact, self.parts))

    def invariant(self, translator: Translator) -> int:
        return _function_of(invariants.PRODUCT, self, translator)

    def cost_expansion(self) -> Any:
        """A square as what each further unit adds. Those rise, so cores and the relaxation see that it is convex."""
        root, other = self.parts
        if root != other or root.high - root.low > _MOST_STEPS:
            return None
        term = root if isinstance(root, Term) else Alias(root)
        steps = [(reaches(term, b), b * b - a * a) for a, b in pairwise(term.possible())]
        return combination([(term.low * term.low, 1), *steps])


class Quotient(Compound):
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

    def invariant(self, translator: Translator) -> int:
        return _function_of(invariants.QUOTIENT, self, translator)

    def bound(self, stand_in: Variable, above: bool) -> Truth:
        a, b = self.parts
        rest = minus(a, multiplied(b, stand_in))
        is_high_enough = (exceeds(b, rest), exceeds(rest, b), at_least(stand_in, 0))
        is_low_enough = (at_least(rest, 0), at_least(0, rest), at_least(0, stand_in))
        signs = (exceeds(b, 0), exceeds(0, b), equal(b, 0))
        return conjunction(map(implication, signs, is_high_enough if above else is_low_enough))


class Remainder(Compound):
    """With the sign of the divisor, and 0 if that is."""

    __slots__ = ()

    def __init__(self, a: Any, b: Any) -> None:
        super().__init__(a, b)
        self.low, self.high = min(bounds(b)[0] + 1, 0), max(bounds(b)[1] - 1, 0)

    def evaluate(self, value_of: Evaluation) -> Any:
        a, b = map(value_of, self.parts)
        return a % b if b else 0

    def invariant(self, translator: Translator) -> int:
        return _function_of(invariants.REMAINDER, self, translator)

    def bound(self, stand_in: Variable, above: bool) -> Truth:
        a, b = self.parts
        is_zero = equal(b, 0)
        cases = ((is_zero, 0), (negation(is_zero), minus(a, multiplied(b, Quotient(a, b)))))
        return bound_by_cases(cases, stand_in, above)


def _function_of(kind: int, term: Compound, translator: Translator) -> int:
    return translator.invariants.add_function(kind, list(map(translator.node, term.parts)), term.magnitude)


def maximum(values: Sequence[Any]) -> Any:
    scale, numbers = in_whole_numbers(values)
    surest = max(numbers, key=lambda number: bounds(number)[0])
    rivals = [number for number in numbers if number != surest and bounds(number)[1] > bounds(surest)[0]]
    return unscaled(Maximum(surest, *rivals) if rivals else surest, scale)


def minimum(values: Sequence[Any]) -> Any:
    return times(maximum([times(value, -1) for value in values]), -1)


def magnitude(value: Any) -> Any:
    scale, (number,) = in_whole_numbers([value])
    low, high = bounds(number)
    return unscaled(number if low >= 0 else times(number, -1) if high <= 0 else Magnitude(number), scale)


def multiplied(a: Any, b: Any) -> Any:
    if type(a) is int:
        return times(b, a)
    a, b = as_number(a), as_number(b)
    if not isinstance(a, Node) or not isinstance(b, Node):
        return times(a, b) if isinstance(a, Node) else times(b, a)
    (a_scale, (a,)), (b_scale, (b,)) = in_whole_numbers([a]), in_whole_numbers([b])
    return unscaled(Product(a, b), a_scale * b_scale)


def ratio(a: Any, b: Any) -> Any:
    if isinstance(b := as_number(b), Node):
        raise not_constant(
            f"'/' divides by a constant, not by {described(b)}; '//' takes any, and rounds down", b
        )
    if b == 0:
        raise Error("this divides by zero")
    return times(a, simplest(1 / Fraction(b)))


def power(base: Any, exponent: Any, switches: Switches) -> Any:
    base, exponent = as_number(base), as_whole(exponent, "a whole exponent")
    ends = [abs(x) for end in bounds(base) for x in (end.numerator, end.denominator)]
    if abs(exponent) > switches.max_digits / max(log10(max(ends)), 0.01):
        raise Error(f"the digits of this power are {switches.refusal('max_digits')}")
    if exponent < 0:
        return ratio(1, power(base, -exponent, switches))
    if exponent < 2:
        return base if exponent else 1
    root = power(base, exponent // 2, switches)
    return multiplied(multiplied(root, root), base) if exponent % 2 else multiplied(root, root)


def divided(a: Any, b: Any, wants_remainder: bool = False) -> Any:
    scale, (a, b) = in_whole_numbers([a, b])
    if not isinstance(b, Node):
        if b == 0:
            raise Error("this divides by zero")
        if not isinstance(a, Node):
            return unscaled(a % b, scale) if wants_remainder else a // b
    result = unscaled(Remainder(a, b), scale) if wants_remainder else Quotient(a, b)
    return partial(result, negation(equal(b, 0)))
