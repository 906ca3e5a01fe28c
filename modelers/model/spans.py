"""The values that a condition on one variable leaves it, as runs. A symbol counts as its position."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import chain

from ...core.formula.group_formula import count_of
from ...core.formula.invariants import FAR, Spans, TooLargeError
from .meaning.nodes import And, Condition, Flag, Is, Not, Or, Reaches, Variable

_MOST_RUNS = 100_000  # of a range with a step, where each value is one


def spans_of(variable: Flag | Variable) -> Spans:
    values = variable.values
    if isinstance(variable, Flag) or not variable.is_numeric:
        return ((0, len(values) - 1),)
    if isinstance(values, range) and values.step == 1:
        return ((values[0], values[-1]),)
    if count_of(values) > _MOST_RUNS:
        raise TooLargeError
    return _merged((value, value) for value in values)


def number_for(variable: Flag | Variable, value: object) -> int:
    if isinstance(variable, Variable) and not variable.is_numeric:
        return variable.positions[value]
    assert isinstance(value, int)
    return int(value)


def sole_variable(condition: Condition) -> Flag | Variable | None:
    """If all that it does is to compare one variable with constants."""
    kind, found = type(condition), None
    if kind is Is or kind is Reaches:
        return variable if type(variable := condition.parts[0]) is Variable else None
    if isinstance(condition, Flag):
        return condition
    for part in condition.parts if kind is Not or kind is And or kind is Or else ():
        if (own := sole_variable(part)) is None or (found is not None and own is not found):
            return None
        found = own
    return found


def spans_where(condition: Condition, truth: bool) -> Spans:
    """Of a condition that has a sole variable."""
    if type(condition) is Not:
        return spans_where(condition.parts[0], not truth)
    if type(condition) is Flag:
        return ((int(truth), int(truth)),)
    if type(condition) in (Is, Reaches):
        value = number_for(*condition.parts)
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
