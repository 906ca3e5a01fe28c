"""HiGHS on a model's formula, with its integers as columns, and with what the other engines find as incumbents."""

from __future__ import annotations

from ...formula.constraints import Circuit
from ...formula.group_formula import is_boolean, size_of
from ...search import Engine, Search
from . import LARGEST_FORMULA
from .highs_run import HighsRun, is_usable, is_within_tolerance, whole_bound
from .ilp import solve_program
from .integer_program import integer_program
from .linear_program import LinearProgram

_LARGE_PROGRAM = 100_000  # entries, from which the relaxation can take many seconds
_CLOSE = 0.1  # of the span of costs; on such a program HiGHS closes no wider gap
_OWN_GROUND = 8  # times its usual share of the time, where no other prover comes near it


def solve(search: Search, in_booleans: Engine) -> None:
    """`in_booleans` takes over where the integers have no good columns."""
    formula, search.solver = search.formula, "ilp"
    if size_of(formula) > LARGEST_FORMULA:
        return
    program = integer_program(formula)
    if program is None or not program.costs or not is_usable(program):
        in_booleans(search)
        return
    from . import switches_first, tours  # these load HiGHS

    if is_boolean(formula) and not is_within_tolerance(program):
        solve_program(search)
    elif circuits := [x.constraint.arcs for x in formula.constraints if isinstance(x.constraint, Circuit)]:
        search.promise = _OWN_GROUND
        tours.solve(search, program, circuits)
    else:
        if switches_first.suits(program) and is_within_tolerance(program):
            search.promise = _OWN_GROUND
            switches_first.SwitchesFirst(search, program).run()
        if len(program.columns) < _LARGE_PROGRAM or _is_relaxation_close(search, program):
            HighsRun(search, program).run()


def _is_relaxation_close(search: Search, program: LinearProgram) -> bool:
    """HiGHS's search does not hand over until it has solved the relaxation, so that is first tried in turns."""
    from .relaxation import Relaxation

    if not (found := Relaxation(search, program).solve()) or not found.values:
        return True
    bound = whole_bound(program, found.bound)
    if is_within_tolerance(program):
        search.raise_lower(bound)
    return search.upper - bound < _CLOSE * (search.upper - search.formula.offset)
