"""Exact decimals, which the formula holds as whole numbers on a scale."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from math import lcm

from ..core.formula.group_formula import GroupFormula

_ROUNDED_PLACES = 12  # Twenty seconds are a third of a minute, which is no decimal.


def decimal(number: int | Fraction) -> int | Decimal:
    """Exact, for a fraction that comes from decimals by sums and products alone. Any other is rounded."""
    if pow(10, number.denominator.bit_length(), number.denominator):
        number = round(Fraction(number), _ROUNDED_PLACES)
    if number.denominator == 1:
        return int(number)
    places = next(p for p in range(number.denominator.bit_length() + 1) if 10**p % number.denominator == 0)
    sign, digits, _ = Decimal(int(number * 10**places)).as_tuple()
    return Decimal((sign, digits, -places))


def unscaled(amount: int, scale: int) -> int | Decimal:
    return decimal(Fraction(amount, scale))


def make_weights_whole(formula: GroupFormula) -> int:
    """Some of them are fractions. Returns the scale that they were multiplied by."""
    scale = lcm(*{weight.denominator for weight in formula.weights})
    formula.weights = [weight.numerator * (scale // weight.denominator) for weight in formula.weights]
    return scale
