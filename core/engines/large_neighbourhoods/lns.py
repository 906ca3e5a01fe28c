"""Large-neighbourhood search: keep most of the best solution, and solve the rest again."""

from __future__ import annotations

from collections import Counter
from itertools import product
from random import Random

from ...formula import flat, pricing
from ...formula.clauses import is_true
from ...formula.group_formula import GroupFormula, size_of
from ...presolve.simplify import simplify
from ...search import Engine, Search, run
from ..bandit import Bandit
from ..branch_and_bound import bnb_clauses
from ..core_guided import oll_solver
from ..core_guided.sat_based import Relaxation
from ..ilp import ilp
from .neighbourhoods import Neighbourhoods

_WORK = 40_000  # for one neighbourhood, at first
_MORE_WORK = 80  # each round, so that the neighbourhoods grow once the small ones are used up
_WIDER, _NARROWER = 1.1, 0.8  # in balance when seven in ten neighbourhoods are solved
_EASY, _HASTE = 4, 4  # one that is solved with that part of its work grows by so many steps
_FIRST_SHARE = 0.1  # of the variables that are set free


def find_any(search: Search) -> None:
    if search.best is None and Relaxation(search).solve([]) is None:
        search.exhausted()


def solve(search: Search) -> None:
    """From the search's best solution."""
    assert search.best is not None
    rng = Random(f"{search.options.seed} {search.stats['flips']}")
    chooser = _Chooser(search.formula, rng)
    ways = list(product(chooser.kinds, (oll_solver.solve, bnb_clauses.solve, ilp.solve_part)))
    bandit, shares = Bandit(len(ways)), [_FIRST_SHARE] * len(ways)
    current, cost, work = search.best, search.upper, _WORK
    while True:
        if search.upper < cost and search.best is not None:
            current, cost = search.best, search.upper
        (way,) = rng.choices(range(len(ways)), bandit.odds())
        kind, solver = ways[way]
        found, is_solved, spent = _solve_within(
            search, chooser.fixed(current, kind, shares[way]), cost, work, solver
        )
        pace = _WIDER if is_solved else _NARROWER
        shares[way] = min(1.0, shares[way] * (pace**_HASTE if is_solved and _EASY * spent < work else pace))
        work += _MORE_WORK
        search.stats["neighbourhoods"] += 1
        upper = search.upper
        if found is not None:
            current, cost = found, search.offer(found)
        bandit.record(way, float(cost < upper), spent + size_of(search.formula) // 4)


class _Chooser:
    """Frees variables that are linked, or that share whole constraints, or that have one of a few values."""

    def __init__(self, formula: GroupFormula, rng: Random) -> None:
        self.formula, self.rng = formula, rng
        self.graph = Neighbourhoods(formula, rng.getrandbits(60))
        self.place = {literal: at for domain in formula.domains for at, literal in enumerate(domain)}
        self.kinds = ["linked", "constraints"]
        if 2 * len(self.place) > formula.variables:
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


def _solve_within(
    search: Search, fixed: list[int], cost: int, work: int, solver: Engine
) -> tuple[bytes | None, bool, int]:
    """A solution that costs no more, so that the search can drift along a plateau; and whether none is better."""
    restricted = search.formula.copy()
    restricted.top = cost + 1
    for literal in fixed:
        restricted.hard.add((literal,))
    simplified = simplify(restricted, recovers_domains=False)
    search.tick(size_of(restricted) // 4)
    assert simplified
    inner = search.part(simplified.formula, solver="lns", jobs=1)
    spent = 0

    def count(done: int) -> None:
        nonlocal spent
        spent += done
        search.tick(done)

    inner.on_tick = count
    run(inner, solver, work)
    return inner.best and flat.pulled_back(inner.best, simplified.image), inner.is_solved, spent
