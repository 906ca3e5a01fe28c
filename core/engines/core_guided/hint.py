"""A first solution, near values that may no longer be feasible."""

from __future__ import annotations

from ...search import Search
from ..catalogue import run
from .oll import Oll
from .sat_based import Relaxation

_WORK = 1_000_000


def start_from(search: Search, literals: list[int]) -> None:
    """Keep the literals that are in no conflict, and make the best of the rest."""

    def repair(inner: Search) -> None:
        relaxation, kept = Relaxation(inner), literals
        while relaxation.solve(kept) is None:
            core = set(relaxation.core())
            kept = [literal for literal in kept if literal not in core]
        Oll(inner, relaxation.oracle, relaxation.costs, relaxation.offset).branch(inner, kept).run()

    inner = search.part(search.formula, solver="oll", encoding="top")
    search.follow(inner, lambda best: best, None)
    run(inner, _WORK + 20 * len(search.formula.hard), repair)
