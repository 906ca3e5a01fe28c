"""A problem as functions of the user's variables, with no auxiliary decision (Michel and Van Hentenryck 2000).

Nodes are numbered so that each comes after its inputs, and the variables come first. A solution is their values.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from copy import copy
from itertools import compress, count
from operator import mul
from typing import NamedTuple

from .routes import LegPrices, Routes

Spans = tuple[tuple[int, int], ...]  # the least and the greatest of each run of values, rising
FAR = 2**61  # a bound that no total reaches
LARGEST = 2**59  # of any value or total, so that its distance to FAR fits a machine word

# The kinds of node; invariant_nodes.pxi has the same. A total is the sum of the inputs times their factors.
VARIABLE = 0
IS = 1  # 1 if its input, a variable, equals `low`
SUM = 2  # the total, plus `low`
WITHIN = 3  # 1 if the total is from `low` to `high`
EXCESS = 4  # how far the total is outside them
RULE = 5  # the same, and a solution has it at 0; it is the input of nothing
MAXIMUM = 6
PRODUCT = 7
QUOTIENT = 8  # rounded down; this and the next are 0 if the divisor is
REMAINDER = 9
LOOKUP = 10  # the entry of `tables` at the total plus `low`
ELEMENT = 11  # of the other inputs, the one that the first counts to, from 0
OFF_TOUR = 12  # how many places are not on a round trip from place 0; the inputs are their successors
OVERLOAD = 13  # the area above a capacity, the last input; the others are starts, lengths and needs
OFF_PART = 14  # how many places that are not their own successors are not on a round trip from the first such
LEGS = 15  # the prices of the legs of the route whose first anchor has this successor; the moves on routes keep it


class TooLargeError(Exception):
    """A number does not fit a machine word."""


class Grid(NamedTuple):
    """An array of variables, with the last index running fastest, and -1 where it has no cell."""

    shape: tuple[int, ...]
    cells: list[int]


class Invariants:
    def __init__(self, domains: Sequence[Spans]) -> None:
        self.domains = list(domains)  # less the values that a rule forbids by itself
        ends = {spans: (spans[0][0], spans[-1][1]) for spans in dict.fromkeys(domains)}
        magnitudes = {(low, high): max(-low, high, 1) for low, high in ends.values()}
        check_fits(max(magnitudes.values(), default=0))
        self.ranges = list(map(ends.__getitem__, domains))  # before any was taken out
        self.kinds = array("b", [VARIABLE]) * len(domains)
        self.magnitudes = array("q", map(magnitudes.__getitem__, self.ranges))
        self.lows = array("q", [0]) * len(domains)
        self.highs = self.lows[:]
        self.starts = array("i", [0]) * (len(domains) + 1)  # of each node's inputs and factors
        self.inputs, self.factors = array("i"), array("q")
        self.tables = array("q")
        self.prices = self.lows[:]  # what a node costs for each unit of its value
        self.offset = 0
        self.widest_cost = 0  # No cost is further than this from the offset.
        self.grids: list[Grid] = []
        self.different: list[list[int]] = []  # variables that a rule keeps all different
        self.routes: list[Routes] = []  # that the model declares
        self.legs: dict[int, LegPrices] = {}  # by node
        self.hinted: dict[int, int] = {}  # values to start from, by variable
        self._table_starts: dict[tuple[int, ...], int] = {}
        self._atoms: dict[tuple[int, int], int] = {}

    def add(
        self, kind: int, inputs: Sequence[int], factors: Sequence[int], low: int, high: int, magnitude: int
    ) -> int:
        """The caller sees to it that its numbers fit."""
        self.factors.extend(factors)
        self.inputs.extend(inputs)
        self.starts.append(len(self.inputs))
        self.kinds.append(kind)
        self.lows.append(low)
        self.highs.append(high)
        self.prices.append(0)
        self.magnitudes.append(magnitude or 1)
        return len(self.kinds) - 1

    def atom(self, variable: int, value: int) -> int:
        if (node := self._atoms.get((variable, value))) is None:
            node = self._atoms[variable, value] = self.add(IS, (variable,), (0,), value, value, 1)
        return node

    def add_total(self, kind: int, inputs: Sequence[int], factors: Sequence[int], low: int, high: int) -> int:
        reach = sum(map(mul, map(abs, factors), map(self.magnitudes.__getitem__, inputs)))
        reach += max(abs(low) if low != -FAR else 0, abs(high) if high != FAR else 0)
        check_fits(reach)
        return self.add(kind, inputs, factors, low, high, 1 if kind == WITHIN else reach)

    def add_function(self, kind: int, inputs: Sequence[int], magnitude: int) -> int:
        check_fits(magnitude)
        return self.add(kind, inputs, [0] * len(inputs), 0, 0, magnitude)

    def add_legs(self, successor: int, prices: LegPrices, magnitude: int) -> int:
        node = self.add_function(LEGS, [successor], magnitude)
        self.legs[node] = prices
        return node

    def table_start(self, table: Sequence[int]) -> int:
        """Equal tables share their entries."""
        start = self._table_starts.setdefault(tuple(table), len(self.tables))
        if start == len(self.tables):
            self.tables.extend(table)
        return start

    def add_price(self, node: int, price: int) -> None:
        check_fits(abs(total := self.prices[node] + price))
        self.prices[node] = total

    def inputs_of(self, node: int) -> Sequence[int]:
        return self.inputs[self.starts[node] : self.starts[node + 1]]

    def factors_of(self, node: int) -> Sequence[int]:
        return self.factors[self.starts[node] : self.starts[node + 1]]

    def terms_of(self, node: int) -> list[tuple[int, int]]:
        return list(zip(self.inputs_of(node), self.factors_of(node)))

    def nodes_of(self, kind: int) -> list[int]:
        return list(
            compress(count(), self.kinds.tobytes().translate(bytes(own == kind for own in range(256))))
        )

    def without(self, rules: Iterable[int]) -> Invariants:
        """A copy, for moves that keep these rules by themselves. Nothing listens to them there."""
        rest = copy(self)
        for name in ("kinds", "lows", "highs", "starts", "inputs", "factors", "prices", "magnitudes"):
            setattr(rest, name, getattr(self, name)[:])
        for rule in rules:
            rest.kinds[rule] = SUM
        return rest

    def finish(self) -> None:
        """After the last node. It frees the magnitudes, which only building needs."""
        self.widest_cost = sum(map(mul, map(abs, self.prices), self.magnitudes))
        check_fits(self.widest_cost)
        del self.magnitudes[:]


def check_fits(magnitude: int) -> None:
    if magnitude >= LARGEST:
        raise TooLargeError
