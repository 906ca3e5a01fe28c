"""The sequences of one declaration, which share their items.

All of them are one tour. Its nodes are the items, and then a start for each sequence, which also ends the one before
it. Each node has a variable for its successor, and an item that is in no sequence is its own.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from ....core.runtime.deadline import checkpoint
from ....core.store.store import Modelled
from ..constraints.optional_circuit import OptionalCircuit
from ..meaning.building import conjunction, disjunction, equivalence, has_value, implication, negation, plus
from ..meaning.comparison import at_least, equal
from ..meaning.nodes import Variable
from ..meaning.values import Truth
from ..variables import Variables

Orders = Sequence[Sequence[int]]  # For each sequence, these are the nodes of its items.


class SequenceOf(Modelled):
    """The domain of a sequence."""

    def __init__(self, items: Sequence[Any]) -> None:
        self.items = items


class Clock(NamedTuple):
    """A whole number for each item: its earliest, or a step more than that of the item before it, if that is more."""

    counted: frozenset[int]  # An item outside these sequences has its earliest.
    earliest: list[int]
    firsts: list[int]  # the step to each item from a start, which is at 0
    steps: array[int] | None  # by tail and then head; None if all are 1

    def step(self, tail: int, head: int) -> int:
        size = len(self.earliest)
        return (
            self.firsts[head] if tail >= size else 1 if self.steps is None else self.steps[tail * size + head]
        )

    def latest(self) -> int:
        """No item's number is greater."""
        size, steps = len(self.earliest), self.steps
        longest = [1 if steps is None else max(steps[at * size : (at + 1) * size]) for at in range(size)]
        return max([0, *self.earliest, *self.firsts]) + sum(max(step, 0) for step in longest)

    def times(self, orders: Orders) -> list[int]:
        times = self.earliest[:]
        for order in map(orders.__getitem__, self.counted):
            time = 0
            for tail, head in pairwise([len(times), *order]):
                time = times[head] = max(times[head], time + self.step(tail, head))
        return times


