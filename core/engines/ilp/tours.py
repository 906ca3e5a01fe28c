"""Circuits by HiGHS, as Dantzig, Fulkerson and Johnson did: forbid subtours as they turn up, first in fractions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ...formula.rows import Terms
from ...search import Search
from .highs_run import HighsRun, is_within_tolerance, offer, whole_bound
from .linear_program import LinearProgram
from .relaxation import Fractions, Relaxation
from .subtour_rows import Arcs, broken_rows

_ROWS_PER_ROUND = 12  # the shortest; the cuts of one round overlap, and each makes all later rounds slower


def solve(search: Search, program: LinearProgram, circuits: Sequence[Arcs]) -> None:
    relaxation, rows, is_exact = Relaxation(search, program), [], is_within_tolerance(program)
    while (found := relaxation.solve()) and found.values:
        offer(search, program, found.values)
        if is_exact:
            search.raise_lower(whole_bound(program, found.bound))
        if not (broken := _broken(search, circuits, [found.values])):
            break
        relaxation.add_rows(broken := sorted(broken, key=lambda row: len(row[0]))[:_ROWS_PER_ROUND])
        rows += broken
    for arcs in (arcs for arcs in circuits if len(arcs) > 2):
        rows += [([(-1, arcs[a][b]), (-1, arcs[b][a])], -1) for a, b in combinations(range(len(arcs)), 2)]
    while True:
        if is_exact and found and found.values:
            _drop_dear_columns(search, program, found)
        for terms, least in rows:
            if len(left := [(c, x) for c, x in terms if x < 0 or program.uppers[x - 1]]) > -least:
                program.add_terms(left, least)
        highs = HighsRun(search, program)
        if not (rows := _broken(search, circuits, highs.run())):
            return


def _broken(
    search: Search, circuits: Sequence[Arcs], solutions: list[Sequence[float]]
) -> list[tuple[Terms, int]]:
    rows = [row for values in solutions for arcs in circuits for row in broken_rows(arcs, values)]
    search.stats["subtour_rows"] += len(rows)
    search.tick(len(solutions) * sum(len(arcs) ** 2 for arcs in circuits))
    return rows


def _drop_dear_columns(search: Search, program: LinearProgram, found: Fractions) -> None:
    """Those that no better solution can have above 0. With a good tour, that is most arcs."""
    for column, rise in enumerate(found.reduced_costs):
        if rise > 0 and whole_bound(program, found.bound + rise) >= search.upper:
            program.uppers[column] = 0
