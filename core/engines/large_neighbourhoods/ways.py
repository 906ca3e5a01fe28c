"""Ways of searching a neighbourhood. Each has a size that follows how often it is solved, and work by what it gains."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Generic, TypeVar

from ..bandit import Bandit

T = TypeVar("T")
_WIDER, _NARROWER = 1.1, 0.8  # in balance when seven in ten neighbourhoods are solved
_HASTE = 4  # steps by which one grows that was easy


class Ways(Generic[T]):
    def __init__(
        self, ways: Sequence[T], rng: Random, first_share: float = 0.1, least_share: float = 0
    ) -> None:
        self._ways, self._rng, self._least_share = ways, rng, least_share
        self._bandit, self._shares = Bandit(len(ways)), [first_share] * len(ways)
        self._last = 0

    def choose(self) -> tuple[T, float]:
        """With the share of the variables to set free."""
        (self._last,) = self._rng.choices(range(len(self._ways)), self._bandit.odds())
        return self._ways[self._last], self._shares[self._last]

    def record(self, is_solved: bool, has_gained: bool, work: int, was_easy: bool = False) -> None:
        """Of the last choice."""
        pace = _NARROWER if not is_solved else _WIDER**_HASTE if was_easy else _WIDER
        self._shares[self._last] = min(1.0, max(self._least_share, pace * self._shares[self._last]))
        self._bandit.record(self._last, has_gained, work)