class Family:
    def __init__(
        self, variables: Variables, name: str, names: Sequence[str], choices: Sequence[Sequence[Any]]
    ) -> None:
        """`names` are those of the sequences, and `choices` has the items that each may hold."""
        self._registry, self.name, self.names = variables, name, list(names)
        different = {id(own): own for own in choices}
        self.items = list(dict.fromkeys(item for own in different.values() for item in own))
        self.nodes = {item: node for node, item in enumerate(self.items)}
        allowed = {key: frozenset(own) for key, own in different.items()}
        self.allowed = [allowed[id(own)] for own in choices]
        self.ends: dict[int, tuple[Any, Any]] = {}  # that `legs` has given each sequence, for a picture
        self.tables: list[Any] = []  # of the sums over its legs, each kept once
        self.clocks: list[tuple[Clock, list[Variable]]] = []
        self.scales: list[int] = []  # by which each clock's numbers were made whole
        self.slots: dict[Variable, int] = {}
        nodes, owners = range(len(self.items) + len(names)), range(len(names) + 1)
        self.successors = self._hidden("next", [nodes] * len(nodes))
        self.owners = self._hidden(
            "owner",
            [
                owners if len(allowed) == 1 else [at for at in owners if self._may_hold(at, item)]
                for item in self.items
            ],
        )

    @property
    def nobody(self) -> int:
        """The owner of an item that is in no sequence."""
        return len(self.names)

    def _may_hold(self, owner: int, item: Any) -> bool:
        return owner == self.nobody or item in self.allowed[owner]

    def _hidden(self, kind: str, domains: Sequence[Sequence[int]]) -> list[Variable]:
        made = []
        for node, domain in enumerate(domains):
            values = domain if isinstance(domain, range) else tuple(domain)
            variable = self._registry.add(f"{self.name}.{kind}[{node}]", values)
            assert isinstance(variable, Variable)
            self.slots[variable] = len(self._registry) - 1
            made.append(variable)
        return made

    def start(self, sequence: int) -> int:
        return len(self.items) + sequence % len(self.names)

    def arc(self, tail: int, head: int) -> Truth:
        return has_value(self.successors[tail], head)

    def holds(self, sequence: int, node: int) -> Truth:
        return has_value(self.owners[node], sequence)

    def links(self, sequence: int, order: Sequence[int]) -> Iterator[tuple[int, int]]:
        return pairwise([self.start(sequence), *order, self.start(sequence + 1)])

    def times_by(self, clock: Clock, scale: int = 1) -> list[Variable]:
        """Its variables are made when it is first asked for."""
        for known, variables in self.clocks:
            if known == clock:
                return variables
        latest = clock.latest()
        domains = [range(earliest, latest + 1) for earliest in clock.earliest]
        self.clocks.append((clock, self._hidden(f"time{len(self.clocks)}", domains)))
        self.scales.append(scale)
        return self.clocks[-1][1]

    def positions(self) -> list[Variable]:
        zeros = [0] * len(self.items)
        return self.times_by(Clock(frozenset(range(self.nobody)), zeros, zeros, None))

    # Values

    def order(self, sequence: int, value_of: Callable[[Variable], Any]) -> list[int]:
        """It ends even if the successors are no tour."""
        order, node = dict[int, None](), value_of(self.successors[self.start(sequence)])
        while node in range(len(self.items)) and node not in order:
            order[node], node = None, value_of(self.successors[node])
        return list(order)

    def values_under(self, orders: Orders) -> dict[str, int]:
        """Of all its variables. No item may be in two orders."""
        successors, owners = list(range(len(self.successors))), [self.nobody] * len(self.items)
        for sequence, order in enumerate(orders):
            for tail, head in self.links(sequence, order):
                successors[tail] = head
            for node in order:
                owners[node] = sequence
        times = [time for clock, _ in self.clocks for time in clock.times(orders)]
        names = map(self._registry.names.__getitem__, self.slots.values())
        return dict(zip(names, [*successors, *owners, *times]))

    # The formula

    @property
    def arcs(self) -> int:
        """Roughly how many conditions its definitions and its sums take."""
        return len(self.successors) ** 2 * (1 + len(self.clocks) + len(self.names))

    def definitions(self, known: set[tuple[str, int]]) -> Iterator[Truth]:
        """What ties its variables to each other, less the parts that are known. Those are brought up to date."""
        for part in range(-1, len(self.clocks)):
            if (self.name, part) not in known:
                known.add((self.name, part))
                yield from self._tour() if part < 0 else self._timing(*self.clocks[part])

    def _tour(self) -> Iterator[Truth]:
        items, sequences = range(len(self.items)), range(self.nobody)
        yield OptionalCircuit(*self.successors)
        for node in items:
            yield equivalence(self.arc(node, node), self.holds(self.nobody, node))
        for sequence in sequences:
            start, end = self.start(sequence), self.start(sequence + 1)
            yield disjunction(self.arc(start, head) for head in (*items, end))
            for node in items:
                yield implication(self.arc(start, node), self.holds(sequence, node))
                yield implication(self.arc(node, end), self.holds(sequence, node))
                yield implication(self.holds(sequence, node), negation(self.arc(start, end)))
        for tail, head in permutations(items if len(sequences) > 1 else (), 2):
            yield implication(self.arc(tail, head), equal(self.owners[tail], self.owners[head]))

    def _timing(self, clock: Clock, times: list[Variable]) -> Iterator[Truth]:
        for head, time in enumerate(times):
            checkpoint()
            waits = at_least(clock.earliest[head], time)
            is_counted = disjunction(self.holds(sequence, head) for sequence in clock.counted)
            yield disjunction((is_counted, waits))
            for tail in (tail for tail in range(len(self.successors)) if tail != head):
                arrival = plus(times[tail] if tail < len(times) else 0, clock.step(tail, head))
                is_taken = conjunction(
                    (self.arc(tail, head), len(clock.counted) == self.nobody or is_counted)
                )
                yield implication(is_taken, at_least(time, arrival))
                yield implication(is_taken, disjunction((waits, at_least(arrival, time))))
