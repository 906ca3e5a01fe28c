"""`in`, which over tuples is the table constraint."""

from __future__ import annotations

from functools import cache
from typing import Any

from ....core.constraints.inequality import Linear
from ....core.constraints.table import Table as KeptTable
from ....core.formula.constraints import Affine, Constraint
from ....core.runtime.deadline import watched
from ....core.runtime.errors import Error
from ...data.amounts import Amount
from ..meaning.arithmetic import divided
from ..meaning.building import conjunction, disjunction, has_value, minus, negation
from ..meaning.comparison import at_least, equal, in_each_case
from ..meaning.compounds import Encoder, Global
from ..meaning.evaluation import Evaluation
from ..meaning.linear import with_one_term
from ..meaning.nodes import Node, Variable
from ..meaning.values import Truth, as_sequence, is_constant, is_sequence, is_symbolic, to_loop_over


class Table(Global):
    """(items, constant rows of as many values)"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return value_of(self.parts[0]) in self.parts[1]

    def equivalent(self) -> Truth:
        items = tuple(map(with_one_term, self.parts[0]))
        return negation(conjunction([negation(conjunction(map(equal, items, row))) for row in self.parts[1]]))

    def kept(self, encoder: Encoder) -> Constraint:
        items, false = list(map(with_one_term, self.parts[0])), encoder.literal(False)

        @cache
        def literal(column: int, value: Any) -> int:
            return encoder.exact_literal(equal(items[column], value))

        cells = (tuple(literal(*cell) for cell in enumerate(row)) for row in watched(self.parts[1]))
        possible = tuple(dict.fromkeys(row for row in cells if false not in row))
        return KeptTable(possible) if possible else Linear(Affine(constant=-1))


def membership(value: Any, collection: Any) -> Truth:
    if type(value) is Variable and type(collection) is tuple and set(map(type, collection)) <= {int, str}:
        return disjunction([has_value(value, option) for option in collection])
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
