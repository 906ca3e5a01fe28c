"""Integer linear programming with HiGHS.

HiGHS works in floats. Each solution is checked exactly, and its bounds count only where all numbers are
small enough for its tolerances. Where they prove nothing, OLL finishes the search.
"""

from __future__ import annotations

from math import ceil, isfinite
from typing import Any

from .. import pricing
from ..deadline import seconds_left
from ..linear_program import LinearProgram, linear_program
from ..search import Search
from . import oll

_LARGEST_ROW = 10**7  # the sum of its coefficients; the tolerance below keeps its error well under 1
_LARGEST_COST = 10**11  # the sum of all costs; a double has four more digits
_TOLERANCE = 1e-8
_NARROW_GAP, _WIDE_GAP = 0.1, 0.3
_REPORTS_BEFORE_JUDGING = 20  # until then, the gap may only show that the best solution is poor
_PROBING = 1 << 15
_UNUSABLE = 10**15


def solve(search: Search) -> None:
    solve_program(search)
    search.note("ilp: HiGHS proved nothing that holds exactly, so oll finishes")
    search.solver = "oll"
    oll.solve(search)


def solve_program(search: Search) -> None:
    """Returns if HiGHS cannot settle it."""
    program = linear_program(search.formula)
    if program.costs and max(program.largest_row, program.total_cost) < _UNUSABLE:
        _Highs(search, program).run()


class _Highs:
    def __init__(self, search: Search, program: LinearProgram) -> None:
        import highspy

        self.search, self.program, self.library = search, program, highspy
        self.is_exact = program.largest_row <= _LARGEST_ROW and program.total_cost <= _LARGEST_COST
        self.reports = 0
        self.interruption: BaseException | None = None
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {
            "output_flag": False,
            "threads": 1,
            "random_seed": search.options.seed % 2**31,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 0.0,
            "mip_feasibility_tolerance": _TOLERANCE if program.largest_row > 10**5 else 1e-6,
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
        self.library.Highs.resetGlobalScheduler(False)  # threads of an earlier run do not survive a fork
        try:
            highs.run()
        finally:
            self.library.Highs.resetGlobalScheduler(
                False
            )  # else the caller's own runs are held to one thread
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
        program, kinds = self.program, self.library.HighsVarType
        model = self.library.HighsLp()
        model.num_col_, model.num_row_ = len(program.costs), len(program.lowers)
        model.col_cost_ = [float(cost) for cost in program.costs]
        model.col_lower_, model.col_upper_ = [0.0] * len(program.costs), [1.0] * len(program.costs)
        model.integrality_ = [kinds.kInteger] * len(program.costs)
        model.row_lower_, model.row_upper_ = program.lowers, program.uppers
        matrix: Any = model.a_matrix_
        matrix.format_ = self.library.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = program.starts, program.columns, program.coefficients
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
        formula = self.search.formula
        assignment = bytes([0, *(bool(value > 0.5) for value in values[: formula.variables])])
        if len(assignment) > formula.variables and pricing.is_feasible(formula, assignment):
            self.search.offer(assignment)

    def _raise_lower(self, bound: float, is_rounded: bool = False) -> None:
        if self.is_exact:
            whole = int(bound) if is_rounded else ceil(bound - 0.01 - 1e-11 * abs(bound))
            self.search.raise_lower(self.program.constant + whole)
