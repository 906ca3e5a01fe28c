"""Shares effort among ways of searching, by what each has lately gained for its work."""

from __future__ import annotations

from ..runtime.parameters import Parameters


class Bandit:
    def __init__(self, ways: int) -> None:
        self._gains, self._work, self._tries = [0.0] * ways, [1.0] * ways, [1.0] * ways

    def record(self, way: int, gain: float, work: float, tries: float = 1) -> None:
        if tries:
            self._gains[way] = Parameters.bandit_memory * self._gains[way] + gain
            self._work[way] = Parameters.bandit_memory * self._work[way] + work
            self._tries[way] = Parameters.bandit_memory * self._tries[way] + tries

    def odds(self) -> list[float]:
        """Of being tried next, such that the shares of the work follow the yields."""
        yields = [gain / work for gain, work in zip(self._gains, self._work)]
        floor = Parameters.bandit_floor * sum(yields) / len(yields) or 1.0
        return [(own + floor) * tries / work for own, tries, work in zip(yields, self._tries, self._work)]
