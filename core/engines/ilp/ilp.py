"""Integer linear programming. Where HiGHS's floats prove nothing, exact branching finishes, or in the end OLL."""

from __future__ import annotations

from functools import partial

from ...search import Search
from ..core_guided import oll_solver
from ..core_guided.sat_based import refuse_if_unsound
from . import cheapest_first
from .highs_run import HighsRun, is_usable, is_within_tolerance, offer
from .linear_program import linear_program

_NODES_BEFORE_HIGHS = 30  # a tight relaxation needs no more, and then HiGHS's search is not needed at all


def solve(search: Search) -> None:
    refuse_if_unsound(search)
    solve_program(search)
    oll_solver.finish(search, "ilp: floats proved nothing that holds exactly")


def solve_program(search: Search) -> None:
    """Returns if floats cannot settle it."""
    program = linear_program(search.formula)
    if not program.costs:
        return
    if is_within_tolerance(program):
        if cheapest_first.suits(program):
            cheapest_first.solve(search, program)
        HighsRun(search, program).run()
        return
    from .exact_branching import ExactBranching

    search.note("ilp: these numbers are too large for HiGHS's bounds, so each bound is worked out exactly")
    take = partial(offer, search, program)
    ExactBranching(search, program, take).run(_NODES_BEFORE_HIGHS)
    if is_usable(program):
        HighsRun(search, program).run()
    ExactBranching(search, program, take).run()


def solve_part(search: Search, seconds: float) -> None:
    """A neighbourhood, for which good solutions matter more than a proof."""
    program = linear_program(search.formula)
    if program.costs and is_usable(program):
        HighsRun(search, program).run_briefly(seconds)
    else:
        oll_solver.solve(search)
