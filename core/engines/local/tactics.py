"""Runs of the weighting search. Each has one tactic, and lasts while it improves. Those that get furthest run most."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from ...formula.group_formula import HARD, GroupFormula, size_of
from ...runtime.parameters import Parameters
from ...search import Search
from .single_rules import in_single_rules
from .weighting import Weighting

_COST_AS_RULE = 0  # "cheaper than the best" is one more rule, as in SPB-MaxSAT; its weight grows by `setting`
_EACH_SOFT = 1  # each broken soft rule gets heavier, as in NuWLS, until they have gained `setting` on average
_EXCHANGE = 2  # for covers and packings, as in RWLS and NuMVC; a flip is not undone for `setting` flips


class Tactic(NamedTuple):
    kind: int
    hard_step: float
    setting: float
    tries_pairs: bool = False


# Each of these beat all the others on some kind of file. The first should find a solution soonest.
_WITH_HARD = (
    Tactic(_COST_AS_RULE, 1, 1.0007),
    Tactic(_EXCHANGE, 1, 3),
    Tactic(_COST_AS_RULE, 28, 1.001),
    Tactic(_COST_AS_RULE, 1, 1.0007, tries_pairs=True),
    Tactic(_COST_AS_RULE, 5, 1.001),
    Tactic(_EXCHANGE, 1, 10),
    Tactic(_EACH_SOFT, 3, 3),
)
_ALL_SOFT = (Tactic(_COST_AS_RULE, 1, 1.0007), Tactic(_EXCHANGE, 1, 3), Tactic(_EACH_SOFT, 1, 1))
_NO_SOLUTION = 2**62  # the cost that a run without one has reached
_COST_BITS = 60  # larger sums are rounded down; solutions are priced exactly


class Runs:
    def __init__(self, search: Search, source: GroupFormula) -> None:
        """`source` is the search's formula, or an encoding of it. Its rows fit machine words."""
        self._search, self._rng = search, Random(f"{search.options.seed} {search.stats['flips']}")
        self._size = size_of(source)
        self._own: bytes | None = None  # the last solution that it found or started from
        self.patience: float = Parameters.weighting_patience + self._size // 4
        formula = in_single_rules(source)
        shift = max(0, sum(formula.weights).bit_length() - _COST_BITS)
        costs = [weight >> shift for weight in formula.weights]
        self._walk = Weighting(formula, costs, self._rng.getrandbits(60))
        self.has_hard = bool(len(formula.hard)) or HARD in formula.rows.groups
        self._reached = dict.fromkeys(_WITH_HARD if self.has_hard else _ALL_SOFT, -1)  # in each last run

    def run(self, most_flips: int) -> None:
        while self.run_next(most_flips):
            pass

    def run_next(self, most_flips: int) -> bool:
        """False when the flips are used up, or nothing is broken."""
        goes_on = self._run_once(self._next_tactic(), most_flips)
        self.patience *= Parameters.weighting_patience_growth
        return goes_on

    def _next_tactic(self) -> Tactic:
        ranked = sorted(self._reached, key=self._reached.__getitem__)
        if self._reached[ranked[0]] < 0:
            return ranked[0]
        return self._rng.choices(ranked, [3.0**-rank for rank in range(len(ranked))])[0]

    def _run_once(self, tactic: Tactic, most_flips: int) -> bool:
        search, walk = self._search, self._walk
        is_new = search.best is not self._own and self._reached[tactic] >= 0
        start = search.best if is_new or _NO_SOLUTION in self._reached.values() else None
        self._own = search.best
        began = offered = counted = walk.work
        walk.start(start, *tactic)
        goes_on = True
        while goes_on and walk.work - walk.improved_at < self.patience + (walk.improved_at - began):
            flips = walk.flips
            goes_on = walk.run(Parameters.slice_work, most_flips)
            search.stats["flips"] += walk.flips - flips
            if (
                search.best is None
                or Parameters.weighting_literals_per_work * (walk.work - offered) > self._size
            ):
                self._offer()
                offered = walk.work
            search.tick(walk.work - counted)
            counted = walk.work
        self._reached[tactic] = walk.least_cost
        self._offer()
        return goes_on

    def _offer(self) -> None:
        search, upper = self._search, self._search.upper
        if (better := self._walk.improvement()) is not None and search.offer(better) < upper:
            self._own = search.best
