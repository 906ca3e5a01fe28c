"""Routes as the local search takes them: which variables follow from the order of the stops, and how.

The nodes are the stops, and then the anchors. A route runs from one anchor to another, and together they are a tour.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple

NO_STEP = -(2**60)  # Along such an arc, the head's time does not depend on the tail's.


class LegPrices(NamedTuple):
    """An empty route pays none of them."""

    between: array[int]  # by tail and then head, of the stops
    firsts: Sequence[int]
    lasts: Sequence[int]


class Clock(NamedTuple):
    """A node's time is its earliest, or a step after the time of the node before it, if that is later."""

    variables: list[int]  # by node; -1 where the time is a constant
    earliest: list[int]
    steps: array[int]  # by tail and then head
    counted: frozenset[int]  # The stops of other routes have their earliest.
    is_carried: bool = True  # If not, the step is the time itself.


class Routes(NamedTuple):
    stops: int
    ends: list[tuple[int, int]]  # the anchors of each route
    successors: list[int]  # by node: its variable, or -1 if its successor is fixed
    labels: list[int]  # by node: the value that makes it a successor
    owners: list[int]  # by stop: the variable that has its route's number; empty if all stops are on the tour
    clocks: list[Clock]

    def variables(self) -> set[int]:
        return {*self.successors, *self.owners, *(x for clock in self.clocks for x in clock.variables)} - {-1}
