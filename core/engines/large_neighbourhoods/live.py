"""Large neighbourhoods of a model's best solution, on a kernel and a HiGHS that stay loaded.

Each pair of a solver and a kind of neighbourhood has its own size, which follows how often it is solved in time.
Each solver's share of the work follows what it has gained.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import product
from math import inf
from random import Random
from time import sleep

from ...encoding.integers.lowered_size import is_schedule
from ...formula.group_formula import circuits_in, size_of
from ...runtime.errors import KernelError
from ...search import Search
from ...value_search import ValueSearch
from ..bandit import Bandit
from ..core_guided.core_boosted import loaded_descent
from ..ilp import LARGEST_FORMULA
from ..ilp.highs_run import HighsRun, is_usable
from ..ilp.integer_program import integer_program
from .slices import kinds_of

Solver = Callable[[Mapping[int, int]], bool]  # holds some variables to values; whether it settled the rest
_CONFLICTS = 1000  # for one neighbourhood on the kernel
_REPORTS = 30  # and by HiGHS: its root, and a few dives
_HIGHS_SECONDS = 0.4  # for a root that does not report; not with one job, whose runs repeat
_FIRST_SHARE = 0.1  # of the variables that are set free
_WIDER, _NARROWER = 1.15, 0.75  # in balance when two in three neighbourhoods are solved
_WAITING_WORK = 100_000  # enough to hand the turn to another engine
_MOST_BOUND_LITERALS = 20_000  # that the kernel gets for holding integers, before it is loaded afresh
_LEAST_PROMISE, _MOST_PROMISE, _FADING = 0.3, 4.0, 0.95


def solve(outer: ValueSearch) -> None:
    while outer.best is None:
        outer.tick(_WAITING_WORK)
        sleep(0.001)
    if outer.source.invariants and outer.source.invariants.domains:
        with suppress(KernelError):
            outer.on_formula(lambda search: _Neighbourhoods(outer, search).run(), solver="lns")


class _Neighbourhoods:
    def __init__(self, outer: ValueSearch, search: Search) -> None:
        assert outer.source.invariants
        self.outer, self.search, self.rng = outer, search, Random(f"lns {search.options.seed}")
        solvers = [_OnKernel(search).solve, *_by_highs(search)]
        self.ways = list(product(solvers, kinds_of(outer.source.invariants, self.rng)))
        self.work, outer_tick = 0, search.on_tick

        def tick(work: int) -> None:
            self.work += work
            outer_tick(work)

        search.on_tick = tick

    def run(self) -> None:
        outer, search = self.outer, self.search
        bandit, shares = Bandit(len(self.ways)), [_FIRST_SHARE] * len(self.ways)
        while True:
            (way,) = self.rng.choices(range(len(shares)), bandit.odds())
            (solver, kind), values, work, best = self.ways[way], outer.values or [], self.work, search.best
            free = set(kind(values, shares[way]))
            search.tick(len(values))
            is_solved = solver({at: value for at, value in enumerate(values) if at not in free})
            shares[way] = min(1.0, shares[way] * (_WIDER if is_solved else _NARROWER))
            has_gained = search.best is not best
            bandit.record(way, has_gained, self.work - work)
            outer.promise = _MOST_PROMISE if has_gained else max(_LEAST_PROMISE, _FADING * outer.promise)
            search.stats["neighbourhoods"] += 1


class _OnKernel:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._may_fall = is_schedule(
            search.formula
        )  # what a window gains, all later tasks must be free to take
        self._load()

    def solve(self, held: Mapping[int, int]) -> bool:
        if self._oracle.variables > self._most_variables:
            self._load()
        oracle, assumptions = self._oracle, []
        for variable, value in held.items():
            if isinstance(place := self._search.places[variable], int):
                assumptions += oracle.held(place, value, self._may_fall)
            elif literal := place.get(value):
                assumptions.append(oracle.image[literal] if literal > 0 else -oracle.image[-literal])
        return self._descent.run_under(assumptions, _CONFLICTS)

    def _load(self) -> None:
        self._descent = loaded_descent(self._search)
        self._oracle = self._descent.oracle
        self._most_variables = self._oracle.variables + _MOST_BOUND_LITERALS


def _by_highs(search: Search) -> list[Solver]:
    formula = search.formula
    if size_of(formula) > LARGEST_FORMULA or circuits_in(formula):
        return []
    if (program := integer_program(formula)) is None or not program.costs or not is_usable(program):
        return []
    highs, seconds = HighsRun(search, program), _HIGHS_SECONDS if search.options.jobs > 1 else inf
    return [lambda held: highs.run_within(highs.columns_of(held), _REPORTS, seconds)]
