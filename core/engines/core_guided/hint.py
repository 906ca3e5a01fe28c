"""A first solution, near values that may no longer be feasible."""

from __future__ import annotations

from contextlib import suppress

from ...formula.group_formula import is_boolean
from ...oracles.oracle import Oracle
from ...runtime.errors import KernelError
from ...search import Search, run
from .oll import Oll
from .sat_based import Relaxation

_WORK = 1_000_000  # a second: a hint that takes longer to repair saves nothing
_WORK_PER_CLAUSE = 20  # a few passes over a large formula


def start_from(search: Search, literals: list[int]) -> None:
    """Keep the literals that are in no conflict, and make the best of the rest."""

    def repair(inner: Search) -> None:
        relaxation = Relaxation(inner)
        kept = _without_conflicts(inner, relaxation.oracle, literals)
        inner.offer(relaxation.oracle.model())
        Oll(inner, relaxation.oracle, relaxation.costs, relaxation.offset).branch(inner, kept).run()

    def repair_with_integers(inner: Search) -> None:
        from .core_boosted import loaded

        oll = loaded(inner)
        kept = _without_conflicts(inner, oll.oracle, literals)
        inner.offer(oll.oracle.solution())
        oll.branch(inner, kept).run()

    inner = search.part(search.formula, solver="oll", encoding="top")
    search.follow(inner, lambda best: best, None)
    with suppress(KernelError):
        work = _WORK + _WORK_PER_CLAUSE * len(search.formula.hard)
        run(inner, repair if is_boolean(search.formula) else repair_with_integers, work)


def _without_conflicts(search: Search, oracle: Oracle, literals: list[int]) -> list[int]:
    while not oracle.solve(literals):
        if not (core := set(oracle.core())):
            search.exhausted()
        literals = [literal for literal in literals if literal not in core]
    return literals
