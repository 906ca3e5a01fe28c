"""Quasigroup completion: each row and each column that repeats a colour costs 1."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.formula.clauses import Clauses
from ...core.formula.flat import add_pairs
from ...core.formula.group_formula import GroupFormula
from ...core.runtime.caching import cached_property
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import Coding
from ..problem import EncodedProblem, Price, Problem, Violation

HOLE = -1
Cell = tuple[int, int]


class Quasigroup(EncodedProblem):
    format = "pls"
    switch, encoding = "qcp_encoding", Switches.qcp_encoding

    def __init__(self, grid: list[list[int]]) -> None:
        self.grid = grid
        self.order = len(grid)

    def configured(self, switches: Switches) -> Problem:
        if switches.qcp_encoding == "minimum" and self.order**4 // 10 > switches.max_table_size:
            refusal = switches.refusal("max_table_size")
            raise Error(f"a tenth of the pairs of cells in the minimum encoding is {refusal}", self.file, 1)
        return super().configured(switches)

    @property
    def formula(self) -> GroupFormula:
        return self.translation[0]

    @property
    def codings(self) -> Mapping[str, Coding]:
        colours, codings = self.translation[1], {}
        for i, row in enumerate(self.grid):
            for j, given in enumerate(row):
                hole = given == HOLE
                coding = (
                    Coding("direct", range(self.order), colours[i, j])
                    if hole
                    else Coding("order", (given,), ())
                )
                codings[f"cell[{i},{j}]"] = coding
        return codings

    def price(self, values: Mapping[str, Any]) -> Price:
        violated = [
            Violation(name, 1)
            for name, cells in self._lines().items()
            if len({values[f"cell[{i},{j}]"] for i, j in cells}) < self.order
        ]
        return Price(len(violated), violated, [])

    def _lines(self) -> dict[str, list[Cell]]:
        span = range(self.order)
        rows = {f"row[{i}]": [(i, j) for j in span] for i in span}
        return rows | {f"column[{j}]": [(i, j) for i in span] for j in span}

    @cached_property
    def translation(self) -> tuple[GroupFormula, dict[Cell, list[int]]]:
        formula, colours, is_compact = GroupFormula(), {}, self.encoding == "compact"
        for i, row in enumerate(self.grid):
            for j, given in enumerate(row):
                if is_compact and given != HOLE:
                    continue
                literals = colours[i, j] = formula.new_variables(self.order)
                (formula.add_domain if is_compact else formula.add_clause)(literals)
                if given != HOLE:
                    formula.add_clause([literals[given]])
        for name, cells in self._lines().items():
            checkpoint()
            clauses = self._compact_line(cells, colours) if is_compact else self._minimum_line(cells, colours)
            formula.soft.extend(clauses)
            formula.owners.extend([formula.new_group(1, name)] * len(clauses))
        return formula, colours

    def _minimum_line(self, cells: list[Cell], colours: dict[Cell, list[int]]) -> Clauses:
        clauses = Clauses()
        for colour in range(self.order):
            add_pairs(clauses, [colours[cell][colour] for cell in cells])
        return clauses

    def _compact_line(self, cells: list[Cell], colours: dict[Cell, list[int]]) -> Clauses:
        """A given colour stands in no hole, and each other colour in exactly one."""
        clauses = Clauses()
        givens = [self.grid[i][j] for i, j in cells if (i, j) not in colours]
        if len(set(givens)) < len(givens):
            clauses.add(())
            return clauses
        for colour in range(self.order):
            places = [colours[cell][colour] for cell in cells if cell in colours]
            if colour in givens:
                for place in places:
                    clauses.add((-place,))
            else:
                clauses.add(places)
                add_pairs(clauses, places)
        return clauses
