"""WPM3 (Ansótegui, Didier and Gabàs 2015).

It keeps soft constraints "at most k of these clauses break", where k is known to be the least possible.
A core merges its constraints into one, whose k is then found by solving just those clauses. The models
met on the way are solutions, which makes it an incomplete solver too.
"""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import NamedTuple

from ...encoding.lowering.totalizer import Sum, counter, joined
from ...formula import flat
from ...formula.clauses import is_true
from ...runtime.parameters import Parameters
from ...search import Search
from . import cliques
from .minimise import minimise
from .sat_based import Relaxation
from .strata import next_stratum


class _AtMost(NamedTuple):
    members: Counter[int]  # cost literals, which may repeat
    total: Sum  # its floor is k

    def broken(self, model: bytes) -> int:
        return sum(times for literal, times in self.members.items() if is_true(model, literal))


def solve(search: Search) -> None:
    _Wpm3(search).run()


class _Wpm3:
    def __init__(self, search: Search) -> None:
        self.search, self.switches = search, search.switches
        self.relaxation = Relaxation(search)
        self.oracle, self.lower = self.relaxation.oracle, self.relaxation.offset
        self.weights = dict(self.relaxation.costs)  # by the literal that is true if a constraint breaks
        self.soft = {literal: _AtMost(Counter([literal]), counter([literal])) for literal in self.weights}
        self.assumed: dict[int, None] = {}
        self.level = 0

    def run(self) -> None:
        self.relaxation.solve([])
        if self.switches.at_most_ones:
            self.merge_at_most_ones()
        self.level = next_stratum(self.weights.values(), None) if self.switches.stratify else 0
        while True:
            self.search.raise_lower(self.lower)
            self.relaxation.harden(self.weights, self.lower)
            heavy = [literal for literal, weight in self.weights.items() if weight >= self.level]
            self.assumed = dict.fromkeys(
                -literal for literal in sorted(heavy, key=lambda x: -self.weights[x])
            )
            for _ in range(1 + len(heavy) // Parameters.wpm3_soft_per_core):
                if self.relaxation.solve(self.assumed):
                    self.level = next_stratum(self.weights.values(), self.level)
                    break
                self.merge(self.core(), 1, self.switches.cover)

    def core(self) -> list[int]:
        core = sorted(self.relaxation.core(), key=lambda x: -self.weights[-x])
        if self.switches.minimise:
            core = minimise(self.oracle, core, Parameters.wpm3_core_work)
        if not core:
            self.search.exhausted()
        return sorted((-literal for literal in core), key=abs)

    def merge_at_most_ones(self) -> None:
        """Not in the paper: of clauses that exclude each other, all but one are known to break."""
        left = {-literal: weight for literal, weight in self.weights.items()}
        graph, failed = cliques.conflicts(self.oracle, list(left))
        for clique in chain(([x] for x in failed), cliques.cliques(graph, left, self.switches.exact_cliques)):
            least = self.merge([-literal for literal in clique], max(1, len(clique) - 1), covers=False)
            for literal in clique:
                left[literal] -= least
                if not left[literal]:
                    del left[literal]

    def merge(self, literals: list[int], more: int, covers: bool) -> int:
        """Replace constraints by one that allows at least `more` broken clauses beyond theirs. Gives its weight."""
        parts, least = [self.soft[x] for x in literals], min(self.weights[x] for x in literals)
        members: Counter[int] = Counter()
        for literal, part in zip(literals, parts):
            members.update(part.members)
            self.reweigh(literal, -least)
        shaped = self.switches.core_shaped
        total = (
            joined([part.total for part in parts]) if shaped else counter(sorted(members.elements(), key=abs))
        )
        merged, k = _AtMost(members, total.twin()), sum(part.total.floor for part in parts) + more
        self.lower += least * more
        self.search.raise_lower(self.lower)
        merged.total.floor = self.optimise(merged, k) if covers else k
        self.lower += least * (merged.total.floor - k)
        self.search.raise_lower(self.lower)
        if merged.total.floor < total.totals[-1]:
            literal = merged.total.at_least(self.oracle, merged.total.floor + 1)
            self.soft[literal] = merged
            self.reweigh(literal, least)
        return least

    def reweigh(self, literal: int, change: int) -> None:
        if weight := self.weights.pop(literal, 0) + change:
            self.weights[literal] = weight
        if weight and weight >= self.level:
            self.assumed[-literal] = None
        else:
            self.assumed.pop(-literal, None)

    def optimise(self, constraint: _AtMost, least: int) -> int:
        """Cover optimisation: how few of the constraint's clauses can break, searched from above."""
        best = self.relaxation.best
        k = constraint.broken(best) if best else constraint.total.totals[-1]
        while k > least and (model := self.relaxation.solve([-constraint.total.at_least(self.oracle, k)])):
            k = constraint.broken(self.relaxation.tightened(model))
        if self.switches.phase_saving and (best := self.relaxation.best) and constraint.broken(best) == k:
            self.oracle.prefer(flat.literals_of(best[: self.relaxation.wcnf.variables + 1]))
        return max(k, least)
