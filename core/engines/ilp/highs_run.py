"""HiGHS at work on a program.

HiGHS works in floats. Each solution is checked exactly. Its bounds count only where the numbers are so small
that its tolerances cannot move them by a unit; docs/limits.md has the argument.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import ceil, inf, isfinite
from typing import Any

from ...formula import pricing
from ...formula.assignments import packed
from ...runtime.deadline import seconds_left
from ...search import Search
from .linear_program import LinearProgram, one_highs_thread

_TOLERANCE = 1e-6  # on rows and on wholeness; HiGHS's default, and it is less reliable with a smaller one
_DUAL_TOLERANCE = 1e-7  # on each column's reduced cost
_LARGEST_COEFFICIENT = 2**14  # times the tolerance, far less than a unit of a row
_LARGEST_COST = 2**18  # times the tolerance, a quarter of a unit of cost
_LARGEST_PRODUCT = 2**28  # of those two: presolve multiplies them when it solves an equation for a variable
_UNUSABLE = 10**15  # HiGHS refuses such a coefficient
_KEPT_SOLUTIONS = 10  # the last of a run, whose subtours are cut before the next
_WORK_PER_ITERATION = 50
_PROBING = 1 << 15  # that rule's bit in presolve_rule_off
_LEFT_OUT = {  # these cost more than they gave
    "presolve_rule_off": _PROBING,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_REPORTS_PER_INCUMBENT = 10  # HiGHS completes each by a small program, which takes a few reports' time


def is_within_tolerance(program: LinearProgram) -> bool:
    coefficient, cost = program.largest_coefficient, max(map(abs, program.costs))
    return (
        coefficient <= _LARGEST_COEFFICIENT
        and cost <= _LARGEST_COST
        and coefficient * cost <= _LARGEST_PRODUCT
    )


def whole_bound(program: LinearProgram, bound: float) -> int:
    """What a bound from HiGHS proves, if the program is within tolerance."""
    doubt = _TOLERANCE * _LARGEST_COST + _DUAL_TOLERANCE * program.total_width + 1e-11 * abs(bound)
    return program.constant + ceil(bound - doubt)


def is_usable(program: LinearProgram) -> bool:
    return max(program.largest_coefficient, program.total_cost) < _UNUSABLE


def offer(search: Search, program: LinearProgram, values: Sequence[float]) -> None:
    formula, columns = search.formula, values[program.first_integer :]
    if len(values) >= len(program.costs):
        assignment = bytes([0, *(bool(value > 0.5) for value in values[: formula.variables])])
        assignment += packed(formula, [own[0] + round(x) for own, x in zip(formula.integers, columns)])
        if pricing.is_feasible(formula, assignment):
            search.offer(assignment)


class HighsRun:
    def __init__(self, search: Search, program: LinearProgram) -> None:
        import highspy

        self.search, self.program, self.library = search, program, highspy
        self._is_exact = is_within_tolerance(program)
        self._is_whole = True  # whether no column is held
        self._reports = self._next_incumbent = 0
        self._last_report, self._proved, self._most_seconds = inf, -inf, inf
        self._incumbent_cost = search.upper + 1
        self._found: list[Sequence[float]] = []
        self._own_best: bytes | None = None
        self._interruption: BaseException | None = None
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {
            "output_flag": False,
            "threads": 1,
            "random_seed": search.options.seed % 2**31,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 0.0,
            "mip_feasibility_tolerance": _TOLERANCE,
            "dual_feasibility_tolerance": _DUAL_TOLERANCE,
            **_LEFT_OUT,
        }
        if search.places:  # a model has neighbourhoods of its own, and these would not hand over for seconds
            options |= {"mip_heuristic_run_rins": False, "mip_heuristic_run_rens": False}
        elif not search.formula.domains:  # it halves the time on covers, and doubles it on partitions
            options["mip_heuristic_run_feasibility_jump"] = True
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        model = program.for_highs(program.costs, program.coefficients, program.lowers)
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(program.costs)
        self._is_refused = self._highs.passModel(model) == highspy.HighsStatus.kError
        self._highs.cbMipImprovingSolution += self._guarded(
            lambda event: self._take(event.data_out.mip_solution)
        )
        self._highs.cbMipInterrupt += self._guarded(self._report)
        self._highs.cbMipUserSolution += self._guarded(self._give_incumbent)

    def run(self) -> list[Sequence[float]]:
        """Gives the solutions of the program that it met."""
        search, highs, statuses = self.search, self._highs, self.library.HighsModelStatus
        cutoff, self._found = search.upper - self.program.constant, []
        if self._is_refused:
            return []
        self._incumbent_cost = search.upper + (not search.places)
        search.tick(1000 + len(self.program.columns))
        self._solve(cutoff - 0.5 if cutoff <= self.program.total_cost else inf)
        search.stats["ilp_nodes"] += max(0, highs.getInfo().mip_node_count)
        status = highs.getModelStatus()
        if has_solution := highs.getSolution().value_valid:
            self._take(highs.getSolution().col_value)
        if status == statuses.kOptimal:
            self._raise_lower(min(highs.getInfo().mip_dual_bound, cutoff))
        elif status == statuses.kInfeasible and not has_solution:
            # HiGHS also says so when its best solution misses its own tolerance, which proves nothing.
            self._raise_lower(cutoff, is_rounded=True)
        search.tick(_WORK_PER_ITERATION * max(0, highs.getInfo().simplex_iteration_count))
        return self._found

    def run_within(self, held: Mapping[int, int], reports: int, seconds: float = inf) -> bool:
        """With these values of some columns. Whether it found the best there, within that many reports."""
        lowers, uppers, count = [0] * len(self.program.costs), self.program.uppers[:], len(self.program.costs)
        for column, value in held.items():
            lowers[column] = uppers[column] = value
        self._highs.clearSolver()
        self._highs.setOptionValue("mip_pscost_minreliable", 0)  # strong branching pays only in long searches
        self._highs.changeColsBounds(count, range(count), lowers, uppers)
        self._is_whole, self._last_report, self._proved = False, self._reports + reports, -inf
        self._most_seconds = seconds
        self.run()
        return self._proved >= self.search.upper

    def run_briefly(self, seconds: float) -> None:
        for name in ("mip_heuristic_run_rins", "mip_heuristic_run_rens"):
            self._highs.setOptionValue(name, False)
        self._highs.setOptionValue("mip_pscost_minreliable", 0)
        self._most_seconds = seconds
        self.run()

    def set_rounding(self, is_on: bool) -> None:
        """Whether it searches among the roundings of its relaxation, which is slow, but finds tight packings."""
        self._highs.setOptionValue("mip_heuristic_run_rens", is_on)

    def columns_of(self, values: Mapping[int, int]) -> dict[int, int]:
        """For values of a model's variables, by their numbers."""
        columns = {}
        for variable, value in values.items():
            if isinstance(place := self.search.places[variable], int):
                columns[self.program.first_integer + place] = value - self.search.formula.integers[place][0]
            elif literal := place.get(value):
                columns[abs(literal) - 1] = int(literal > 0)
        return columns

    def _solve(self, cutoff: float) -> None:
        self._highs.setOptionValue("objective_bound", cutoff)
        self._highs.setOptionValue("time_limit", max(0.0, min(self._most_seconds, seconds_left())))
        with one_highs_thread():
            self._highs.run()
        if self._interruption:
            raise self._interruption

    def _guarded(self, callback: Any) -> Any:
        """Exceptions must not unwind through HiGHS, so they wait until it has stopped."""

        def guarded(event: Any) -> None:
            try:
                if not self._interruption:
                    callback(event)
            except BaseException as interruption:
                self._interruption = interruption
            if callback == self._report:
                event.interrupt(bool(self._interruption) or self._reports >= self._last_report)

        return guarded

    def _report(self, event: Any) -> None:
        self._reports += 1
        if self._is_whole and isfinite(bound := event.data_out.mip_dual_bound):
            self._raise_lower(bound)
        self.search.tick(2000 + len(self.program.columns) // (5 if self._is_whole else 50))

    def _give_incumbent(self, event: Any) -> None:
        search, event.data_in.user_has_solution = self.search, False
        is_due = (
            self._is_whole and search.upper < self._incumbent_cost and self._reports >= self._next_incumbent
        )
        if is_due and (columns := self._incumbent()):
            self._incumbent_cost, self._next_incumbent = search.upper, self._reports + _REPORTS_PER_INCUMBENT
            event.data_in.setSolution(list(columns), list(map(float, columns.values())))
            event.data_in.repairSolution()
            search.stats["ilp_incumbents"] += 1

    def _incumbent(self) -> dict[int, int]:
        search = self.search
        if search.places:
            return self.columns_of(dict(enumerate(search.guide() or ())))
        if not search.best or search.best == self._own_best:
            return {}
        return dict(enumerate(search.best[1 : search.formula.variables + 1]))

    def _take(self, values: Any) -> None:
        self._found = [*self._found[1 - _KEPT_SOLUTIONS :], list(values)]
        upper = self.search.upper
        offer(self.search, self.program, self._found[-1])
        if self.search.upper < upper:
            self._own_best = self.search.best

    def _raise_lower(self, bound: float, is_rounded: bool = False) -> None:
        self._proved = self.program.constant + int(bound) if is_rounded else whole_bound(self.program, bound)
        if self._is_exact and self._is_whole:
            self.search.raise_lower(int(self._proved))
