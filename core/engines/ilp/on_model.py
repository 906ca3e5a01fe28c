"""HiGHS on a model's formula, with its integers as columns, and with what the other engines find as incumbents."""

from __future__ import annotations

from collections.abc import Sequence

from ...formula.constraints import Circuit
from ...formula.group_formula import is_boolean, size_of
from ...search import Engine, Search
from .highs_run import LARGEST_FORMULA, HighsRun, is_usable, is_within_tolerance
from .ilp import solve_program
from .integer_program import integer_program
from .subtour_rows import Arcs, broken_rows


def solve(search: Search, in_booleans: Engine) -> None:
    """`in_booleans` takes over where the integers have no good columns."""
    formula = search.formula
    if size_of(formula) > LARGEST_FORMULA:
        return
    program = integer_program(formula)
    if program is None or not program.costs or not is_usable(program):
        in_booleans(search)
    elif is_boolean(formula) and not is_within_tolerance(program):
        solve_program(search)
    else:
        circuits = [x.constraint.arcs for x in formula.constraints if isinstance(x.constraint, Circuit)]
        highs = HighsRun(search, program)
        while circuits and _cut(highs, circuits, highs.relax()):
            pass
        while _cut(highs, circuits, highs.run()):
            pass


def _cut(highs: HighsRun, circuits: Sequence[Arcs], solutions: list[list[float]]) -> bool:
    """Whether they had subtours."""
    rows = [row for values in solutions for arcs in circuits for row in broken_rows(arcs, values)]
    highs.add_rows(rows)
    highs.search.stats["subtour_rows"] += len(rows)
    return bool(rows)
