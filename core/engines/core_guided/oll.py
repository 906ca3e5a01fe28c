"""OLL, in the form of EvalMaxSAT (Avellaneda 2020), with stratification and hardening for weights.

Each core moves its least weight into the lower bound, and leaves behind a new soft literal: "at most
one of this core breaks". When that one turns up in a core, "at most two" follows, and so on.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from math import isqrt

from ...formula.clauses import is_true
from ...search import Search
from . import cliques
from .counts import Count, Totalizers
from .minimise import minimise
from .strata import next_stratum


class Oll:
    """A solution costs `lower`, and the weight of each soft literal for what it is broken by."""

    def __init__(self, search: Search, counting: Totalizers, costs: Mapping[int, int], offset: int) -> None:
        self.search, self.counting, self.oracle = search, counting, counting.oracle
        self.switches, self.parameters, self.ledger = search.switches, search.parameters, counting.ledger
        self.lower = offset  # our own: hardening with another engine's bound would cut off optima
        self.weights = {-literal: weight for literal, weight in costs.items()}  # paid when the key is false
        self.level = 0  # the least weight that is assumed
        self.assumed: dict[int, None] = {}
        self.floors: dict[
            int, tuple[Count, int]
        ] = {}  # by soft literal: a count, and the most that it allows
        self.delayed: list[tuple[Count, int, int]] = []  # the same and a weight, not yet in the oracle
        self.given: list[int] = []  # assumed throughout
        self.hardens = self.switches.harden  # If not, the oracle gets nothing that depends on a bound.
        self.seeks_at_most_ones = self.switches.at_most_ones and counting.refines
        self._start, self._extra_work, self._allowance = self.oracle.work, 0, self.parameters.oll_extra_work

    def branch(self, search: Search, given: Sequence[int]) -> Oll:
        """Go on from the cores found so far, under more assumptions, and leave this object as it is."""
        twin = copy(self)
        twin.search, twin.given, twin.hardens = search, [*self.given, *given], False
        twin.weights, twin.floors, twin.delayed = dict(self.weights), dict(self.floors), self.delayed[:]
        twin._start, twin._extra_work = self.oracle.work, 0
        twin._allowance = 0  # few cores are left to find, so their size matters less
        return twin

    def run(self) -> None:
        self.begin()
        while True:
            streak = 0
            while (answer := self.ask(self.assumed)) is False:
                self.take_core(self.core())
                if (streak := streak + 1) == self.parameters.oll_cores_before_windows:
                    self._relax_in_windows()
            if not answer and self.search.solution is None and self._solve([]):
                self.search.offer(self.oracle.solution())
            self.go_on(bool(answer))

    def begin(self) -> None:
        self.search.raise_lower(self.lower)
        if self.seeks_at_most_ones:
            self.seeks_at_most_ones = False
            self._relax_at_most_ones()
        self._assume_from(next_stratum(self.weights.values(), None, self.switches.stratify))

    def go_on(self, has_model: bool) -> None:
        """Once all that is assumed can hold, or the answer is slow to come."""
        if has_model:
            self.search.offer(self.oracle.solution())
        if self.delayed:
            self.add_delayed()
        elif has_model:
            model = self.oracle.model()
            heaviest = max(
                (w for literal, w in self.weights.items() if not is_true(model, literal)), default=0
            )
            self._assume_from(next_stratum(self.weights.values(), heaviest + 1, self.switches.stratify))
        self._harden()

    def ask(self, assumptions: Collection[int]) -> bool | None:
        assumptions = [*self.given, *assumptions] if self.given else assumptions
        return self.oracle.solve(assumptions, self.parameters.oll_patience)

    def core(self) -> list[int]:
        """Heaviest first, since minimising drops the last literals first."""
        given = set(self.given)
        return sorted((x for x in self.oracle.core() if x not in given), key=lambda x: -self.weights[x])

    def take_core(self, core: list[int]) -> None:
        if core and not self.counting.refines:
            self.relax(*self.counting.strengthened(core, self.weights))
            return
        if self.switches.minimise and 1 < len(core) <= self.parameters.oll_largest_minimised:
            if not self.ledger.is_written:  # A proof has this bound only once the core is relaxed.
                self.search.raise_lower(self.lower + self.weights[core[-1]])
            start = self.oracle.work
            core = minimise(
                self.oracle, core, min(self._spare_work(), self.parameters.oll_core_work), self.given
            )
            self._extra_work += self.oracle.work - start
        self.relax(core)

    def relax(self, core: list[int], broken: int = 1) -> None:
        if broken > len(core):
            self.ledger.refute()
            self.search.exhausted()
        self.search.count_core(len(core))
        weight = self._charge(core, broken)
        count = self.counting.count(core, broken, self.floors) if broken < len(core) else None
        self.ledger.core(core, broken, weight, count)
        if count:
            self.delayed.append((count, count.least + broken, weight))
        for literal in core if broken == len(core) and not self.given else ():
            self.oracle.add_clause([-literal])
        self.search.raise_lower(self.lower)
        if len(core) == 1 and self._is_wide(core[0]):
            self._add_last(None)  # A wide number would take a core for each unit.
        if not self.switches.delay_sums:
            self.add_delayed()

    def add_delayed(self) -> None:
        while self.delayed:
            is_exhausted = self.switches.exhaust and self.counting.refines and self._spare_work() > 0
            self._add_last(self.parameters.oll_exhaust_conflicts if is_exhausted else 0)

    def add_soft(self, count: Count, most: int, weight: int) -> None:
        if most < count.greatest:
            self.floors[literal := count.at_most(most)] = count, most
            self.ledger.credit(count, most, weight)
            self._add_weight(literal, weight)

    def _is_wide(self, literal: int) -> bool:
        return literal in self.floors and self.floors[literal][0].is_wide

    def _charge(self, literals: list[int], broken: int) -> int:
        """Move the literals' least weight into the lower bound, for each that is known to break."""
        weight = min(map(self.weights.__getitem__, literals))
        self.lower += broken * weight
        for literal in literals:
            self.weights[literal] -= weight
            if self.weights[literal] < self.level or not self.weights[literal]:
                self.assumed.pop(literal, None)
            if not self.weights[literal]:
                del self.weights[literal]
            if literal in self.floors and (len(literals) == 1 or not self._is_wide(literal)):
                count, most = self.floors[literal]
                self.delayed.append((count, most + 1, weight))
        return weight

    def _add_last(self, conflicts: int | None) -> None:
        """Exhaustion: its new bound may be a core on its own. A wide count is raised by steps that double."""
        (count, most, weight), step, start = self.delayed[-1], 1, self.oracle.work
        reached = count.greatest
        while conflicts != 0 and most < reached:
            guess = min(most + step - 1, (most + reached - 1) // 2) if count.is_wide else most
            if (literal := count.at_most(guess)) in self.weights:
                break
            if (answer := self._solve([literal], conflicts)) is False:
                self.lower += weight * (guess + 1 - most)
                self.ledger.credit(count, most, weight)
                self.ledger.core([literal], 1, weight, None)
                most, step = guess + 1, 2 * step
                self.delayed[-1] = count, most, weight
                if count.is_wide and not self.given:
                    self.oracle.add_clause([-literal])
                self.search.raise_lower(self.lower)
                continue
            if answer and count.is_wide:
                self.search.offer(self.oracle.solution())
            reached = guess if answer else most
        self._extra_work += self.oracle.work - start if conflicts else 0
        self.add_soft(*self.delayed.pop())

    def _solve(self, assumptions: list[int], conflicts: int | None = 100) -> bool | None:
        return self.oracle.solve([*self.given, *assumptions], conflicts)

    def _add_weight(self, literal: int, weight: int) -> None:
        self.weights[literal] = self.weights.get(literal, 0) + weight
        if self.weights[literal] >= self.level:
            self.assumed[literal] = None

    def _spare_work(self) -> int:
        main_work = self.oracle.work - self._start - self._extra_work
        return self._allowance + self.parameters.oll_extra_share * main_work - self._extra_work

    def _assume_from(self, level: int) -> None:
        self.level = level
        heavy = [literal for literal, weight in self.weights.items() if weight >= level]
        self.assumed = dict.fromkeys(sorted(heavy, key=lambda literal: -self.weights[literal]))

    def _relax_in_windows(self) -> None:
        """Passing every assumption for each of many small cores would take quadratic time."""
        literals = list(self.assumed)
        size = max(self.parameters.oll_smallest_window, 2 * isqrt(self.oracle.variables))
        for start in range(0, len(literals) if len(literals) > 3 * size else 0, size):
            window = literals[start : start + size]
            while self.ask(window := [x for x in window if x in self.assumed]) is False:
                self.take_core(self.core())

    def _harden(self) -> None:
        gap = self.search.upper - self.lower
        may_harden = self.hardens and (self.search.solution is not None or not self.ledger.is_written)
        if heavy := [x for x, weight in self.weights.items() if weight >= gap] if may_harden else []:
            self.ledger.harden(heavy)
        for literal in heavy:
            self.oracle.harden(literal)
            del self.weights[literal]
            self.assumed.pop(literal, None)
            self.search.stats["hardened"] += 1

    def _relax_at_most_ones(self) -> None:
        """Of n soft literals that exclude each other, n - 1 break, and one soft clause stands for the rest."""
        graph, failed = cliques.conflicts(self.oracle, [x for x in self.weights if not self._is_wide(x)])
        for literal in failed:
            self.ledger.core([literal], 1, self._charge([literal], 1), None)
        for clique in cliques.cliques(graph, self.weights, self.switches.exact_cliques):
            weight = self._charge(clique, len(clique) - 1)
            one_holds = self.oracle.new_variable()
            self.ledger.at_most_one(clique, one_holds, weight)
            self.oracle.add_clause([*clique, -one_holds])
            self._add_weight(one_holds, weight)
            self.search.stats["at_most_ones"] += 1
        self.search.raise_lower(self.lower)
