"""The values that a condition on one variable leaves it, as runs. A symbol counts as its position."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import chain

from ...core.formula.invariants import FAR, Spans, TooLargeError
from ...core.store.store import Domain
from .meaning.nodes import And, Condition, Flag, Is, Not, Reaches

_MOST_RUNS = 100_000  # of a range with a step, where each value is one


def spans_of(domain: Domain) -> Spans:
    values = domain.values
    if not domain.is_numeric:
        return ((0, len(values) - 1),)
    if isinstance(values, range) and values.step == 1:
        return ((values[0], values[-1]),)
    if domain.size > _MOST_RUNS:
        raise TooLargeError
    return _merged((value, value) for value in values)


def spans_where(condition: Condition, truth: bool) -> Spans:
    """Of a condition that only compares one variable with constants."""
    if type(condition) is Not:
        return spans_where(condition.parts[0], not truth)
    if type(condition) is Flag:
        return ((int(truth), int(truth)),)
    if type(condition) in (Is, Reaches):
        variable, value = condition.parts
        value = value if variable.is_numeric else variable.position(value)
        spans = ((value, value if type(condition) is Is else FAR),)
        return spans if truth else _complement(spans)
    parts = [spans_where(part, truth) for part in condition.parts]
    return reduce(intersection, parts) if (type(condition) is And) == truth else _merged(chain(*parts))


def intersection(a: Spans, b: Spans) -> Spans:
    return _complement(_merged((*_complement(a), *_complement(b))))


def _complement(spans: Spans) -> Spans:
    lows, highs = [-FAR, *(high + 1 for _, high in spans)], [*(low - 1 for low, _ in spans), FAR]
    return tuple((low, high) for low, high in zip(lows, highs) if low <= high)


def _merged(spans: Iterable[tuple[int, int]]) -> Spans:
    runs: list[tuple[int, int]] = []
    for low, high in sorted(spans):
        if runs and low <= runs[-1][1] + 1:
            runs[-1] = (runs[-1][0], max(high, runs[-1][1]))
        else:
            runs.append((low, high))
    return tuple(runs)
