"""Branching on the columns that switch a capacity on, before any other.

HiGHS takes no priorities, and among thousands of assignments it is slow to find the few columns that matter.
So those are settled here on the relaxation, least bound first, and HiGHS gets what each choice of them leaves.
"""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count

from ...search import Search
from .highs_run import HighsRun, whole_bound
from .linear_program import LinearProgram
from .relaxation import Fractions, Relaxation

_MOST_SWITCHES = 200  # with more, HiGHS's cuts and strong branching do better than our plain choice
_PROMISING = 0.7  # of the gap; a choice that could close as much is tried at once, out of its turn
_WORTH_ROUNDING = 0.02  # of the cost; a smaller gain, plain branching finds sooner
_WHOLE = 1e-6
_FIRST_REPORTS = 250  # that HiGHS gets for one choice; one that needs more comes back with four times as many


def suits(program: LinearProgram) -> bool:
    """Where only the switches cost anything, most choices tie, and HiGHS knows more about symmetry."""
    priced = sum(map(bool, program.costs))
    return 0 < len(program.switches) <= _MOST_SWITCHES and priced > 2 * len(program.switches)


class SwitchesFirst:
    def __init__(self, search: Search, program: LinearProgram) -> None:
        self.search, self.program, self.highs = search, program, HighsRun(search, program)
        self.switches, self.relaxation = sorted(program.switches), Relaxation(search, program)
        self._order, self._best_choice = count(), float("inf")
        self._open: list[tuple[float, int, dict[int, int], int]] = []  # bound, order, held columns, reports
        self._resting: list[tuple[float, int, dict[int, int], int]] = []  # choices that HiGHS has not settled

    def run(self) -> None:
        """Returns if HiGHS fails on a relaxation."""
        self._add(
            sum(min(0, cost * upper) for cost, upper in zip(self.program.costs, self.program.uppers)), {}
        )
        while self._open or self._resting:
            least = min(nodes[0][0] for nodes in (self._open, self._resting) if nodes)
            self.search.raise_lower(whole_bound(self.program, least))
            if not self._open or self._is_cut_off(self._open[0][0]):
                self._open, self._resting = self._resting, []
            bound, _, held, reports = heappop(self._open)
            if reports:
                self._settle(bound, held, reports)
            elif not self._dive(held):
                return
        self.search.exhausted()

    def _is_cut_off(self, bound: float) -> bool:
        return bound == float("inf") or whole_bound(self.program, bound) >= self.search.upper

    def _add(self, bound: float, held: dict[int, int], reports: int = 0) -> None:
        if not self._is_cut_off(bound):
            heappush(self._open, (bound, -next(self._order), held, reports))

    def _dive(self, held: dict[int, int]) -> bool:
        """Always to the side with more capacity, so that it ends in a choice that has solutions."""
        while True:
            self.relaxation.hold(self.switches, held)
            if (found := self.relaxation.solve()) is None or self._is_cut_off(found.bound):
                return found is not None
            self.search.stats["ilp_nodes"] += 1
            doubt = {x: min(found.values[x], 1 - found.values[x]) for x in self.switches if x not in held}
            if max(doubt.values(), default=0) <= _WHOLE:
                self._set_apart(found, held, list(doubt))
                return True
            switch = max(doubt, key=lambda x: doubt[x] * abs(self.program.costs[x]))
            paid = int(self.program.costs[switch] > 0)
            self._add(found.bound, held | {switch: 1 - paid})
            held = held | {switch: paid}

    def _set_apart(self, found: Fractions, held: dict[int, int], free: list[int]) -> None:
        """This whole choice, from all that first differ from it in one switch."""
        for switch in sorted(free, key=lambda x: -abs(found.reduced_costs[x])):
            value = round(found.values[switch])
            rise = max(0.0, found.reduced_costs[switch] * (1 - 2 * value))
            self._add(found.bound + rise, held | {switch: 1 - value})
            held = held | {switch: value}
        room = self.search.upper - whole_bound(self.program, found.bound)
        if found.bound < self._best_choice and room > _PROMISING * (self.search.upper - self.search.lower):
            self._best_choice = found.bound
            self.highs.set_rounding(room > _WORTH_ROUNDING * abs(found.bound))
            self._settle(found.bound, held, _FIRST_REPORTS)
            self.highs.set_rounding(False)
        else:
            self._add(found.bound, held, _FIRST_REPORTS)

    def _settle(self, bound: float, held: dict[int, int], reports: int) -> None:
        if not self._is_cut_off(bound) and not self.highs.run_within(held, reports):
            heappush(self._resting, (bound, -next(self._order), held, 4 * reports))
