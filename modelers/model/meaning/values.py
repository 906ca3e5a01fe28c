"""The values of a model besides nodes, numbers and strings. Lists and tuples are both Python tuples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from ....core.runtime.errors import Error
from ...data.amounts import Amount
from ...data.dates import Date
from ...data.records import Blank, Misfit, Record, Series, as_given
from ...data.times import Time
from ...decimals import decimal
from .arrays import Array
from .labels import LONGEST_LIST, label, written_out
from .nodes import Condition, Flag, Node, Variable

if TYPE_CHECKING:
    from .evaluation import Evaluation

Truth: TypeAlias = Condition | bool
NEEDS_SOLUTION = object()  # It is among the subjects of an error that a view would not have.
_NOUNS = {Date: "date", Time: "time", Amount: "amount"}


class Choice(Node):
    """(condition, value) pairs, of which exactly one holds, where the values are not all numbers."""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> Any:
        return next(value_of(value) for condition, value in self.parts if value_of(condition))


class Partial(Node):
    """(value, defined): the nearest comparison around it is false unless `defined` holds. It may be a sum of money."""

    __slots__ = ("currency",)

    def __init__(self, value: Any, defined: Truth, currency: str | None = None) -> None:
        super().__init__(value, defined)
        self.currency = currency

    def evaluate(self, value_of: Evaluation) -> Any:
        return value_of(self.parts[0]) if value_of(self.parts[1]) else None


class Several(tuple[Any, ...]):
    """What one item of a sequence gives to a comprehension, where that is not exactly one value."""

    __slots__ = ()


class Varying(Node):
    """A list whose length and order depend on variables. The kinds are in `sequences/lists.py`."""

    __slots__ = ()

    def holds(self, value: Any) -> Truth:
        raise NotImplementedError

    def item_at(self, index: Any) -> Any:
        raise not_constant(f"only a sequence itself takes an index, and not {described(self)}", self)

    def equals(self, other: Any) -> Truth:
        raise Error(
            f"a sequence can be compared with a constant list, but not {described(self)} with {described(other)}"
        )


_MAY_BE_PARTIAL = frozenset((Partial, tuple))


def unwrapped(value: Any, defined: list[Truth]) -> Any:
    """The value without its `Partial` wrappers, whose conditions are added to `defined`."""
    while type(value) is Partial:
        value, condition = value.parts
        defined.append(condition)
    return value


def total_part(value: Any, defined: list[Truth]) -> Any:
    """`unwrapped`, and so are all its items: for an operation that needs every one of them."""
    value = unwrapped(value, defined)
    if type(value) is tuple and not _MAY_BE_PARTIAL.isdisjoint(map(type, value)):
        return tuple([total_part(item, defined) for item in value])
    return value


def is_symbolic(value: Any) -> bool:
    return type(value) is Choice or (type(value) is Variable and not value.is_numeric)


def is_sequence(value: Any) -> bool:
    return isinstance(value, (tuple, range, Array, Series))


def is_constant(value: Any) -> bool:
    if isinstance(value, tuple | Record):
        return all(map(is_constant, value.values() if isinstance(value, Record) else value))
    return not isinstance(value, Node | Array)


def not_constant(message: str, value: Any) -> Error:
    """For where a constant is needed. The value may be one of the wrong kind, or may depend on variables."""
    return Error(message).about(value, *([] if is_constant(value) else [NEEDS_SOLUTION]))


def is_identical(a: Any, b: Any) -> bool:
    """Of two equal values: whether they also agree on true against 1, and on the order of a record's keys."""
    if a is b or type(a) is not type(b):
        return a is b
    if isinstance(a, Record):
        return is_identical(tuple(a.items()), tuple(b.items()))
    if isinstance(a, Choice | Partial):
        return is_identical(a.parts, b.parts)
    return all(map(is_identical, a, b)) if isinstance(a, tuple) else bool(a == b)


def as_sequence(value: Any) -> Sequence[Any]:
    if type(value) is tuple:
        return value
    if isinstance(value, Array):
        return value.members()
    if type(value) is Series:
        return value.members
    if isinstance(value, tuple | range):
        return written_out(value)
    if isinstance(value, Varying):
        raise not_constant(
            f"{described(value)} has no fixed length: loop over a sequence or its legs inside "
            "sum, count, all, any, min or max; Python has functions.each and functions.length for that",
            value,
        )
    if isinstance(value, Choice | Partial):
        raise not_constant(f"expected a constant list, not {described(value)}", value)
    advice = (
        f"; range({value}) has that many items" if type(value) is int and 0 < value < LONGEST_LIST else ""
    )
    raise Error(f"expected a list, not {described(value)}{advice}").about(value)


def as_items(values: Any) -> tuple[Any, ...]:
    """A list, with any list in it as a tuple."""
    return tuple(tuple(as_sequence(item)) if is_sequence(item) else item for item in as_sequence(values))


def to_loop_over(value: Any) -> Sequence[Any]:
    """A record gives its keys."""
    return tuple(value) if type(value) is Record else as_sequence(value)


def as_whole(value: Any, wanted: str = "a whole number") -> int:
    if isinstance(value, int):
        return int(value)
    if type(value) is Amount and isinstance(value.number, int):
        return value.number
    raise not_constant(f"expected {wanted} that is constant, not {described(value)}", value)


def spread(indices: Sequence[Any]) -> Iterator[Any]:
    for index in indices:
        if isinstance(index, tuple | range):
            yield from spread(as_sequence(index))
        else:
            yield index


def described(value: Any) -> str:
    if type(value) is Blank or (type(value) is Misfit and not value):
        return "an empty cell"
    if isinstance(value, str):
        return f'the {_NOUNS.get(type(value), "string")} "{value[:40]}"'
    if isinstance(value, int | Fraction):
        return label(value) if isinstance(value, bool) else f"the number {label(value)[:40]}"
    if value is None:
        return "an empty value"
    if isinstance(value, Array):
        return f"the array '{value.name}'"
    if isinstance(value, Node):
        if name := getattr(value, "name", ""):
            return f"the {'sequence' if isinstance(value, Varying) else 'variable'} '{name}'"
        if isinstance(value, Varying):
            return "a list that depends on a sequence"
        kind = (
            "condition"
            if isinstance(value, Condition)
            else "value"
            if isinstance(value, Choice)
            else "number"
        )
        return f"a {kind} that depends on variables"
    return "a record" if isinstance(value, Record) else "a list"


def _outward_cell(cell: Node, value_of: Evaluation) -> Any:
    return as_given(value_of(cell)) if type(cell) in (Flag, Variable) else outward(cell, value_of)


def outward(value: Any, value_of: Evaluation) -> Any:
    """A value under a solution, as Python users and JSON get it."""
    if isinstance(value, Node):
        value = value_of(value)
    if isinstance(value, Array):
        return {label(key): _outward_cell(cell, value_of) for key, cell in value.cells.items()}
    if isinstance(value, Record):
        return {label(key): outward(item, value_of) for key, item in value.items()}
    if isinstance(value, tuple | range):
        return [outward(item, value_of) for item in as_sequence(value)]
    if type(value) is Amount and not value.is_written:
        value = value.number
    return decimal(value) if isinstance(value, Fraction) else as_given(value)
