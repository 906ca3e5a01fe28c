"""Core-guided binary search with disjoint cores (Heras, Morgado and Marques-Silva 2011).

Each set of cores that overlap has its own bounds and its own guess.
"""

from __future__ import annotations

from ...encoding.lowering.limit import LimitedSum
from ...search import Search
from . import bounds
from .binary_search import Guesser


class Core:
    def __init__(self, total: LimitedSum, lower: int, upper: int) -> None:
        self.total = total
        self.lower, self.upper = lower, upper  # on what its clauses cost
        self.guess = lower


def solve(search: Search) -> None:
    Bcd(search).run()


class Bcd:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.relaxation, self._first_cores = bounds.start(search, by_default=True)
        self.unrelaxed = dict(self.relaxation.costs)
        self.cores: list[Core] = []

    def run(self) -> None:
        self._adopt(self._first_cores)
        relaxation, guesser = self.relaxation, Guesser(self.search.switches.biased)
        while True:
            lower = relaxation.offset + sum(core.lower for core in self.cores)
            self.search.raise_lower(lower)
            relaxation.harden(self.unrelaxed, lower)
            for core in self.cores:
                if core.upper < core.lower:  # hardening has cut off the model that it came from
                    core.upper = sum(core.total.costs.values())
                core.guess = guesser.between(core.lower, core.upper)
            limits = {core.total.at_most(core.guess): core for core in self.cores}
            model = relaxation.solve([*(-literal for literal in self.unrelaxed), *limits])
            guesser.record(model is not None)
            if model is not None:
                self.take_model(model)
                continue
            found = relaxation.core()
            parts, fresh = [limits[x] for x in found if x in limits], [-x for x in found if x not in limits]
            if len(parts) == 1 and not fresh:
                parts[0].lower = parts[0].guess + 1
            else:
                self._merge(parts, fresh, self.sure_increase(parts, fresh))

    def take_model(self, model: bytes) -> None:
        for core in self.cores:
            core.upper = self.relaxation.cost_of(model, core.total.costs)

    def sure_increase(self, parts: list[Core], fresh: list[int]) -> int:
        """Of the lower bound, when cores and unrelaxed clauses merge."""
        return 0

    def estimate(self, parts: list[Core], fresh: dict[int, int]) -> int:
        """The upper bound of a merged core."""
        return sum(part.upper for part in parts) + sum(fresh.values()) + 1

    def _merge(self, parts: list[Core], literals: list[int], increase: int) -> Core:
        fresh = {literal: self.unrelaxed.pop(literal) for literal in literals}
        total = LimitedSum(self.relaxation.oracle, fresh, [part.total for part in parts])
        merged = Core(total, sum(part.lower for part in parts) + increase, self.estimate(parts, fresh))
        for part in parts:
            self.cores.remove(part)
        self.cores.append(merged)
        return merged

    def _adopt(self, cores: bounds.Cores) -> None:
        home: dict[int, Core] = {}
        for literals, weight in cores:
            parts = list(dict.fromkeys(home[literal] for literal in literals if literal in home))
            merged = self._merge(parts, [literal for literal in literals if literal not in home], weight)
            home.update(dict.fromkeys(merged.total.costs, merged))
