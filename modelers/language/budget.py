"""The limit on a model's ground size, and how a model past it is known before it is built."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...core.formula.group_formula import count_of
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..model.sequences.family import SequenceOf
from .plans import Meter

_CHECK_EVERY = 2000  # units between looks at the clock: a few milliseconds
_SAMPLE = 50_000  # units that a loop must have spent,
_SAMPLE_ROUNDS = 4  # over this many rounds, before its end is projected
_MARGIN = 2  # for loops whose rounds shrink, as those over pairs do
_COUNTED_VALUES = 32  # of a range that is a domain: a larger one can be encoded in binary
_MOST_UNITS = 2**60  # The meter counts in machine words, and no machine holds such a model.
_LARGE = 40_000  # units, from which a forecast is worth its time


def domain_units(values: Any) -> int:
    if isinstance(values, range):
        return min(count_of(values), _COUNTED_VALUES)
    if type(values) is SequenceOf:
        return len(values.items)
    return len(values) if isinstance(values, tuple) else 1


def _items_in(value: Any) -> int:
    if isinstance(value, dict):
        return _items_in((*value, *value.values()))
    if isinstance(value, tuple):
        checkpoint()
        return sum(map(_items_in, value))
    return count_of(value) if isinstance(value, range) else 1


class Budget(Meter):
    def __init__(self, switches: Switches) -> None:
        self.switches = switches
        self.once_large: Callable[[], None] | None = None
        self._sizes: dict[int, tuple[Any, tuple[int, int]]] = {}  # by identity, which the value keeps unique

    def spend(self, units: int) -> None:
        self.expect(units)
        self.spent += units
        if self.spent >= self.next_check:
            self.check()

    def check(self) -> None:
        self.next_check = self.spent + _CHECK_EVERY
        checkpoint()
        self.expect(0)
        if self.spent >= _LARGE and (forecast := self.once_large):
            self.once_large = None
            forecast()
        for rounds, done, spent_before in self.running():
            if (used := self.spent - spent_before) >= _SAMPLE and done >= _SAMPLE_ROUNDS:
                self.expect(used * (rounds - done) // done // _MARGIN)

    def expect_whole(self, *values: Any) -> None:
        """Before lists are compared, printed or made into names, with the ranges in them."""
        if self.folded > _LARGE:
            self.expect(sum(_items_in(value) for value in values if type(value) is not range) - self.spent)

    def admit(self, value: Any) -> Any:
        """A list that holds another many times over is cheap to make, but not to compare or to print."""
        if isinstance(value, tuple | dict):
            size, depth = self._unfolded(value)
            self.expect(size - self.spent)
            if depth > 2 * self.switches.max_depth + 1:  # the deepest expression, around the deepest data
                raise Error(f"the nesting of this list is {self.switches.refusal('max_depth')}")
        return value

    def _unfolded(self, value: Any) -> tuple[int, int]:
        """Its size and depth."""
        if id(value) not in self._sizes:
            items = value.values() if isinstance(value, dict) else value
            inner = [self._unfolded(item) for item in items if isinstance(item, tuple | dict)]
            size = len(value) + sum([size for size, _ in inner])
            self._sizes[id(value)] = (value, (size, 1 + max([depth for _, depth in inner], default=0)))
        return self._sizes[id(value)][1]

    def expect(self, units: int) -> None:
        if self.spent + units > min(self.switches.max_ground_size, _MOST_UNITS):
            raise Error(self.refusal())

    def refusal(self) -> str:
        return f"this makes the model too large: its size is {self.switches.refusal('max_ground_size')}"
