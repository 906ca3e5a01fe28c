"""A first solution, near values that may no longer be feasible."""

from __future__ import annotations

from contextlib import suppress

from ...runtime.errors import KernelError
from ...search import Search, run
from .warm import first_oll, growing_oracle


def start_from(search: Search, literals: list[int]) -> None:
    """Keep the literals that are in no conflict, and make the best of the rest."""

    def repair(inner: Search) -> None:
        oracle = growing_oracle(inner)
        oracle.load_all()
        kept = oracle.images(literals)
        while not oracle.solve(kept):
            if not (core := set(oracle.core())):
                inner.exhausted()
            kept = [literal for literal in kept if literal not in core]
        inner.offer(oracle.solution())
        first_oll(inner, oracle).branch(inner, kept).run()

    inner, parameters = search.part(search.formula), search.parameters
    inner.on_progress = lambda: _offer(search, inner.best)
    with suppress(KernelError):
        run(inner, repair, parameters.hint_work + parameters.hint_work_per_clause * len(search.formula.hard))


def _offer(search: Search, assignment: bytes | None) -> None:
    if assignment is not None and assignment is not search.best:
        search.offer(assignment)
