"""The values that each of some items can take, for the constraints that count values."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

from ....core.formula.group_formula import count_of
from ....core.runtime.deadline import checkpoint
from ..meaning.comparison import equal
from ..meaning.linear import possible_values, with_one_term
from ..meaning.values import Choice, Truth, is_sequence

_MOST_VALUES = 200  # for each item, beyond which pairs are compared unless the items are as many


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


def takers_of(items: Sequence[Any]) -> list[list[Truth]] | None:
    """For each value, the conditions that each item takes it."""
    if (options := options_of(items)) is None:
        return None
    takers: dict[Any, list[Truth]] = {}
    for value, condition in chain.from_iterable(options):
        takers.setdefault(value, []).append(condition)
    return list(takers.values())
