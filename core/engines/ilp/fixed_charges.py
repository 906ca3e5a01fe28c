"""A dive on the columns that open a capacity.

HiGHS takes no priorities, and among thousands of assignments it is slow to find the few columns that matter. A local
search has to empty a whole capacity before it gains. So those columns are settled on the relaxation, and HiGHS
gets the rest.
"""

from __future__ import annotations

from .highs_run import HighsRun

_WHOLE = 1e-6


def dive(highs: HighsRun) -> None:
    """It only ever opens capacities, so that it ends in a choice that has solutions."""
    program, held = highs.program, dict[int, int]()
    opening = {abs(literal) - 1: int(literal > 0) for literal in program.fixed_charges}
    while (values := highs.fractions(held)) is not None:
        doubts = {column: min(values[column], 1 - values[column]) for column in opening}
        if max(doubts.values()) <= _WHOLE:
            _solve_near(highs, {column: round(values[column]) for column in opening})
            return
        column = min((x for x in opening if doubts[x] > _WHOLE), key=lambda x: abs(values[x] - opening[x]))
        held[column] = opening[column]


def _solve_near(highs: HighsRun, choice: dict[int, int]) -> None:
    """Only the columns that the relaxation uses, or that it would cost least to use, stay free."""
    parameters = highs.search.parameters
    if (values := highs.fractions(choice)) is None:
        return
    prices = highs.reduced_costs()
    unused = sorted((x for x, price in enumerate(prices) if price > _WHOLE), key=prices.__getitem__)
    used = sum(value > _WHOLE for value in values)
    for share in parameters.dive_spare_columns:
        highs.run_holding(dict.fromkeys(unused[int(share * used) :], 0) | choice, parameters.dive_reports)
