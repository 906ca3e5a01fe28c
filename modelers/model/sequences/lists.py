"""The lists that depend on a sequence: itself, its legs, and comprehensions over either."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import Any

from ....core.formula.invariants import LARGEST
from ....core.runtime.caching import cached_property
from ....core.runtime.errors import Error
from ...data.records import Record
from ..meaning.building import as_condition, conjunction, disjunction, negation
from ..meaning.comparison import at_least, equal
from ..meaning.evaluation import Evaluation
from ..meaning.linear import unscaled
from ..meaning.selection import select
from ..meaning.values import (
    Several,
    Truth,
    Varying,
    as_sequence,
    described,
    is_constant,
    is_sequence,
    not_constant,
)
from .family import Family
from .leg_sum import LegSum, LegTable, leg_conditions, shared_table

Member = tuple[Truth, Any]  # when an item is in a list, and the item
# It gives a value for each item, or for each pair of a tail and a head. A flag lets it pass over the diagonal.
Tabulator = Callable[..., list[Any]]


class Listed(Varying):
    __slots__ = ()

    def members(self) -> list[Member]:
        """All that it can hold, in no order."""
        raise NotImplementedError

    def addends(self) -> list[Member]:
        """These have the sum of the members, and may be fewer."""
        return self.members()

    def counted(self) -> list[Member]:
        """The same, for members that have to be conditions."""
        return [(conjunction(member), 1) for member in self.members()]

    def some(self, truth: bool) -> Truth:
        """That a member has this truth."""
        cases = ((is_there, value if truth else negation(value)) for is_there, value in self.members())
        return disjunction(list(map(conjunction, cases)))

    def holds(self, value: Any) -> Truth:
        return disjunction([conjunction((is_there, equal(value, x))) for is_there, x in self.members()])

    @property
    def kind(self) -> object:
        """Loops over lists of one kind can share their entries."""
        raise not_constant(
            "a loop takes a sequence or its legs, but no list that is made from them: join the two loops",
            self,
        )


class SequenceVariable(Listed):
    """(the successor of its start, family, its number there, its indices)"""

    __slots__ = ()

    @property
    def family(self) -> Family:
        family: Family = self.parts[1]
        return family

    @property
    def number(self) -> int:
        return int(self.parts[2])

    @property
    def name(self) -> str:
        return self.family.names[self.number]

    def evaluate(self, value_of: Evaluation) -> tuple[Any, ...]:
        return tuple(self.family.items[node] for node in self.family.order(self.number, value_of))

    def members(self) -> list[Member]:
        return list(zip(self.presences(), self.family.items))

    def presences(self) -> list[Truth]:
        family, number = self.family, self.number
        return [family.holds(number, node) for node in range(len(family.items))]

    def holds(self, value: Any) -> Truth:
        family = self.parts[1]
        if type(value) is not int and not is_constant(value):
            return super().holds(value)
        node = family.nodes.get(value)
        return node is not None and family.holds(self.parts[2], node)

    def item_at(self, index: Any) -> Any:
        family = self.family
        if is_constant(index) and not (isinstance(index, int) and index >= 0):
            raise Error(f"a sequence takes a position from 0 as its index, not {described(index)}").about(
                index
            )
        if index == 0:
            places = [family.arc(family.start(self.number), node) for node in range(len(family.items))]
        else:
            places = [
                conjunction((x, equal(at, index))) for x, at in zip(self.presences(), family.positions())
            ]
        return select(list(zip(places, family.items)), is_exhaustive=False)

    def equals(self, other: Any) -> Truth:
        if not is_constant(other) or not is_sequence(other):
            return super().equals(other)
        family, items = self.family, as_sequence(other)
        if len(set(items)) < len(items) or not family.allowed[self.number].issuperset(items):
            return False
        order = [family.nodes[item] for item in items]
        return conjunction([family.arc(*link) for link in family.links(self.number, order)])

    def mapped(self, entries: Entries, tabulate: Tabulator) -> Varying:
        return Along(self, entries)

    def tabulated(self, tabulate: Tabulator) -> Entries:
        return Entries(self.family, tabulate(self.family.items, None))

    @property
    def kind(self) -> object:
        return self.family, SequenceVariable


class Legs(Listed):
    """(sequence, its first and its last place or neither)"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> tuple[Any, ...]:
        sequence, ends = self.parts
        items = value_of(sequence)
        return tuple(pairwise([*ends[:1], *items, *ends[1:]])) if items else ()

    def members(self) -> list[Member]:
        sequence, ends = self.parts
        items, size = sequence.family.items, len(sequence.family.items)
        return [
            (is_taken, (items[tail] if tail < size else ends[0], items[head] if head < size else ends[1]))
            for tail, head, is_taken in leg_conditions(sequence.family, sequence.number, bool(ends))
        ]

    def tabulated(self, tabulate: Tabulator) -> Entries:
        family = self.parts[0].family
        return Entries(family, tabulate(family.items, family.items, True))

    def mapped(self, entries: Entries, tabulate: Tabulator) -> Varying:
        sequence, ends = self.parts
        family, nothing = sequence.family, [Several()] * len(sequence.family.items)
        firsts = tabulate(ends[:1], family.items) if ends else nothing
        lasts = tabulate(family.items, ends[1:]) if ends else nothing
        return AlongLegs(self, entries, Entries(family, firsts), Entries(family, lasts))

    @property
    def kind(self) -> object:
        return self.parts[0].family, Legs


