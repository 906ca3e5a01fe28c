"""`all_different` and `distinct`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, combinations
from typing import Any

from ....core.formula.group_formula import count_of
from ....core.runtime.deadline import checkpoint
from ..meaning.comparison import at_least, equal
from ..meaning.linear import plus, possible_values, with_one_term
from ..meaning.logic import conjunction, disjunction, negation
from ..meaning.nodes import Evaluation, Global, Term, Truth
from ..meaning.values import Choice, is_sequence

_MOST_VALUES = 200  # for each item, beyond which pairs are compared unless the items are as many


class AllDifferent(Global):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return len(set(map(value_of, self.parts))) == len(self.parts)

    def decomposition(self, truth: bool) -> Truth:
        takers = _takers(self.parts)
        if takers is None:
            parts = [negation(equal(a, b)) for a, b in combinations(self.parts, 2)]
        elif len(takers) < len(self.parts):
            return not truth
        else:
            parts = [at_least(1, plus(*conditions)) for conditions in takers]
        return conjunction(parts) if truth else negation(conjunction(parts))


class Distinct(Term):
    __slots__ = ()

    def __init__(self, *items: Any) -> None:
        super().__init__(*items)
        self.low, self.high = 1, len(items)

    def evaluate(self, value_of: Evaluation) -> int:
        return len(set(map(value_of, self.parts)))

    def expansion(self) -> Any:
        items = self.parts
        if (takers := _takers(items)) is not None:
            return plus(*map(disjunction, takers))
        return plus(*(negation(disjunction([equal(x, y) for y in items[:at]])) for at, x in enumerate(items)))


def options_of(items: Sequence[Any]) -> list[list[tuple[Any, Truth]]] | None:
    """For each item, its values and when it takes each. None where values are too many to list."""
    options = []
    for item in map(with_one_term, items):
        if is_sequence(item) or isinstance(item, Choice):
            return None
        checkpoint()
        values = possible_values(item)
        if count_of(values) > max(_MOST_VALUES, len(items)):
            return None
        options.append([(value, equal(item, value)) for value in values])
    return options


def _takers(items: Sequence[Any]) -> list[list[Truth]] | None:
    """For each value, the conditions that each item takes it."""
    if (options := options_of(items)) is None:
        return None
    takers: dict[Any, list[Truth]] = {}
    for value, condition in chain.from_iterable(options):
        takers.setdefault(value, []).append(condition)
    return list(takers.values())
