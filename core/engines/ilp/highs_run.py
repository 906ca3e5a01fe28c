"""HiGHS at work on a formula's program.

HiGHS works in floats. Each solution is checked exactly. Its bounds count only where the numbers are so small
that its tolerances cannot move them by a unit; docs/limits.md has the argument.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import ceil, inf, isfinite
from typing import Any

from ...encoding.linear_program import linear_program
from ...formula import pricing
from ...formula.assignments import packed
from ...formula.group_formula import size_of
from ...formula.program import LinearProgram
from ...runtime.deadline import seconds_left
from ...search import Search, Solution

_TOLERANCE = 1e-6  # on rows and on wholeness; HiGHS's default, and it is less reliable with a smaller one
_DUAL_TOLERANCE = 1e-7  # on each column's reduced cost
_LARGEST_COEFFICIENT = 2**14  # times the tolerance, far less than a unit of a row
_LARGEST_COST = 2**18  # times the tolerance, a quarter of a unit of cost
_LARGEST_PRODUCT = 2**28  # of those two: presolve multiplies them when it solves an equation for a variable
_UNUSABLE = 10**15  # HiGHS refuses such a coefficient.
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _DUAL_TOLERANCE,
    # These cost more than they gave. The first turns probing off.
    "presolve_rule_off": 1 << 15,
    "mip_allow_restart": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def highs_for(search: Search) -> HighsRun | None:
    """None unless the formula has an exact linear form, with numbers that HiGHS takes."""
    if size_of(search.formula) > search.parameters.largest_program and search.options.solver == "auto":
        return None
    if not (program := linear_program(search.formula)) or not program.is_exact or not program.costs:
        return None
    is_usable = max(program.largest_coefficient, program.total_cost, *program.uppers) < _UNUSABLE
    return HighsRun(search, program) if is_usable else None


def is_within_tolerance(program: LinearProgram) -> bool:
    coefficient, cost = program.largest_coefficient, max(map(abs, program.costs))
    is_narrow = max(coefficient, *program.uppers) <= _LARGEST_COEFFICIENT
    return is_narrow and cost <= _LARGEST_COST and coefficient * cost <= _LARGEST_PRODUCT


class HighsRun:
    def __init__(self, search: Search, program: LinearProgram) -> None:
        import highspy

        self.search, self.program, self._library = search, program, highspy
        self._is_believed, self._is_whole = (
            is_within_tolerance(program),
            True,
        )  # It is whole if no column is held.
        self._total_cost, self._width = program.total_cost, sum(program.uppers)
        self._reports = self._next_incumbent = 0
        self._last_report, self._proved = inf, -inf
        self._known: Solution | None = None  # to HiGHS
        self._interruption: BaseException | None = None
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        # The jump halves the time on covers, and doubles it on partitions.
        self._choose(**_OPTIONS, mip_heuristic_run_feasibility_jump=not search.formula.domains)
        self._choose(random_seed=search.options.seed % 2**31)
        self._is_refused = self._highs.passModel(self._model()) == highspy.HighsStatus.kError
        self._highs.cbMipImprovingSolution += partial(
            self._guard, lambda x: self._take(x.data_out.mip_solution)
        )
        self._highs.cbMipInterrupt += partial(self._guard, self._report)
        self._highs.cbMipUserSolution += partial(self._guard, self._give_incumbent)

    def run(self, seconds: float = inf) -> None:
        search, highs, statuses = self.search, self._highs, self._library.HighsModelStatus
        cutoff = search.upper - self.program.constant
        if self._is_refused:
            return
        search.tick(1000 + len(self.program.columns) // (1 if self._is_whole else 10))
        self._choose(objective_bound=cutoff - 0.5 if cutoff <= self._total_cost else inf)
        self._choose(time_limit=max(0.0, min(seconds, seconds_left())))
        self._call()
        if self._interruption:
            raise self._interruption
        search.stats["ilp_nodes"] += max(0, highs.getInfo().mip_node_count)
        if has_solution := highs.getSolution().value_valid:
            self._take(highs.getSolution().col_value)
        if highs.getModelStatus() == statuses.kOptimal:
            self._prove(self._whole(min(highs.getInfo().mip_dual_bound, cutoff)))
        elif highs.getModelStatus() == statuses.kInfeasible and not has_solution:
            # HiGHS also says so when its best solution misses its own tolerance, which proves nothing.
            self._prove(cutoff)
        search.tick(search.parameters.highs_iteration_work * self._iterations)

    def run_within(self, held: Mapping[int, int], reports: int, seconds: float) -> bool:
        """With these values of the source's variables. Whether it found the best there, within so many reports."""
        # Strong branching and its own neighbourhoods pay only in long searches.
        self._choose(mip_pscost_minreliable=0, mip_heuristic_run_rins=False, mip_heuristic_run_rens=False)
        return self.run_holding(self._columns_of(held), reports, seconds)

    def run_holding(self, columns: Mapping[int, int], reports: int, seconds: float = inf) -> bool:
        """The same, with these values of columns."""
        self._highs.clearSolver()
        self._hold(columns)
        self._is_whole, self._last_report, self._proved = False, self._reports + reports, -inf
        self.run(seconds)
        return self._proved >= self.search.upper

    def reduced_costs(self) -> Sequence[float]:
        """Of the last relaxation."""
        return list(self._highs.getSolution().col_dual)

    def fractions(self, columns: Mapping[int, int]) -> Sequence[float] | None:
        """The relaxation's solution with these values of columns, if one is found."""
        self._hold(columns)
        self._choose(solve_relaxation=True, time_limit=max(0.0, seconds_left()))
        self._call()
        self._choose(solve_relaxation=False)
        self.search.tick(self.search.parameters.highs_iteration_work * self._iterations)
        is_solved = self._highs.getModelStatus() == self._library.HighsModelStatus.kOptimal
        return list(self._highs.getSolution().col_value) if is_solved else None

    def _hold(self, columns: Mapping[int, int]) -> None:
        lowers, uppers = [0] * len(self.program.costs), list(self.program.uppers)
        for column, value in columns.items():
            lowers[column] = uppers[column] = value
        self._highs.changeColsBounds(len(lowers), range(len(lowers)), lowers, uppers)

    def _call(self) -> None:
        """Its pool of threads does not survive a fork, and would hold the caller's own runs to one thread."""
        self._library.Highs.resetGlobalScheduler(False)
        self._highs.run()
        self._library.Highs.resetGlobalScheduler(False)

    @property
    def _iterations(self) -> int:
        return max(0, int(self._highs.getInfo().simplex_iteration_count))

    def _choose(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _model(self) -> Any:
        program, model = self.program, self._library.HighsLp()
        model.num_col_, model.num_row_ = len(program.costs), len(program.lowers)
        model.col_cost_, model.row_lower_ = list(map(float, program.costs)), list(map(float, program.lowers))
        model.col_lower_, model.col_upper_ = [0.0] * len(program.costs), list(map(float, program.uppers))
        model.row_upper_ = [
            x if is_equation else inf for x, is_equation in zip(program.lowers, program.is_equation)
        ]
        model.integrality_ = [self._library.HighsVarType.kInteger] * len(program.costs)
        matrix: Any = model.a_matrix_
        matrix.format_ = self._library.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = program.starts, program.columns, program.coefficients
        return model

    def _columns_of(self, values: Mapping[int, int]) -> dict[int, int]:
        columns, places = {}, self.search.source.places
        for variable, value in values.items():
            if isinstance(place := places[variable], int):
                columns[self.program.first_integer + place] = value - self.search.formula.integers[place][0]
            elif literal := place.get(value):
                columns[abs(literal) - 1] = int(literal > 0)
        return columns

    def _guard(self, callback: Callable[[Any], None], event: Any) -> None:
        """Exceptions must not unwind through HiGHS, so they wait until it has stopped."""
        try:
            if not self._interruption:
                callback(event)
        except BaseException as interruption:
            self._interruption = interruption
        if callback == self._report:
            event.interrupt(bool(self._interruption) or self._reports >= self._last_report)

    def _report(self, event: Any) -> None:
        self._reports += 1
        if self._is_whole and isfinite(bound := event.data_out.mip_dual_bound):
            self._prove(self._whole(bound))
        self.search.tick(2000 + len(self.program.columns) // (5 if self._is_whole else 50))

    def _give_incumbent(self, event: Any) -> None:
        search, event.data_in.user_has_solution = self.search, False
        if self._is_whole and search.solution is not self._known and self._reports >= self._next_incumbent:
            columns, self._known = self._columns_of(dict(enumerate(search.values or ()))), search.solution
            self._next_incumbent = self._reports + search.parameters.highs_reports_per_incumbent
            event.data_in.setSolution(list(columns), list(map(float, columns.values())))
            event.data_in.repairSolution()
            search.stats["ilp_incumbents"] += 1

    def _take(self, values: Sequence[float]) -> None:
        search, formula, upper, values = self.search, self.search.formula, self.search.upper, list(values)
        if len(values) < len(self.program.costs):
            return
        integers = [
            own[0] + round(x) for own, x in zip(formula.integers, values[self.program.first_integer :])
        ]
        assignment = bytes([0, *(bool(value > 0.5) for value in values[: formula.variables])]) + packed(
            formula, integers
        )
        if pricing.is_feasible(formula, assignment) and search.offer(assignment) < upper:
            self._known = search.solution

    def _whole(self, bound: float) -> int:
        """What a bound from HiGHS proves, if the program is within tolerance."""
        return ceil(bound - _TOLERANCE * _LARGEST_COST - _DUAL_TOLERANCE * self._width - 1e-11 * abs(bound))

    def _prove(self, bound: int) -> None:
        self._proved = self.program.constant + bound
        if self._is_believed and self._is_whole:
            self.search.raise_lower(self.program.constant + bound)
