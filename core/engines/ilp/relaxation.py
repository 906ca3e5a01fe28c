"""A program in fractions, which stays loaded, so that each solution starts from the last."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from ...formula.rows import Terms
from ...search import Search
from .linear_program import LinearProgram, one_highs_thread

_Pair = tuple[int, int, int, int, int]  # a row: two coefficients with columns, and their least
_DEVEX = 1  # exact weights take long to work out after a change
_TRACE = 1e-6  # by which a row may be broken
_ITERATIONS_PER_TURN = 500  # between ticks
_ROWS_AND_COLUMNS_PER_WORK = 100  # of one iteration


class Fractions(NamedTuple):
    bound: float  # without the program's constant; infinite if there is no solution
    values: Sequence[float] = ()
    reduced_costs: Sequence[float] = ()
    duals: Sequence[float] = ()  # of the rows that it holds


class Relaxation:
    def __init__(self, search: Search, program: LinearProgram) -> None:
        import highspy

        self._search, self._program, self._statuses = search, program, highspy.HighsModelStatus
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in (
            ("output_flag", False),
            ("presolve", "off"),
            ("threads", 1),
            ("simplex_dual_edge_weight_strategy", _DEVEX),
            ("simplex_iteration_limit", _ITERATIONS_PER_TURN),
        ):
            self._highs.setOptionValue(name, value)
        self._waiting: list[_Pair] = []
        first = LinearProgram(0, 0)
        first.uppers = program.uppers
        for row, (start, end) in enumerate(pairwise(program.starts)):
            coefficients, columns = program.coefficients[start:end], program.columns[start:end]
            if (
                len(columns) == 2
                and not program.is_equation[row]
                and not program.switches.isdisjoint(columns)
            ):
                self._waiting.append(
                    (coefficients[0], columns[0], coefficients[1], columns[1], program.lowers[row])
                )
            else:
                first.add_row(
                    coefficients, [x + 1 for x in columns], program.lowers[row], program.is_equation[row]
                )
        self._highs.passModel(first.for_highs(program.costs, first.coefficients, first.lowers))

    def hold(self, columns: Sequence[int], values: Mapping[int, int]) -> None:
        """Those of the columns that have no value are set free."""
        lowers = [values.get(column, 0) for column in columns]
        uppers = [values.get(column, self._program.uppers[column]) for column in columns]
        self._highs.changeColsBounds(len(columns), columns, lowers, uppers)

    def add_rows(self, rows: Iterable[tuple[Terms, int]]) -> None:
        """To it alone."""
        for terms, least in rows:
            row = LinearProgram(0, 0)
            row.add_terms(terms, least)
            self._highs.addRow(row.lowers[0], inf, len(row.columns), row.columns, row.coefficients)

    def solve(self) -> Fractions | None:
        """None if HiGHS fails. A row that ties one use to its switch seldom binds, so it waits until it is broken."""
        while (found := self._solve_as_it_is()) and (values := found.values):
            broken = {
                row
                for row in self._waiting
                if row[0] * values[row[1]] + row[2] * values[row[3]] < row[4] - _TRACE
            }
            if not broken:
                break
            self._waiting = [row for row in self._waiting if row not in broken]
            for a, x, b, y, least in sorted(broken):
                self._highs.addRow(least, inf, 2, [x, y], [a, b])
        return found

    def _solve_as_it_is(self) -> Fractions | None:
        highs, statuses = self._highs, self._statuses
        size = highs.getNumRow() + highs.getNumCol()
        while True:
            with one_highs_thread():
                highs.run()
            iterations = max(0, highs.getInfo().simplex_iteration_count)
            self._search.tick(size * (_ROWS_AND_COLUMNS_PER_WORK + iterations) // _ROWS_AND_COLUMNS_PER_WORK)
            if (status := highs.getModelStatus()) == statuses.kOptimal:
                solution = highs.getSolution()
                bound = highs.getInfo().objective_function_value
                return Fractions(bound, solution.col_value, solution.col_dual, solution.row_dual)
            if status != statuses.kIterationLimit:
                return Fractions(inf) if status == statuses.kInfeasible else None
