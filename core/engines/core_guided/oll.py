"""OLL, in the form of EvalMaxSAT (Avellaneda 2020), with stratification and hardening for weights.

Each core moves its least weight into the lower bound, and leaves behind a new soft literal: "at most
one of this core breaks". When that one turns up in a core, "at most two" follows, and so on.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from copy import copy
from math import isqrt

from ...encoding.lowering.totalizer import Sum, counter
from ...formula.clauses import is_true
from ...oracles.oracle import Oracle
from ...search import Search
from . import cliques
from .minimise import minimise
from .strata import next_stratum

_PATIENCE = 10_000  # conflicts in one call, after which delayed sums are added and new bounds are used
_EXHAUST_CONFLICTS = 100  # a bound that takes more is left to the main search
_LARGEST_MINIMISED = 1000  # literals; a call for each of more takes longer than the small core saves
_EXTRA_WORK = 600_000  # for minimising and exhausting, beyond their share
_EXTRA_SHARE = 10  # times the work of the main search
_CORES_BEFORE_WINDOWS = 30  # in a row, which shows that many more are to come
_SMALLEST_WINDOW = 300  # assumptions; passing fewer costs less than the call itself


class Oll:
    def __init__(self, search: Search, oracle: Oracle, costs: dict[int, int], offset: int) -> None:
        self.search = search
        self.oracle = oracle
        self.switches = search.switches
        self.lower = offset  # our own: hardening with another engine's bound would cut off optima
        self.weights = {-literal: weight for literal, weight in costs.items()}  # paid when the key is false
        self.level = 0  # the least weight that is assumed
        self.assumed: dict[int, None] = {}
        self.counts: dict[int, tuple[Sum, int]] = {}  # soft literal -> a sum, and the most that it allows
        self.delayed: list[tuple[Sum, int, int]] = []  # the same and a weight, not yet in the oracle
        self.given: list[int] = []  # assumed throughout
        self.keeps_oracle_general = False  # if so, nothing that depends on `given` or a bound is added to it
        self.is_fresh = True
        self.lift: Callable[[bytes], bytes] = lambda model: model  # to the variables of the search
        self._start, self._extra_work, self._allowance = oracle.work, 0, _EXTRA_WORK

    def branch(self, search: Search, given: Sequence[int]) -> Oll:
        """Go on from the cores found so far, under more assumptions, and leave this object as it is."""
        twin = copy(self)
        twin.search, twin.given = search, [*self.given, *given]
        twin.weights, twin.counts, twin.delayed = dict(self.weights), dict(self.counts), self.delayed[:]
        twin._start, twin._extra_work = self.oracle.work, 0
        twin._allowance = 0  # few cores are left to find, so their size matters less
        return twin

    def run(self) -> None:
        self.search.raise_lower(self.lower)
        if self.is_fresh and self.switches.at_most_ones:
            self._relax_at_most_ones()
        self.is_fresh = False
        self._assume_from(next_stratum(self.weights.values(), None, self.switches.stratify))
        while True:
            model = self.relax_until_satisfiable()
            if model is not None:
                self.search.offer(self.lift(model))
            elif self.search.best is None and self.oracle.solve(self.given, _EXHAUST_CONFLICTS):
                self.search.offer(self.lift(self.oracle.model()))
            if self.delayed:
                self._add_delayed()
            elif model is not None:
                broken = [weight for literal, weight in self.weights.items() if not is_true(model, literal)]
                self._assume_from(
                    next_stratum(self.weights.values(), max(broken) + 1, self.switches.stratify)
                )
            self._harden()

    def relax_until_satisfiable(self) -> bytes | None:
        """A model of all that is assumed, or None if the answer is slow to come."""
        streak = 0
        while (answer := self.ask(self.assumed)) is False:
            self.take_core(self.core())
            streak += 1
            if streak == _CORES_BEFORE_WINDOWS:
                self._relax_in_windows()
        return self.oracle.model() if answer else None

    def ask(self, assumptions: Collection[int]) -> bool | None:
        assumptions = [*self.given, *assumptions] if self.given else assumptions
        return self.oracle.solve(assumptions, _PATIENCE)

    def core(self) -> list[int]:
        """Heaviest first, since minimising drops the last literals first."""
        given = set(self.given)
        return sorted((x for x in self.oracle.core() if x not in given), key=lambda x: -self.weights[x])

    def take_core(self, core: list[int]) -> None:
        if self.switches.minimise and 1 < len(core) <= _LARGEST_MINIMISED:
            self.search.raise_lower(self.lower + self.weights[core[-1]])
            start = self.oracle.work
            core = minimise(self.oracle, core, self._spare_work(), self.given)
            self._extra_work += self.oracle.work - start
        self.relax(core)

    def relax(self, core: list[int]) -> None:
        if not core:
            self.search.exhausted()
        self.search.count_core(len(core))
        weight = self._charge(core)
        if len(core) > 1:
            self.delayed.append((counter([-literal for literal in core]), 1, weight))
        elif not self.given:
            self.oracle.add_clause([-core[0]])
        self.search.raise_lower(self.lower)
        if not self.switches.delay_sums:
            self._add_delayed()

    def _charge(self, literals: list[int], broken: int = 1) -> int:
        """Move the literals' least weight into the lower bound, for each that is known to break."""
        weight = min(map(self.weights.__getitem__, literals))
        self.lower += broken * weight
        for literal in literals:
            self.weights[literal] -= weight
            if self.weights[literal] < self.level or not self.weights[literal]:
                self.assumed.pop(literal, None)
            if not self.weights[literal]:
                del self.weights[literal]
            if literal in self.counts:
                total, most = self.counts[literal]
                self.delayed.append((total, most + 1, weight))
        return weight

    def _add_delayed(self) -> None:
        while self.delayed:
            total, most, weight = self.delayed[-1]
            if most < total.totals[-1]:
                literal = -total.at_least(self.oracle, most + 1)
                if literal not in self.weights and self._is_impossible(literal):
                    self.delayed[-1] = (total, most + 1, weight)
                    self.lower += weight
                    self.search.raise_lower(self.lower)
                    continue
                self.counts[literal] = (total, most)
                self._add_soft(literal, weight)
            self.delayed.pop()

    def _is_impossible(self, literal: int) -> bool:
        """Exhaustion: a new bound may be a core on its own."""
        if not self.switches.exhaust or self._spare_work() <= 0:
            return False
        start = self.oracle.work
        answer = self.oracle.solve([*self.given, literal], _EXHAUST_CONFLICTS)
        self._extra_work += self.oracle.work - start
        return answer is False

    def _add_soft(self, literal: int, weight: int) -> None:
        self.weights[literal] = self.weights.get(literal, 0) + weight
        if self.weights[literal] >= self.level:
            self.assumed[literal] = None

    def _spare_work(self) -> int:
        main_work = self.oracle.work - self._start - self._extra_work
        return self._allowance + _EXTRA_SHARE * main_work - self._extra_work

    def _assume_from(self, level: int) -> None:
        self.level = level
        heavy = [literal for literal, weight in self.weights.items() if weight >= level]
        self.assumed = dict.fromkeys(sorted(heavy, key=lambda literal: -self.weights[literal]))

    def _relax_in_windows(self) -> None:
        """Passing every assumption for each of many small cores would take quadratic time."""
        literals = list(self.assumed)
        size = max(_SMALLEST_WINDOW, 2 * isqrt(self.oracle.variables))
        for start in range(0, len(literals) if len(literals) > 3 * size else 0, size):
            window = literals[start : start + size]
            while self.ask(window := [x for x in window if x in self.assumed]) is False:
                self.take_core(self.core())

    def _harden(self) -> None:
        if not self.switches.harden or self.keeps_oracle_general:
            return
        gap = self.search.upper - self.lower
        for literal in [literal for literal, weight in self.weights.items() if weight >= gap]:
            self.oracle.add_clause([literal])
            del self.weights[literal]
            self.assumed.pop(literal, None)
            self.search.stats["hardened"] += 1

    def _relax_at_most_ones(self) -> None:
        """Of n soft literals that exclude each other, n - 1 break, and one soft clause stands for the rest."""
        graph, failed = cliques.conflicts(self.oracle, list(self.weights))
        for literal in failed:
            self._charge([literal])
        for clique in cliques.cliques(graph, self.weights, self.switches.exact_cliques):
            weight = self._charge(clique, len(clique) - 1)
            one_holds = self.oracle.new_variable()
            self.oracle.add_clause([*clique, -one_holds])
            self._add_soft(one_holds, weight)
            self.search.stats["at_most_ones"] += 1
        self.search.raise_lower(self.lower)
