"""The limit on a model's ground size, and how a model past it is known before it is built."""

from __future__ import annotations

from typing import Any

from ...core.deadline import checkpoint
from ...core.errors import Error
from ...core.switches import Switches

_CHECK_EVERY = 2000
_SAMPLE = 50_000  # units that a loop must have spent,
_SAMPLE_ROUNDS = 4  # over this many rounds, before its end is projected
_MARGIN = 2  # for loops whose rounds shrink, as those over pairs do


class Loop:
    __slots__ = ("done", "rounds", "spent_before")

    def __init__(self, rounds: int, spent_before: int) -> None:
        self.rounds, self.done, self.spent_before = rounds, 0, spent_before


class Budget:
    def __init__(self, switches: Switches) -> None:
        self.switches = switches
        self.spent = 0
        self.loops: list[Loop] = []  # those that are running
        self._next_check = 0
        self._sizes: dict[int, tuple[Any, int]] = {}  # by identity, with the value to keep that unique

    def spend(self, units: int) -> None:
        self.spent += units
        if self.spent >= self._next_check:
            self._next_check = self.spent + _CHECK_EVERY
            checkpoint()
            self.expect(0)
            for loop in self.loops:
                used = self.spent - loop.spent_before
                if used >= _SAMPLE and loop.done >= _SAMPLE_ROUNDS:
                    self.expect(used * (loop.rounds - loop.done) // loop.done // _MARGIN)

    def admit(self, value: Any) -> Any:
        """A list that holds another many times over is cheap to make, but not to compare or to print."""
        if isinstance(value, tuple | dict):
            self.expect(self._unfolded_size(value) - self.spent)
        return value

    def _unfolded_size(self, value: Any) -> int:
        if id(value) not in self._sizes:
            items = value.values() if isinstance(value, dict) else value
            inner = sum([self._unfolded_size(item) for item in items if isinstance(item, tuple | dict)])
            self._sizes[id(value)] = (value, len(value) + inner)
        return self._sizes[id(value)][1]

    def expect(self, units: int) -> None:
        if self.spent + units > self.switches.max_ground_size:
            raise Error(
                f"this makes the model too large: its size is {self.switches.refusal('max_ground_size')}"
            )
