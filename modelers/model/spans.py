"""The values that a condition on one variable leaves it, as runs. A symbol counts as its position."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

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


def restriction(condition: Condition, truth: bool) -> tuple[Flag | Variable, Spans] | None:
    """The variable, and where the condition has that truth. None if it is about anything else."""
    if type(condition) is Not:
        return restriction(condition.parts[0], not truth)
    if isinstance(condition, Flag):
        return condition, ((int(truth), int(truth)),)
    if type(condition) in (Is, Reaches) and type(variable := condition.parts[0]) is Variable:
        value = number_for(variable, condition.parts[1])
        spans = ((value, value if type(condition) is Is else FAR),)
        return variable, spans if truth else _complement(spans)
    if type(condition) not in (And, Or):
        return None
    found: list[tuple[Flag | Variable, Spans]] = []
    for part in condition.parts:
        if (own := restriction(part, truth)) is None or (found and own[0] is not found[0][0]):
            return None
        found.append(own)
    if (type(condition) is And) == truth:
        return found[0][0], reduce(intersection, (spans for _, spans in found))
    return found[0][0], _merged(span for _, spans in found for span in spans)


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
