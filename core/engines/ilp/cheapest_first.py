"""A program with far more columns than rows, solved on those with the least reduced costs.

Any other column adds its reduced cost to the relaxation's bound, so a few often settle the whole.
"""

from __future__ import annotations

from bisect import bisect_left

from ...search import Search
from .highs_run import HighsRun, offer, whole_bound
from .linear_program import LinearProgram
from .relaxation import Relaxation

_WIDE = 10  # columns for each row
_FEWEST = 1000  # columns; HiGHS gets through fewer as quickly by itself
_FIRST, _GROWTH = 3, 3  # columns for each row at first, and how many times more in each round
_REPORTS = 300  # that HiGHS gets for a round


def suits(program: LinearProgram) -> bool:
    return len(program.costs) >= max(_FEWEST, _WIDE * len(program.lowers))


def solve(search: Search, program: LinearProgram) -> None:
    """Returns once half the columns are needed, or a round is hard."""
    found = Relaxation(search, program).solve()
    if not found or not found.values:
        return
    search.raise_lower(whole_bound(program, found.bound))
    offer(search, program, found.values)
    rises = list(map(abs, found.reduced_costs))
    order = sorted(range(len(rises)), key=rises.__getitem__)

    def bound_with(column: int) -> int:
        return whole_bound(program, found.bound + rises[column])

    highs, free = HighsRun(search, program), _FIRST * (len(program.lowers) + 10)
    while 2 * (free := min(free, bisect_left(order, search.upper, key=bound_with))) < len(order):
        if not highs.run_within({column: round(found.values[column]) for column in order[free:]}, _REPORTS):
            return
        search.raise_lower(bound_with(order[free]))
        free *= _GROWTH
