"""Integer linear programming with HiGHS.

HiGHS works in floats. Each solution is checked exactly. Its bounds count only where the numbers are so small
that its tolerances cannot move them by a unit; docs/limits.md has the argument. Elsewhere it only supplies
solutions, and the proof is left to exact branching, or in the end to OLL.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import ceil, isfinite
from typing import Any

from ...formula import pricing
from ...runtime.deadline import seconds_left
from ...search import Search
from ..core_guided import oll_solver
from ..core_guided.sat_based import encoded
from .linear_program import LinearProgram, linear_program, one_highs_thread

_TOLERANCE = 1e-6  # on rows and on wholeness; HiGHS's default, and it is less reliable with a smaller one
_DUAL_TOLERANCE = 1e-7  # on each column's reduced cost
_LARGEST_COEFFICIENT = 2**14  # times the tolerance, far less than a unit of a row
_LARGEST_COST = 2**18  # times the tolerance, a quarter of a unit of cost
_LARGEST_PRODUCT = 2**28  # of those two: presolve multiplies them when it solves an equation for a variable
_UNUSABLE = 10**15  # HiGHS refuses such a coefficient
_NODES_BEFORE_HIGHS = 30  # a tight relaxation needs no more, and then HiGHS's search is not needed at all
_NARROW_GAP, _WIDE_GAP = 0.1, 0.3  # below the first, HiGHS gets twice its share; above the second, a tenth
_REPORTS_BEFORE_JUDGING = 20  # until then, the gap may only show that the best solution is poor
_PROBING = 1 << 15  # that rule's bit in presolve_rule_off


def solve(search: Search) -> None:
    if (
        search.options.encoding == "straight"
    ):  # the rows are taken as they are, but it is refused as elsewhere
        encoded(search)
        search.encoding = None
    solve_program(search)
    search.note("ilp: floats proved nothing that holds exactly, so oll finishes")
    search.solver = "oll"
    oll_solver.solve(search)


def solve_program(search: Search) -> None:
    """Returns if floats cannot settle it."""
    program = linear_program(search.formula)
    if not program.costs:
        return
    if is_within_tolerance(program):
        _Highs(search, program).run()
        return
    from .exact_branching import ExactBranching

    search.note("ilp: these numbers are too large for HiGHS's bounds, so each bound is worked out exactly")
    offer = partial(_offer, search)
    ExactBranching(search, program, offer).run(_NODES_BEFORE_HIGHS)
    if max(program.largest_coefficient, program.total_cost) < _UNUSABLE:
        _Highs(search, program).run()
    ExactBranching(search, program, offer).run()


def is_within_tolerance(program: LinearProgram) -> bool:
    coefficient, cost = program.largest_coefficient, max(map(abs, program.costs))
    return (
        coefficient <= _LARGEST_COEFFICIENT
        and cost <= _LARGEST_COST
        and coefficient * cost <= _LARGEST_PRODUCT
    )


def _offer(search: Search, values: Sequence[float]) -> None:
    formula = search.formula
    assignment = bytes([0, *(bool(value > 0.5) for value in values[: formula.variables])])
    if len(assignment) > formula.variables and pricing.is_feasible(formula, assignment):
        search.offer(assignment)


class _Highs:
    def __init__(self, search: Search, program: LinearProgram) -> None:
        import highspy

        self.search, self.program, self.library = search, program, highspy
        self.is_exact = is_within_tolerance(program)
        self.reports = 0
        self.interruption: BaseException | None = None
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {
            "output_flag": False,
            "threads": 1,
            "random_seed": search.options.seed % 2**31,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 0.0,
            "mip_feasibility_tolerance": _TOLERANCE,
            "dual_feasibility_tolerance": _DUAL_TOLERANCE,
            "time_limit": max(0.0, seconds_left()),
            # These cost more than they gave on every kind of program that we measured.
            "presolve_rule_off": _PROBING,
            "mip_allow_restart": False,
            "mip_heuristic_run_feasibility_jump": False,
            "mip_heuristic_run_root_reduced_cost": False,
        }
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def run(self) -> None:
        search, highs, statuses = self.search, self.highs, self.library.HighsModelStatus
        if highs.passModel(self._model()) == self.library.HighsStatus.kError:
            return
        cutoff = search.upper - self.program.constant
        if cutoff <= self.program.total_cost:
            highs.setOptionValue("objective_bound", cutoff - 0.5)
        highs.cbMipImprovingSolution += self._guarded(lambda event: self._offer(event.data_out.mip_solution))
        highs.cbMipInterrupt += self._guarded(self._report)
        search.tick(1000)
        with one_highs_thread():
            highs.run()
        if self.interruption:
            raise self.interruption
        search.stats["ilp_nodes"] += max(0, highs.getInfo().mip_node_count)
        status = highs.getModelStatus()
        if has_solution := highs.getSolution().value_valid:
            self._offer(highs.getSolution().col_value)
        if status == statuses.kOptimal:
            self._raise_lower(min(highs.getInfo().mip_dual_bound, cutoff))
        elif status == statuses.kInfeasible and not has_solution:
            # HiGHS also says so when its best solution misses its own tolerance, which proves nothing.
            self._raise_lower(cutoff, is_rounded=True)
        search.tick(0)

    def _model(self) -> Any:
        program = self.program
        model = program.for_highs(program.costs, program.coefficients, program.lowers)
        model.integrality_ = [self.library.HighsVarType.kInteger] * len(program.costs)
        return model

    def _guarded(self, callback: Any) -> Any:
        """Exceptions must not unwind through HiGHS, so they wait until it has stopped."""

        def guarded(event: Any) -> None:
            try:
                if not self.interruption:
                    callback(event)
            except BaseException as interruption:
                self.interruption = interruption
            if self.interruption and callback == self._report:
                event.interrupt()

        return guarded

    def _report(self, event: Any) -> None:
        if isfinite(bound := event.data_out.mip_dual_bound):
            self._raise_lower(bound)
            self._judge(bound)
        self.search.tick(2000 + len(self.program.columns) // 5)

    def _judge(self, bound: float) -> None:
        """A relaxation that leaves a wide gap is seldom closed by branching."""
        search = self.search
        span, self.reports = search.upper - search.formula.offset, self.reports + 1
        if search.best is not None and self.reports > _REPORTS_BEFORE_JUDGING and span > 0:
            gap = (search.upper - self.program.constant - bound) / span
            search.promise = 2 if gap < _NARROW_GAP else 0.1 if gap > _WIDE_GAP else 1

    def _offer(self, values: Any) -> None:
        _offer(self.search, values)

    def _raise_lower(self, bound: float, is_rounded: bool = False) -> None:
        if self.is_exact:
            doubt = (
                _TOLERANCE * _LARGEST_COST + _DUAL_TOLERANCE * len(self.program.costs) + 1e-11 * abs(bound)
            )
            whole = int(bound) if is_rounded else ceil(bound - doubt)
            self.search.raise_lower(self.program.constant + whole)
