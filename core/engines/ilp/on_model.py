"""HiGHS on a model's formula, with its integers as columns, and with what the other engines find as incumbents."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...formula.constraints import Circuit
from ...formula.group_formula import is_boolean, size_of
from ...search import Engine, Search
from . import switches_first, tours
from .highs_run import LARGEST_FORMULA, HighsRun, is_usable, is_within_tolerance
from .ilp import solve_program
from .integer_program import integer_program
from .linear_program import LinearProgram

_OWN_GROUND = 8  # times its usual share of the time, where no other prover comes near it


def solve(search: Search, in_booleans: Engine, polish: Callable[[list[int]], None]) -> None:
    """`in_booleans` takes over where the integers have no good columns. `polish` anneals from some values."""
    formula = search.formula
    if size_of(formula) > LARGEST_FORMULA:
        return
    program = integer_program(formula)
    if program is None or not program.costs or not is_usable(program):
        in_booleans(search)
    elif is_boolean(formula) and not is_within_tolerance(program):
        solve_program(search)
    elif circuits := [x.constraint.arcs for x in formula.constraints if isinstance(x.constraint, Circuit)]:
        search.promise = _OWN_GROUND
        tours.solve(search, program, circuits)
    else:
        if switches_first.suits(program) and is_within_tolerance(program):
            search.promise = _OWN_GROUND
            switches_first.SwitchesFirst(
                search, program, lambda values: polish(_rounded(search, program, values))
            ).run()
        HighsRun(search, program).run()


def _rounded(search: Search, program: LinearProgram, columns: Sequence[float]) -> list[int]:
    """For each of the model's variables, the value that has the largest fraction."""
    values = []
    for place in search.places:
        if isinstance(place, int):
            values.append(search.formula.integers[place][0] + round(columns[program.first_integer + place]))
        else:
            shares = {value: columns[x - 1] if x > 0 else 1 - columns[-x - 1] for value, x in place.items()}
            values.append(max(shares, key=shares.__getitem__, default=0))
    return values
