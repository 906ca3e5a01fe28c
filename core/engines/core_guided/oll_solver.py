"""The solver `oll`: OLL on the encoded formula, alone or with workers."""

from __future__ import annotations

from ...search import Search
from .counts import Totalizers
from .oll import Oll
from .sat_based import Relaxation


def solve(search: Search) -> None:
    relaxation = Relaxation(search)
    if search.options.solver == "oll" and search.options.jobs > 1 and search.switches.minimise:
        from .oll_multicore import solve_with_workers

        solve_with_workers(search, relaxation)
    else:
        Oll(search, Totalizers(relaxation.oracle), relaxation.costs, relaxation.offset).run()


def finish(search: Search, reason: str) -> None:
    """Take over from a solver that cannot settle it."""
    search.note(f"{reason}, so oll finishes")
    search.solver = "oll"
    solve(search)
