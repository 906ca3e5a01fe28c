"""`in`, which over tuples is the table constraint."""

from __future__ import annotations

from array import array
from functools import lru_cache
from itertools import count
from typing import Any

from ....core.constraints.table import Column
from ....core.constraints.table import Table as KeptTable
from ....core.formula.constraints import Constraint
from ....core.formula.invariants import LARGEST, TooLargeError
from ....core.runtime.deadline import watched
from ....core.runtime.errors import Error
from ....core.runtime.parameters import Parameters
from ...data.amounts import Amount
from ..meaning.arithmetic import divided
from ..meaning.building import conjunction, disjunction, has_value, minus, negation
from ..meaning.comparison import at_least, equal, in_each_case
from ..meaning.compounds import Encoder, Global, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import in_whole_numbers, with_one_term
from ..meaning.nodes import Node, Variable
from ..meaning.values import Truth, Varying, as_sequence, is_constant, is_sequence, is_symbolic, to_loop_over


class Table(Global):
    """(items, constant rows of as many values)"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return value_of(self.parts[0]) in self.parts[1]

    def equivalent(self) -> Truth:
        items = tuple(map(with_one_term, self.parts[0]))
        return negation(conjunction([negation(conjunction(map(equal, items, row))) for row in self.parts[1]]))

    def kept(self, encoder: Encoder) -> Constraint:
        """A column with many whole numbers stays a number, since a literal for each would take long to make."""
        items = list(map(with_one_term, self.parts[0]))
        values, cells = _numbered(self.parts[1], tuple(map(_is_whole, items)), Parameters.most_listed_cells)
        columns: list[Column] = [
            encoder.exact(item)
            if own is None
            else [encoder.exact_literal(equal(item, x)) for x in watched(own)]
            for item, own in zip(items, values)
        ]
        return KeptTable(tuple(columns), cells)

    def distance(self, translator: Translator) -> None:
        if len(self.parts[0]) * len(self.parts[1]) > Parameters.most_translated_cells:
            raise TooLargeError


@lru_cache(8)  # Many constraints may share one large table.
def _numbered(
    rows: Any, are_whole: tuple[bool, ...], most_listed: int
) -> tuple[list[list[Any] | None], array[int]]:
    """The different values of each column, and each cell's position among those. A number has None, and its cells."""
    columns = list(zip(*watched(rows)))
    values: list[list[Any] | None] = []
    cells = array("q", [0]) * sum(map(len, columns))
    for at, (is_whole, column) in enumerate(zip(are_whole, columns)):
        own = dict(zip(dict.fromkeys(column), count()))
        is_number = (
            is_whole and len(own) > most_listed and all(type(x) is int and abs(x) < LARGEST for x in own)
        )
        cells[at :: len(columns)] = array("q", map(int if is_number else own.__getitem__, column))
        values.append(None if is_number else list(own))
    return values, cells


def _is_whole(item: Any) -> bool:
    return isinstance(item, Node) and not is_symbolic(item) and in_whole_numbers([item])[0] == 1


def membership(value: Any, collection: Any) -> Truth:
    if type(value) is Variable and type(collection) is tuple and set(map(type, collection)) <= {int, str}:
        return disjunction([has_value(value, option) for option in collection])
    if isinstance(collection, Varying):
        return collection.holds(value)
    if is_symbolic(collection):
        return in_each_case(collection, lambda case: membership(value, case))
    if isinstance(collection, range) and collection and isinstance(value, Node) and not is_symbolic(value):
        low, high = sorted((collection[0], collection[-1]))
        on_a_step = equal(divided(minus(value, low), collection.step, wants_remainder=True), 0)
        return conjunction((at_least(value, low), at_least(high, value), on_a_step))
    if isinstance(collection, range) and type(value) is Amount:
        value = value.number
    if isinstance(collection, range) and isinstance(value, int):
        return value in collection
    options = to_loop_over(collection)
    if options and isinstance(options[0], Varying) and not is_sequence(value):
        raise Error("these are several sequences: to ask if any holds it, write any(s in r for r in ...)")
    if isinstance(value, Node) and not is_symbolic(value) and any(type(x) is range for x in options):
        raise Error("a range is a list already: write it without brackets, and join several with '+'")
    if is_constant(value) and value in options:
        return True
    if isinstance(value, int | str) and not any(isinstance(option, Node) for option in options):
        return False
    if is_sequence(value) and not is_constant(value) and all(map(is_constant, options)):
        items = tuple(as_sequence(value))
        rows = tuple(
            tuple(as_sequence(row)) for row in options if is_sequence(row) and len(row) == len(items)
        )
        return bool(rows) and Table(items, rows)
    value = with_one_term(value)
    return disjunction([equal(value, option) for option in options])