class Entries:
    """What a comprehension gives for each item, or for each leg. The sequences of a family often share them."""

    def __init__(self, family: Family, values: list[Any]) -> None:
        self.family, self.values = family, values
        self._truths: dict[bool, Entries | None] = {}
        self._tables: dict[int, LegTable] = {}

    @cached_property
    def in_whole_numbers(self) -> tuple[int, array[int]] | None:
        """A scale, and the sum of each entry times it. None unless all are constant numbers that fit."""
        return whole_numbers(self.values)

    def having(self, truth: bool) -> Entries | None:
        """Whether each is a condition with this truth. None unless all are constant."""
        if truth not in self._truths:
            found = [x if type(x) is Several else as_condition(x) for x in self.values]
            is_plain = all(type(x) is bool or x == () for x in found)
            self._truths[truth] = Entries(self.family, [x is truth for x in found]) if is_plain else None
        return self._truths[truth]

    def table(self, scale: int) -> LegTable:
        assert self.in_whole_numbers
        if scale not in self._tables:
            self._tables[scale] = shared_table(self.family, rescaled(self.in_whole_numbers, scale))
        return self._tables[scale]


def whole_numbers(values: list[Any]) -> tuple[int, array[int]] | None:
    with suppress(TypeError, OverflowError):
        return 1, array("q", values)
    numbers = [x if type(x) is not Several else _sum_of(x) for x in values]
    if not {int, bool, Fraction}.issuperset(map(type, numbers)):
        return None
    scale = lcm(*{x.denominator for x in numbers})
    with suppress(OverflowError):
        return scale, array("q", [x.numerator * (scale // x.denominator) for x in numbers])
    return None


def _sum_of(values: Several) -> Any:
    return sum(values) if {int, bool, Fraction}.issuperset(map(type, values)) else None


def rescaled(numbers: tuple[int, array[int]], scale: int) -> array[int]:
    """Raises `OverflowError` if they no longer fit."""
    factor = scale // numbers[0]
    return numbers[1] if factor == 1 else array("q", [factor * x for x in numbers[1]])


def _spread(entry: Any) -> Iterator[Member]:
    for value in entry if type(entry) is Several else (entry,):
        yield from value.members() if isinstance(value, Along) else [(True, value)]


def _value(value: Any, value_of: Evaluation) -> Any:
    if isinstance(value, Record):
        return Record({key: _value(field, value_of) for key, field in value.items()})
    return tuple(_value(x, value_of) for x in as_sequence(value)) if is_sequence(value) else value_of(value)


def _evaluated(entry: Any, value_of: Evaluation) -> Iterator[Any]:
    for value in entry if type(entry) is Several else (entry,):
        yield from value_of(value) if isinstance(value, Along) else [_value(value, value_of)]


class Along(Listed):
    """(sequence, an entry for each item). It is one part of a `Joined`, and so never a value by itself."""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> tuple[Any, ...]:
        return tuple(value for entry in self._taken(value_of) for value in _evaluated(entry, value_of))

    def members(self) -> list[Member]:
        return [
            (is_taken if is_inside is True else conjunction((is_taken, is_inside)), value)
            for is_taken, entry in self._cases()
            if is_taken is not False
            for is_inside, value in (
                _spread(entry) if isinstance(entry, Several | Along) else [(True, entry)]
            )
        ]

    def addends(self) -> list[Member]:
        sequence, entries = self.parts
        if (whole := entries.in_whole_numbers) and whole[0] == 1:
            return list(zip(sequence.presences(), whole[1]))
        return self.members()

    def _taken(self, value_of: Evaluation) -> list[Any]:
        sequence, entries = self.parts
        return [entries.values[node] for node in sequence.family.order(sequence.number, value_of)]

    def _cases(self) -> Sequence[Member]:
        return list(zip(self.parts[0].presences(), self.parts[1].values))


class AlongLegs(Along):
    """(legs, the entries between items, those of first legs, those of last legs)"""

    __slots__ = ()

    def _entry(self, tail: int, head: int) -> Any:
        _, between, firsts, lasts = self.parts
        size = len(firsts.values)
        if tail < size and head < size:
            return between.values[tail * size + head]
        return firsts.values[head] if tail >= size else lasts.values[tail]

    def _taken(self, value_of: Evaluation) -> list[Any]:
        sequence = self.parts[0].parts[0]
        order = sequence.family.order(sequence.number, value_of)
        return [self._entry(*leg) for leg in sequence.family.links(sequence.number, order)] if order else []

    def _cases(self) -> Sequence[Member]:
        sequence, ends = self.parts[0].parts
        legs = leg_conditions(sequence.family, sequence.number, bool(ends))
        return [(is_taken, self._entry(tail, head)) for tail, head, is_taken in legs]

    def _summed(self, tables: Sequence[Entries | None]) -> Any:
        """None unless they are constant numbers."""
        wholes = [whole for entries in tables if entries and (whole := entries.in_whole_numbers)]
        if len(wholes) < len(tables) or not tables[0]:
            return None
        sequence, scale = self.parts[0].parts[0], lcm(*(own for own, _ in wholes))
        with suppress(OverflowError):
            ends = [rescaled(whole, scale) for whole in wholes[1:]]
            total = LegSum.of(sequence.family, sequence.number, tables[0].table(scale), *ends)
            return unscaled(total, scale) if total.magnitude < LARGEST else None
        return None

    def addends(self) -> list[Member]:
        return self.members() if (total := self._summed(self.parts[1:])) is None else [(True, total)]

    def counted(self) -> list[Member]:
        total = self._summed([entries.having(True) for entries in self.parts[1:]])
        return super().counted() if total is None else [(True, total)]

    def some(self, truth: bool) -> Truth:
        total = self._summed([entries.having(truth) for entries in self.parts[1:]])
        return super().some(truth) if total is None else at_least(total, 1)


def mapped_list(items: Any, tabulate: Tabulator) -> Joined:
    if not isinstance(items, SequenceVariable | Legs):
        raise Error(f"expected a sequence or its legs, not {described(items)}")
    return Joined(items.mapped(items.tabulated(tabulate), tabulate))


class Joined(Listed):
    """A comprehension over a sequence. Each part is one of its items, or an `Along` that stands for several."""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> tuple[Any, ...]:
        return tuple(_evaluated(Several(self.parts), value_of))

    def members(self) -> list[Member]:
        return list(_spread(Several(self.parts)))

    def addends(self) -> list[Member]:
        return [
            x for part in self.parts for x in (part.addends() if isinstance(part, Along) else [(True, part)])
        ]

    def counted(self) -> list[Member]:
        return [
            x
            for part in self.parts
            for x in (part.counted() if isinstance(part, Along) else [(as_condition(part), 1)])
        ]

    def some(self, truth: bool) -> Truth:
        return disjunction(
            [
                part.some(truth) if isinstance(part, Along) else part if truth else negation(part)
                for part in self.parts
            ]
        )
