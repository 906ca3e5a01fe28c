"""Each worker's share of the time, by what it has achieved in the later part of the time that it has had."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Collection
from typing import TypeVar

from ..runtime.parameters import Parameters
from ..search import Search
from .workers import Rank


class Account:
    """Whoever has `used` least goes next."""

    def __init__(self, rank: Rank, search: Search, needs_solution: bool, finds_cores: bool) -> None:
        self._rank, self._search, self._needs_solution, self._finds_cores = (
            rank,
            search,
            needs_solution,
            finds_cores,
        )
        self.used: float = rank.delay
        self.spent = self._improved_at = 0.0
        self._first_look = (rank.patience or 0) + Parameters.share_setup * search.source.size
        self._times, self._bounds, self._start = [0.0], [search.source.least_cost], search.lower

    @property
    def is_ready(self) -> bool:
        return not self._needs_solution or self._search.solution is not None

    def spend(self, work: float, promise: float) -> None:
        """A worker that asks for more than its share knows of progress that its bounds do not show."""
        self.spent += work
        warmth = min(1, Parameters.share_when_cold + self.spent / (self._rank.warm_up or 1))
        self.used += work / (self._rank.share * warmth * promise * max(self._merit(), promise > 1))

    def note(self, lower: int, has_improved: bool) -> None:
        """Its own bound, and whether it has found a better solution."""
        if has_improved:
            self._improved_at = self.spent
        if lower > self._bounds[-1]:
            self._times.append(self.spent)
            self._bounds.append(lower)

    def _merit(self) -> float:
        if self._rank.patience is None or self.spent < min(self._first_look, Parameters.share_first_look):
            return 1
        if (lately := Parameters.share_lately * self._improved_at) > self.spent:
            return min(Parameters.share_most, self.spent / Parameters.share_ramp + 0.5)
        fading = min(1, (max(self._first_look, lately) / self.spent) ** 2) if self._search.solution else 1
        return min(Parameters.share_most, max(self._least(), fading, self._as_prover()))

    def _least(self) -> float:
        """Cores give way to a bound that is far nearer than their own."""
        upper, best, far = self._search.upper, self._search.lower, Parameters.share_far_behind
        is_far_behind = self._finds_cores and (upper - best) / max(1, upper - self._bounds[-1]) < far
        return min(self._rank.least, far) if is_far_behind else self._rank.least

    def _as_prover(self) -> float:
        search, lower = self._search, self._bounds[-1]
        gap = max(1, search.upper - lower)
        closed = lower - self._bounds[bisect(self._times, self.spent / Parameters.share_lately) - 1]
        merit = Parameters.share_closing * (min(closed, gap) / gap)
        if gap > Parameters.share_outdone * (search.upper - search.lower):
            return merit / Parameters.share_outdone
        is_near = gap / max(gap, search.upper - self._start) < Parameters.share_near
        return max(merit, is_near or (gap <= Parameters.share_few_units and self._finds_cores))


A = TypeVar("A", bound=Account)


def in_line(accounts: Collection[A], slots: int) -> list[A]:
    """Those whose turn it is. One that waits for a solution, or that cannot use its whole share, saves up little."""
    ready = sorted((x for x in accounts if x.is_ready), key=lambda account: account.used)
    for account in accounts if ready else ():
        last = ready[min(slots, len(ready)) - 1].used
        account.used = max(
            account.used, last - Parameters.share_savings if account.is_ready else ready[0].used
        )
    return ready[:slots]
