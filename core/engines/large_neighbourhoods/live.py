"""Large neighbourhoods of a model's best solution, on a kernel and a HiGHS that stay loaded."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import product
from math import inf
from random import Random

from ...constraints.circuit import circuits_in
from ...constraints.tasks import is_schedule
from ...formula.group_formula import size_of
from ...runtime.errors import KernelError
from ...search import Search
from ...value_search import ValueSearch
from ..core_guided.core_boosted import loaded_descent
from ..ilp import LARGEST_FORMULA
from ..ilp.highs_run import HighsRun, is_usable
from ..ilp.integer_program import integer_program
from .slices import kinds_of
from .ways import Ways

Solver = Callable[[Mapping[int, int]], bool]  # holds some variables to values; whether it settled the rest
_CONFLICTS = 1000  # for one neighbourhood on the kernel
_REPORTS = 30  # and by HiGHS: its root, and a few dives
_HIGHS_SECONDS = 0.4  # for a root that does not report; not with one job, whose runs repeat
_MOST_BOUND_LITERALS = 20_000  # that the kernel gets for holding integers, before it is loaded afresh


def solve(outer: ValueSearch) -> None:
    """From its best solution."""
    if outer.source.invariants and outer.source.invariants.domains:
        with suppress(KernelError):
            outer.on_formula(lambda search: _Neighbourhoods(outer, search).run(), solver="lns")


class _Neighbourhoods:
    def __init__(self, outer: ValueSearch, search: Search) -> None:
        assert outer.source.invariants
        self.outer, self.search, self.rng = outer, search, Random(f"lns {search.options.seed}")
        solvers = [_OnKernel(search).solve, *_by_highs(search)]
        self.ways = Ways(list(product(solvers, kinds_of(outer.source.invariants, self.rng))), self.rng)
        self.work, outer_tick = 0, search.on_tick

        def tick(work: int) -> None:
            self.work += work
            outer_tick(work)

        search.on_tick = tick

    def run(self) -> None:
        outer, search = self.outer, self.search
        while True:
            (solver, kind), share = self.ways.choose()
            values, work, best = outer.values or [], self.work, search.best
            free = set(kind(values, share))
            search.tick(len(values))
            is_solved = solver({at: value for at, value in enumerate(values) if at not in free})
            self.ways.record(is_solved, search.best is not best, self.work - work)
            search.stats["neighbourhoods"] += 1


class _OnKernel:
    def __init__(self, search: Search) -> None:
        self._search = search
        # What a window gains, all later tasks must be free to take.
        self._may_fall = is_schedule(search.formula)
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
