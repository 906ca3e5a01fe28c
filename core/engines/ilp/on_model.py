"""HiGHS on a model's formula, with its integers as columns, and with what the other engines find as incumbents.

HiGHS's search can go seconds without handing over. So the relaxation is solved first, in turns, and the search
waits for as long as that leaves a wide gap.
"""

from __future__ import annotations

from collections.abc import Callable

from ...constraints.circuit import circuits_in
from ...formula.group_formula import is_boolean, size_of
from ...search import Engine, Search, Waited
from . import LARGEST_FORMULA
from .highs_run import HighsRun, is_usable, is_within_tolerance, whole_bound
from .ilp import solve_program
from .integer_program import integer_program
from .linear_program import LinearProgram

_OWN_GROUND = 8  # times its usual share of the time, where no other prover comes near it
_LARGE_PROGRAM = 100_000  # entries
_CLOSE, _CLOSE_IF_LARGE = 0.4, 0.1  # of the span of costs; HiGHS seldom closes a wider gap
_WAIT, _MOST_WAITS = Waited(10_000), 100  # in the end it gets its turn, since it may find what others cannot


def solve(search: Search, in_booleans: Engine) -> None:
    """`in_booleans` takes over where the integers have no good columns."""
    formula, search.solver = search.formula, "ilp"
    if size_of(formula) > LARGEST_FORMULA:
        return
    program = integer_program(formula)
    if program is None or not program.costs or not is_usable(program):
        _wait(search, lambda: False)
        in_booleans(search)
        return
    from . import switches_first, tours  # these load HiGHS

    if circuits := [circuit.arcs for circuit in circuits_in(formula)]:
        search.promise = _OWN_GROUND if len(circuits) == len(formula.constraints) else 1
        tours.solve(search, program, circuits)
        return
    if switches_first.suits(program) and is_within_tolerance(program):
        search.promise = _OWN_GROUND
        switches_first.SwitchesFirst(search, program).run()
    if (bound := _relaxed(search, program)) is not None:
        close = _CLOSE if len(program.columns) < _LARGE_PROGRAM else _CLOSE_IF_LARGE
        _wait(search, lambda: search.upper - bound < close * (search.upper - formula.offset))
    if is_boolean(formula) and not is_within_tolerance(program):
        solve_program(search)
    else:
        HighsRun(search, program).run()


def _relaxed(search: Search, program: LinearProgram) -> int | None:
    """About the least cost in fractions, if they have a solution."""
    from .relaxation import Relaxation

    if not (found := Relaxation(search, program).solve()) or not found.values:
        return None
    bound = whole_bound(program, found.bound)
    if is_within_tolerance(program):
        search.raise_lower(bound)
    return bound


def _wait(search: Search, is_ready: Callable[[], bool]) -> None:
    for _ in range(_MOST_WAITS):
        if is_ready():
            return
        search.tick(_WAIT)
