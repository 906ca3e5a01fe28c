"""What a search met on its way that is no solution."""

from __future__ import annotations

from typing import NamedTuple

_MOST_STATES, _MOST_CONFLICTS = 40, 20_000  # More would not change a share by much.


class Nearest(NamedTuple):
    broken: int  # as the annealing counts its rules
    values: bytes  # a machine word for each variable


class Sightings:
    def __init__(self) -> None:
        self.nearest: Nearest | None = None
        # These two are sampled for a profile. A conflict has Booleans by their numbers, and integers by ~theirs.
        self.states: list[bytes] = []
        self.conflicts: list[frozenset[int]] = []

    def __bool__(self) -> bool:
        return bool(self.nearest or self.states or self.conflicts)

    def merge(self, other: Sightings) -> None:
        self.nearest = min(filter(None, (self.nearest, other.nearest)), default=None)
        self.states += other.states
        self.conflicts += other.conflicts
        if len(self.states) > _MOST_STATES:
            del self.states[::2]
        if len(self.conflicts) > _MOST_CONFLICTS:
            del self.conflicts[::2]
