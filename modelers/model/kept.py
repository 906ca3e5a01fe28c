"""Globals and terms that the formula keeps whole. None where one has to be decomposed instead."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, Protocol

from ...core.formula import constraints as kinds
from ...core.formula.constraints import Affine, Constraint, opposite
from ...core.runtime.deadline import watched
from .constraints.circuit import Circuit
from .constraints.counting import AllDifferent, options_of
from .constraints.membership import Table
from .constraints.scheduling import Cumulative, NoOverlap
from .meaning.arithmetic import Maximum, Product
from .meaning.comparison import equal
from .meaning.linear import bounds, in_whole_numbers, with_one_term
from .meaning.nodes import Global, Node, Term, Truth, Variable
from .meaning.selection import Select
from .meaning.values import is_symbolic


class Encoder(Protocol):
    def at_most(self, number: Any) -> Affine: ...
    def at_least(self, number: Any) -> Affine: ...
    def exact(self, number: Any) -> Affine: ...
    def literal(self, condition: Truth, truth: bool = True) -> int: ...
    def exact_literal(self, condition: Truth) -> int: ...


def definition(term: Term, stand_in: Variable, above: bool, encoder: Encoder) -> Constraint | None:
    """What makes the stand-in at least, or at most, the term."""
    if isinstance(term, Product):
        return kinds.Product(encoder.exact(stand_in), *map(encoder.exact, term.parts))
    if isinstance(term, Maximum) and not above:
        return kinds.Maximum(encoder.exact(stand_in), tuple(map(encoder.at_most, term.parts)))
    if isinstance(term, Select):
        literals = [-encoder.literal(condition, False) for condition, _ in term.parts]
        if above:
            result, items = encoder.exact(stand_in), [encoder.at_least(value) for _, value in term.parts]
        else:
            result, *items = (opposite(encoder.at_most(x)) for x in (stand_in, *(x for _, x in term.parts)))
        return kinds.Element(result, tuple(zip(literals, items)))
    return None


def kept_global(rule: Global, encoder: Encoder) -> Constraint | None:
    match rule:
        case NoOverlap(parts=(starts, lengths)):
            return kinds.NoOverlap(_tasks(starts, lengths, [1] * len(starts), encoder))
        case Cumulative(parts=(starts, lengths, needs, capacity)):
            if not starts or any(bounds(need)[0] < 0 for need in needs):
                return None
            *needs, capacity = in_whole_numbers([*needs, capacity])[1]
            return kinds.Cumulative(_tasks(starts, lengths, needs, encoder), encoder.exact(capacity))
        case AllDifferent(parts=items):
            return _all_different(items, encoder)
        case Circuit(parts=successors):
            nodes, rows = range(len(successors)), watched(map(with_one_term, successors))
            return kinds.Circuit(
                tuple(tuple(encoder.exact_literal(equal(x, j)) for j in nodes) for x in rows)
            )
        case Table(parts=(items, rows)):
            return _table(list(map(with_one_term, items)), rows, encoder)
    return None


def _tasks(
    starts: Sequence[Any], lengths: Sequence[Any], needs: Sequence[Any], encoder: Encoder
) -> tuple[kinds.Task, ...]:
    times = in_whole_numbers([*starts, *lengths])[1]
    tasks = zip(times, times[len(starts) :], needs)
    return tuple(kinds.Task(*map(encoder.exact, task)) for task in watched(tasks))


def _all_different(items: Sequence[Any], encoder: Encoder) -> Constraint | None:
    options = options_of(items)
    if options is None:  # numbers with many values are different just as tasks of length 1 are apart
        if not all(isinstance(item, Node | int) and not is_symbolic(item) for item in items):
            return None
        ones = [1] * len(items)
        return kinds.NoOverlap(_tasks(in_whole_numbers(items)[1], ones, ones, encoder))
    numbers = {
        value: at for at, value in enumerate(dict.fromkeys(value for item in options for value, _ in item))
    }
    if len(numbers) < len(items):
        return None
    return kinds.AllDifferent(
        tuple(
            tuple((numbers[value], encoder.exact_literal(takes)) for value, takes in item) for item in options
        )
    )


def _table(items: Sequence[Any], rows: Sequence[tuple[Any, ...]], encoder: Encoder) -> Constraint | None:
    @cache
    def literal(column: int, value: Any) -> int:
        return encoder.exact_literal(equal(items[column], value))

    false = encoder.literal(False)
    cells = (tuple(literal(*cell) for cell in enumerate(row)) for row in watched(rows))
    possible = tuple(dict.fromkeys(row for row in cells if false not in row))
    return kinds.Table(possible) if possible else kinds.Linear(Affine(constant=-1))
