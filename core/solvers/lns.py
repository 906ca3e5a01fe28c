"""Large-neighbourhood search: keep most of the best solution, and solve the rest again."""

from __future__ import annotations

from random import Random
from time import sleep

from .. import flat, pricing
from ..native.neighbourhoods import Neighbourhoods
from ..portfolio.plan import size_of
from ..search import Search
from ..simplify import simplify
from . import engine, run
from .sat_based import Relaxation

_WORK = 40_000  # for one neighbourhood, at first
_FIRST_SHARE = 0.1  # of the variables that are set free


def find_any(search: Search) -> None:
    if search.best is None and Relaxation(search).solve([]) is None:
        search.exhausted()


def solve(search: Search) -> None:
    find_any(search)
    while search.best is None:  # there are models, but none yet below the top
        search.tick(100_000)
        sleep(0.001)
    formula, rng = search.formula, Random(search.options.seed)
    neighbourhoods = Neighbourhoods(formula, search.options.seed)
    current, cost = search.best, search.upper
    shares, work = [_FIRST_SHARE] * 4, _WORK
    while True:
        if search.upper < cost:
            current, cost = search.best, search.upper
        kind = rng.randrange(len(shares))
        fixed = neighbourhoods.fixed(
            current, sorted(pricing.broken_groups(formula, current)), shares[kind], kind % 2
        )
        found, is_solved = _solve_within(search, fixed, cost, work, uses_cores=kind < 2)
        shares[kind] = min(1.0, shares[kind] * (1.1 if is_solved else 0.85))
        work += work // 500
        search.stats["neighbourhoods"] += 1
        if found is not None:
            current, cost = found, search.offer(found)


def _solve_within(
    search: Search, fixed: list[int], cost: int, work: int, uses_cores: bool
) -> tuple[bytes | None, bool]:
    """A solution that costs no more, so that the search can drift along a plateau; and whether none is better."""
    restricted = search.formula.copy()
    restricted.top = cost + 1
    for literal in fixed:
        restricted.hard.add((literal,))
    simplified = simplify(restricted, recovers_domains=False)
    search.tick(size_of(restricted) // 5)
    assert simplified
    inner = search.part(simplified.formula, solver="lns", jobs=1)
    run(inner, work, engine("oll" if uses_cores else "bnb_clauses"))
    return inner.best and flat.pulled_back(inner.best, simplified.image), inner.is_solved
