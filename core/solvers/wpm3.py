"""WPM3 (Ansótegui, Didier and Gabàs 2015).

It keeps soft constraints "at most k of these clauses break", where k is known to be the least possible.
A core merges its constraints into one, whose k is then found by solving just those clauses. The models
met on the way are solutions, which makes it an incomplete solver too.
"""

from __future__ import annotations

from collections import Counter

from .. import flat
from ..clauses import is_true
from ..lowering.totalizer import Sum, counter, joined
from ..search import Search
from .minimise import minimise
from .sat_based import Relaxation, next_stratum

_MINIMISING_WORK = 30_000  # for each core


class _AtMost:
    def __init__(self, members: Counter[int], total: Sum, weight: int) -> None:
        self.members = members  # cost literals, which may repeat
        self.total = total  # its floor is k
        self.weight = weight

    def broken(self, model: bytes) -> int:
        return sum(times for literal, times in self.members.items() if is_true(model, literal))


def solve(search: Search) -> None:
    _Wpm3(search).run()


class _Wpm3:
    def __init__(self, search: Search) -> None:
        self.search, self.switches = search, search.switches
        self.relaxation = Relaxation(search)
        self.oracle, self.lower = self.relaxation.oracle, self.relaxation.offset
        self.soft = {  # by the literal that is true if the constraint breaks
            literal: _AtMost(Counter([literal]), counter([literal]), weight)
            for literal, weight in self.relaxation.costs.items()
        }

    def run(self) -> None:
        self.search.raise_lower(self.lower)
        self.relaxation.solve([])
        level = next_stratum(self.weights().values(), None) if self.switches.stratify else 0
        while True:
            weights = self.weights()
            self.relaxation.harden(weights, self.lower)
            self.soft = {literal: self.soft[literal] for literal in weights}
            assumed = sorted((x for x in weights if weights[x] >= level), key=lambda x: -weights[x])
            if self.relaxation.solve([-literal for literal in assumed]):
                level = next_stratum(weights.values(), level)
                continue
            core = sorted(self.relaxation.core(), key=lambda x: -weights[-x])
            if self.switches.minimise:
                core = minimise(self.oracle, core, _MINIMISING_WORK)
            if not core:
                self.search.exhausted()
            self.merge(sorted((-literal for literal in core), key=abs))

    def weights(self) -> dict[int, int]:
        return {literal: constraint.weight for literal, constraint in self.soft.items()}

    def merge(self, core: list[int]) -> None:
        parts = [self.soft[literal] for literal in core]
        least, known = min(part.weight for part in parts), sum(part.total.floor for part in parts)
        members: Counter[int] = Counter()
        for literal, part in zip(core, parts):
            members.update(part.members)
            part.weight -= least
            if not part.weight:
                del self.soft[literal]
        shaped = self.switches.core_shaped
        total = (
            joined([part.total for part in parts]) if shaped else counter(sorted(members.elements(), key=abs))
        )
        merged = _AtMost(members, total.twin(), least)
        self.lower += least
        self.search.raise_lower(self.lower)
        k = self.optimise(merged, known + 1) if self.switches.cover else known + 1
        merged.total.floor = k
        self.lower += least * (k - known - 1)
        self.search.raise_lower(self.lower)
        if k < total.totals[-1]:
            literal = merged.total.at_least(self.oracle, k + 1)
            merged.weight += self.soft[literal].weight if literal in self.soft else 0
            self.soft[literal] = merged

    def optimise(self, constraint: _AtMost, least: int) -> int:
        """Cover optimisation: how few of the constraint's clauses can break, searched from above."""
        best = self.relaxation.best
        k = constraint.broken(best) if best else constraint.total.totals[-1]
        while k > least and (model := self.relaxation.solve([-constraint.total.at_least(self.oracle, k)])):
            k = constraint.broken(self.relaxation.tightened(model))
        if self.switches.phase_saving and (best := self.relaxation.best) and constraint.broken(best) == k:
            self.oracle.prefer(flat.literals_of(best[: self.relaxation.wcnf.variables + 1]))
        return max(k, least)
