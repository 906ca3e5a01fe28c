"""Shares effort among ways of searching, by what each has lately gained for its work."""

from __future__ import annotations

from collections.abc import Mapping

from ..runtime.parameters import Parameters


class Bandit:
    def __init__(self, ways: int, fixed: Mapping[int, float] | None = None) -> None:
        """`fixed` has the weights of ways whose gains say little of their worth. The others together weigh 1."""
        self._fixed = fixed or {}
        self._gains, self._work, self._tries = [0.0] * ways, [1.0] * ways, [1.0] * ways

    def record(self, way: int, gain: float, work: float, tries: float = 1) -> None:
        if tries:
            self._gains[way] = Parameters.bandit_memory * self._gains[way] + gain
            self._work[way] = Parameters.bandit_memory * self._work[way] + work
            self._tries[way] = Parameters.bandit_memory * self._tries[way] + tries

    def odds(self) -> list[float]:
        """Of being tried next, such that the shares of the work follow the yields."""
        yields = [gain / work for gain, work in zip(self._gains, self._work)]
        judged = [own for way, own in enumerate(yields) if way not in self._fixed] or [0.0]
        floor = Parameters.bandit_floor * sum(judged) / len(judged) or 1.0
        total = sum(judged) + floor * len(judged)
        shares = [
            total * self._fixed[way] if way in self._fixed else x + floor for way, x in enumerate(yields)
        ]
        return [share * tries / work for share, tries, work in zip(shares, self._tries, self._work)]
