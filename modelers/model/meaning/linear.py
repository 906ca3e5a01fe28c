"""The bounds and the values of weighted sums."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from ....core.runtime.errors import Error
from ...data.records import simplest
from .building import as_number, number_at_least, times
from .compounds import Compound, Translator
from .evaluation import Evaluation
from .nodes import Condition, Linear, Node, Term, Variable
from .values import Truth, as_sequence


def as_columns(*lists: Any) -> list[tuple[Any, ...]]:
    """Lists of numbers that are equally long."""
    columns = [tuple(map(as_number, as_sequence(values))) for values in lists]
    if len(set(map(len, columns))) > 1:
        raise Error(f"the lists must be equally long, not {' and '.join(str(len(c)) for c in columns)}")
    return columns


def bounds(number: Any) -> tuple[Any, Any]:
    return (number.low, number.high) if isinstance(number, Node) else (number, number)


def in_whole_numbers(values: Sequence[Any]) -> tuple[int, list[Any]]:
    """The least scale that leaves no fraction, and the values times it."""
    numbers = [as_number(value) for value in values]
    scale = 1
    for number in numbers:
        if isinstance(number, Linear):
            scale = lcm(scale, number.scale)
        elif isinstance(number, Fraction):
            scale = lcm(scale, number.denominator)
    return scale, numbers if scale == 1 else [times(number, scale) for number in numbers]


def unscaled(term: Any, scale: int) -> Any:
    return term if scale == 1 else times(term, Fraction(1, scale))


class Alias(Compound):
    """A sum of whole numbers with a variable of its own, for where each of its values is asked about."""

    __slots__ = ()

    def __init__(self, total: Linear) -> None:
        super().__init__(total)
        self.low, self.high = total.low, total.high

    def evaluate(self, value_of: Evaluation) -> Any:
        return value_of(self.parts[0])

    def expansion(self) -> Any:
        return self.parts[0]


class SharedSum(Alias):
    """One that many rules use. They all see its variable, so that what is learnt about it is short, and serves each."""

    __slots__ = ()

    def expansion(self) -> Any:
        return None

    def cost_expansion(self) -> Any:
        return self.parts[0]

    def bound(self, stand_in: Variable, above: bool) -> Truth:
        greater, less = (stand_in, self.parts[0]) if above else (self.parts[0], stand_in)
        return number_at_least(greater, less, False)

    def invariant(self, translator: Translator) -> int:
        return translator.node(self.parts[0])


def with_one_term(value: Any) -> Any:
    if isinstance(value, Linear) and value.size > 1:
        scale, (whole,) = in_whole_numbers([value])
        return unscaled(Alias(whole), scale)
    return value


def possible_values(value: Any) -> Sequence[Any]:
    """At least those that it can take. A `Linear` must have one term."""
    if isinstance(value, Linear):
        ((node, factor),), constant = value.parts
        inner = possible_values(node)
        if isinstance(inner, range) and isinstance(factor, int) and isinstance(constant, int):
            return range(factor * inner.start + constant, factor * inner.stop + constant, factor * inner.step)
        return [
            simplest(factor * v + constant)
            for v in (as_sequence(inner) if isinstance(inner, range) else inner)
        ]
    if isinstance(value, Term):
        return value.possible()
    return range(2) if isinstance(value, Condition) else (value,)
