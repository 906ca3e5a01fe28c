"""Large-neighbourhood search: keep most of the best solution, and solve the rest again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import product
from math import inf
from random import Random

from ...formula import flat, pricing
from ...formula.clauses import is_true
from ...formula.group_formula import GroupFormula, is_mostly_domains, size_of
from ...presolve.cost_network import as_network
from ...presolve.simplify import simplify
from ...runtime.errors import KernelError
from ...search import Engine, Search, run
from ..branch_and_bound import bnb_clauses
from ..core_guided import oll_solver
from ..core_guided.core_boosted import loaded_descent
from ..core_guided.descent import Descent
from ..core_guided.sat_based import Relaxation
from ..ilp import ilp
from . import on_tables
from .neighbourhoods import Neighbourhoods
from .ways import Ways

_Solver = Callable[[list[int]], tuple[bool, int]]
_HIGHS_SECONDS = 0.5  # for a root that does not report; not with one job, whose runs repeat
_WORK = 40_000  # for one neighbourhood, at first
_WORK_PER_CONFLICT = 100  # about, under a limit on the cost
_MORE_WORK = 80  # each round, so that the neighbourhoods grow once the small ones are used up
_EASY = 4  # times its work must fit into that


def find_any(search: Search) -> None:
    if search.best is None and Relaxation(search).solve([]) is None:
        search.exhausted()


def solve(search: Search) -> None:
    """From the search's best solution."""
    if search.formula.domains and (network := as_network(search.formula)):
        on_tables.solve(search, network)
    else:
        _Neighbourhoods(search).run()


class _Neighbourhoods:
    def __init__(self, search: Search) -> None:
        assert search.best is not None
        self.search, self.rng = search, Random(f"{search.options.seed} {search.stats['flips']}")
        self.current, self.cost, self.work = search.best, search.upper, _WORK
        self._descent: Descent | None = None

    def run(self) -> None:
        search, chooser = self.search, _Chooser(self.search.formula, self.rng)
        by_highs = partial(ilp.solve_part, seconds=_HIGHS_SECONDS if search.options.jobs > 1 else inf)
        engines: list[Engine] = [oll_solver.solve, bnb_clauses.solve, by_highs]
        solvers: list[_Solver] = [self._on_kernel, *(partial(self._on_copy, engine) for engine in engines)]
        ways = Ways(list(product(chooser.kinds, solvers)), self.rng)
        while True:
            if search.upper < self.cost and search.best is not None:
                self.current, self.cost = search.best, search.upper
            ((kind, solver), share), best = ways.choose(), search.upper
            is_solved, spent = solver(chooser.fixed(self.current, kind, share))
            search.tick(search.formula.variables)
            search.stats["neighbourhoods"] += 1
            ways.record(
                is_solved, search.upper < best, spent + search.formula.variables, _EASY * spent < self.work
            )
            self.work += _MORE_WORK

    def _on_kernel(self, fixed: list[int]) -> tuple[bool, int]:
        """By assumptions, on a kernel that stays loaded. Whether none is better there, and the work."""
        try:
            if self._descent is None:
                self._descent = loaded_descent(self.search)
            oracle = self._descent.oracle
            work = oracle.work
            is_solved = self._descent.run_under(
                list(flat.images(fixed, oracle.image)), self.work // _WORK_PER_CONFLICT
            )
        except KernelError:
            return self._on_copy(oll_solver.solve, fixed)
        return is_solved, oracle.work - work

    def _on_copy(self, solver: Engine, fixed: list[int]) -> tuple[bool, int]:
        """It takes a solution that costs no more, so that the search can drift along a plateau."""
        search, restricted = self.search, self.search.formula.copy()
        restricted.top, spent = self.cost + 1, size_of(restricted) // 4
        for literal in fixed:
            restricted.hard.add((literal,))
        simplified = simplify(restricted, recovers_domains=False)
        search.tick(spent)
        assert simplified
        inner = search.part(simplified.formula, solver="lns", jobs=1)

        def count(done: int) -> None:
            nonlocal spent
            spent += done
            search.tick(done)

        inner.on_tick = count
        run(inner, solver, self.work)
        if inner.best:
            self.current = flat.pulled_back(inner.best, simplified.image)
            self.cost = search.offer(self.current)
        return inner.is_solved, spent


class _Chooser:
    """Frees variables that are linked, or that share whole constraints, or that have one of a few values."""

    def __init__(self, formula: GroupFormula, rng: Random) -> None:
        self.formula, self.rng = formula, rng
        self.graph = Neighbourhoods(formula, is_mostly_domains(formula), rng.getrandbits(60))
        self.place = {literal: at for domain in formula.domains for at, literal in enumerate(domain)}
        self.kinds = ["linked", "constraints"]
        if is_mostly_domains(formula):
            self.kinds += ["values", "sparse"]

    def fixed(self, solution: bytes, kind: str, share: float) -> list[int]:
        if kind != "values":
            broken = sorted(pricing.broken_groups(self.formula, solution))
            fixed = self.graph.fixed(solution, broken, share, kind == "constraints")
            if kind != "sparse":
                return fixed
        chosen = [literal for literal in self.place if is_true(solution, literal)]
        counts = Counter(map(self.place.__getitem__, chosen))
        # Where most variables have one value, it means "nothing here", and what is freed needs room to move into.
        free = {place for place, count in counts.items() if 2 * count > len(chosen)}
        if kind == "values":
            others = sorted(counts.keys() - free)
            free.update(
                self.rng.sample(others, min(len(others), 1 + round(share * len(others) + self.rng.random())))
            )
            fixed = chosen
        return [literal for literal in fixed if self.place.get(literal) not in free]
