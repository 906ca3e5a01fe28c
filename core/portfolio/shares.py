"""Each engine's share of the time, by what it has achieved in the later part of the time that it has had."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Collection
from typing import NamedTuple, TypeVar

from ..search import Engine, Search

_FIRST_LOOK = 150_000  # work, or microseconds; before that, an engine has shown nothing
_SETUP = 0.5  # work for each literal
_LATELY = 3  # an engine is judged by what it has done since it had had this part of its time
_MOST = 4.0  # times its usual share
_RAMP = 400_000  # work for each further share of one that improves: early gains are cheap, and quick proofs go first
_CLOSING = 6  # times the part of its gap that a prover has lately closed
_NEAR = 0.1  # of the costs' span: a prover that is this near keeps its share, since its last step may be long
_FEW = 2  # units of cost: as many cores, however long each takes, end the search
_OUTDONE = 3  # times the gap that the best lower bound leaves
_FAR_BEHIND = 0.1  # of its gap, that the best bound leaves: cores then keep at most as much of their share


class Entry(NamedTuple):
    name: str
    solve: Engine
    share: float = 1  # its usual one
    delay: int = 0  # it starts as if it had had this much work already
    patience: int | None = None  # if given, its share follows its progress once it has had this much work
    needs_solution: bool = False
    finds_cores: bool = False
    size: int = 0  # literals that it has to load
    least: float = 0.03  # of its share, so that it can still come back once it has faded


class Account:
    """Whoever has `used` least goes next."""

    def __init__(self, entry: Entry, search: Search) -> None:
        self.entry, self._search = entry, search
        self.used: float = entry.delay
        self.spent = self._improved_at = 0.0
        self._first_look, self._start = (entry.patience or 0) + _SETUP * entry.size, search.lower
        self._times, self._bounds = [0.0], [search.lower]

    @property
    def is_ready(self) -> bool:
        return not self.entry.needs_solution or self._search.best is not None

    @property
    def lower(self) -> int:
        return self._bounds[-1]

    def spend(self, work: float, promise: float) -> None:
        """An engine that asks for more than its share knows of progress that its bounds do not show."""
        self.spent += work
        merit = promise * max(self._merit(), promise > 1)
        self.used += work / (self.entry.share * merit)

    def note(self, lower: int, has_improved: bool) -> None:
        """Its own bound, and whether it has found a better solution."""
        if has_improved:
            self._improved_at = self.spent
        if lower > self.lower:
            self._times.append(self.spent)
            self._bounds.append(lower)

    def _merit(self) -> float:
        if self.entry.patience is None or self.spent < min(self._first_look, _FIRST_LOOK):
            return 1
        if _LATELY * self._improved_at > self.spent:
            return min(_MOST, self.spent / _RAMP + 0.5)
        fading = (max(self._first_look, _LATELY * self._improved_at) / self.spent) ** 2
        least = min(self.entry.least, _FAR_BEHIND) if self._is_far_behind() else self.entry.least
        return min(_MOST, max(least, min(1, fading) if self._search.best else 1, self._as_prover()))

    def _is_far_behind(self) -> bool:
        upper, best = self._search.upper, self._search.lower
        return self.entry.finds_cores and upper - best < _FAR_BEHIND * (upper - self.lower)

    def _as_prover(self) -> float:
        search, lower = self._search, self.lower
        gap = max(1, search.upper - lower)
        closed = lower - self._bounds[bisect(self._times, self.spent / _LATELY) - 1]
        merit = _CLOSING * (min(closed, gap) / gap)
        if gap > _OUTDONE * (search.upper - search.lower):
            return merit / _OUTDONE
        is_near = gap / max(1, search.upper - self._start) < _NEAR or (gap <= _FEW and self.entry.finds_cores)
        return max(merit, is_near)


A = TypeVar("A", bound=Account)


def in_line(accounts: Collection[A]) -> list[A]:
    """Those that can go on, in their order. The others save up no time while they wait."""
    ready, waiting = [x for x in accounts if x.is_ready], [x for x in accounts if not x.is_ready]
    ready.sort(key=lambda account: account.used)
    for account in waiting if ready else ():
        account.used = max(account.used, ready[0].used)
    return ready
