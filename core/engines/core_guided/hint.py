"""A first solution, near values that may no longer be feasible."""

from __future__ import annotations

from ...search import Search, run
from .oll import Oll
from .sat_based import Relaxation

_WORK = 1_000_000  # a second: a hint that takes longer to repair saves nothing
_WORK_PER_CLAUSE = 20  # a few passes over a large formula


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
    run(inner, repair, _WORK + _WORK_PER_CLAUSE * len(search.formula.hard))
