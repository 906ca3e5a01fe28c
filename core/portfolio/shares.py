"""Each engine's share of the time, by what it has achieved in the later part of the time that it has had."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Collection
from typing import NamedTuple, TypeVar

from ..search import Engine, Search

_FIRST_LOOK = 150_000  # work, or microseconds, beside its set-up; before that, an engine has shown nothing
_SETUP = 0.5  # work for each literal
_LATELY = 3  # an engine is judged by what it has done since it had had this part of its time
_MOST = 4.0  # times its usual share
_CLOSING = 6  # times the part of its gap that a prover has lately closed
_NEAR = 0.1  # of the costs' span: a prover that is this near keeps its share, since its last step may be long
_OUTDONE = 3  # times the gap that the best lower bound leaves


class Entry(NamedTuple):
    name: str
    solve: Engine
    share: float = 1  # its usual one
    delay: int = 0  # it starts as if it had had this much work already
    least: float | None = None  # if given, its share follows its progress, and falls to this part at most
    needs_solution: bool = False
    size: int = 0  # literals that it has to load


class Account:
    """Whoever has `used` least goes next."""

    def __init__(self, entry: Entry, search: Search) -> None:
        self.entry, self._search = entry, search
        self.used: float = entry.delay
        self.spent = self._improved_at = 0.0
        self._first_look, self._start = _FIRST_LOOK + _SETUP * entry.size, search.lower
        self._times, self._bounds = [0.0], [search.lower]

    @property
    def is_ready(self) -> bool:
        return not self.entry.needs_solution or self._search.best is not None

    @property
    def lower(self) -> int:
        return self._bounds[-1]

    def spend(self, work: float, promise: float) -> None:
        self.spent += work
        self.used += work / (self.entry.share * promise * self._merit())

    def note(self, lower: int, has_improved: bool) -> None:
        """Its own bound, and whether it has found a better solution."""
        if has_improved:
            self._improved_at = self.spent
        if lower > self.lower:
            self._times.append(self.spent)
            self._bounds.append(lower)

    def _merit(self) -> float:
        if self.entry.least is None or self.spent < self._first_look:
            return 1
        if _LATELY * self._improved_at > self.spent:
            return _MOST
        fading = max(self._first_look, _LATELY * self._improved_at) / self.spent
        return min(_MOST, max(self.entry.least, fading if self._search.best else 1, self._as_prover()))

    def _as_prover(self) -> float:
        search, lower = self._search, self.lower
        gap = max(1, search.upper - lower)
        closed = lower - self._bounds[bisect(self._times, self.spent / _LATELY) - 1]
        merit = _CLOSING * (min(closed, gap) / gap)
        if gap > _OUTDONE * (search.upper - search.lower):
            return merit / _OUTDONE
        return max(merit, gap / max(1, search.upper - self._start) < _NEAR)


A = TypeVar("A", bound=Account)


def in_line(accounts: Collection[A]) -> list[A]:
    """Those that can go on, in their order. The others save up no time while they wait."""
    ready, waiting = [x for x in accounts if x.is_ready], [x for x in accounts if not x.is_ready]
    ready.sort(key=lambda account: account.used)
    for account in waiting if ready else ():
        account.used = max(account.used, ready[0].used)
    return ready
