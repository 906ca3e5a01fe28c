"""Puts a formula's linear relaxation into the kernel that has the formula."""

from __future__ import annotations

from collections.abc import Callable

from ..encoding.linear_program import linear_program
from ..formula.group_formula import GroupFormula
from ..formula.program import LinearProgram
from ..kernel.posting import TRUE
from ..kernel.relaxation import FractionalBranching, Relaxation
from ..runtime.parameters import Parameters
from ..runtime.switches import Switches
from .integer_oracle import IntegerOracle


def add_relaxation(oracle: IntegerOracle, parameters: Parameters) -> Relaxation | None:
    """It bounds the oracle's `total` of its cost. None if the numbers do not fit machine words."""
    formula, cost, kernel = oracle.formula, oracle.cost(), oracle.kernel
    if (program := linear_program(formula)) is None or abs(
        constant := cost.constant - program.constant
    ) >= 2**60:
        return None
    unit, total = oracle.total(cost)
    columns = _columns(oracle, program)
    if hasattr(kernel, "has_solution"):
        kernel.has_solution = _judge(oracle.formula, program, columns, total)
    relaxation = kernel.post(Relaxation, (program, columns, total, unit, constant, parameters), TRUE)
    kernel.add_brancher(FractionalBranching(relaxation), parameters.fractional_share, advises=True)
    return relaxation


def _columns(oracle: IntegerOracle, program: LinearProgram) -> list[tuple[int, int]]:
    """Of each, its side or -1, and how far that is above it."""
    kernel, columns = oracle.kernel, [(-1, 0)] * len(program.costs)
    sides = [kernel.side_of(literal) for literal in oracle.image[1:]]
    columns[: len(sides)] = [(side, 0) for side in sides]
    for at, (side, values) in enumerate(
        zip(oracle.integer_sides, oracle.formula.integers), program.first_integer
    ):
        columns[at] = side, values[0]
    taken = {side >> 1 for side in sides}
    for relaxer, literal in zip(program.relaxers, oracle.breaks):
        if relaxer and (side := kernel.side_of(literal)) >> 1 not in taken:
            columns[relaxer - 1] = side, -(side & 1)
    return columns


def _judge(
    formula: GroupFormula, program: LinearProgram, columns: list[tuple[int, int]], total: int
) -> Callable[..., bool]:
    """For the checking mode: whether the formula has a solution within some bounds, by a kernel with no relaxation."""
    judge = IntegerOracle(formula, Switches())
    judge.load_all()
    twins = [(side, own) for (side, _), (own, _) in zip(columns, _columns(judge, program)) if side >= 0]
    twins = [(side ^ flip, own ^ flip) for side, own in twins for flip in (0, 1)]
    twins.append((total ^ 1, judge.total(judge.cost())[1] ^ 1))
    return lambda low: judge.solve_within([(own, low(side)) for side, own in twins], 10**9) is not False
