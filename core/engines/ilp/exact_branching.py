"""Branch and bound on the linear relaxation, for programs whose numbers are too large for HiGHS's own proofs.

Floats only advise here. Any multipliers of the rows give a true bound (Neumaier and Shcherbina 2004), so those
that HiGHS finds are rounded to whole numbers, and the bound is worked out from them exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf, isfinite
from typing import Any, NamedTuple

import highspy

from ...search import Search
from .linear_program import LinearProgram, one_highs_thread

_PRECISION = 64  # bits that a multiplier keeps below the point, beyond those of its row's coefficients
_DEAREST = 2**20  # the largest cost as HiGHS sees it: far above its tolerances, and far below its infinity
_WHOLE = 1e-6  # a value this near to 0 or 1 is not branched on while there is another
_MOST_BLIND_NODES = 300  # whose whole solution proves nothing: beyond a few, floats cannot see the costs


class _Node(NamedTuple):
    depth: int  # how many columns were fixed above it
    column: int
    value: int
    bound: int


class _Bound(NamedTuple):
    """Both are multiplied by `2**shift`."""

    total: int
    reduced_costs: list[int]


class ExactBranching:
    def __init__(
        self, search: Search, program: LinearProgram, offer: Callable[[Sequence[float]], None]
    ) -> None:
        self.search, self.program, self.offer = search, program, offer
        self.rows = [list(program.terms(row)) for row in range(len(program.lowers))]
        self.row_sizes = [max((abs(c) for _, c in row), default=1) for row in self.rows]
        self.cost_size = max(1, *map(abs, program.costs))
        self.shift = _PRECISION + program.largest_coefficient.bit_length()
        self.scaled_costs = [cost << self.shift for cost in program.costs]
        self.fixed: dict[int, int] = {}  # in the order of their fixing
        self.blind_nodes = 0
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in (
            ("output_flag", False),
            ("presolve", "off"),
            ("solver", "simplex"),
            ("threads", 1),
        ):
            self.highs.setOptionValue(name, value)
        self.highs.passModel(self._relaxation())

    def run(self, nodes: float = inf) -> None:
        """Returns after so many nodes, or if floats cannot tell the solutions apart."""
        with one_highs_thread():
            self._depth_first(nodes)

    def _depth_first(self, nodes: float) -> None:
        search = self.search
        waiting = self._visit(search.lower)
        while waiting:
            if self.blind_nodes > _MOST_BLIND_NODES or (nodes := nodes - 1) < 0:
                return
            search.raise_lower(min(node.bound for node in waiting))
            node = waiting.pop()
            if node.bound < search.upper:
                while len(self.fixed) > node.depth:
                    self.highs.changeColBounds(self.fixed.popitem()[0], 0, 1)
                self._fix(node.column, node.value)
                waiting += self._visit(node.bound)
        search.exhausted()

    def _visit(self, inherited: int) -> list[_Node]:
        """The node's children, the likelier last."""
        search, program = self.search, self.program
        search.stats["ilp_nodes"] += 1
        search.tick(200 + len(program.costs) // 2 + len(program.columns) // 20)
        self.highs.run()
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible and self._is_refuted():
            return []
        solution, count = self.highs.getSolution(), len(program.costs)
        values = solution.col_value if solution.value_valid else [0.0] * count
        duals = solution.row_dual if solution.dual_valid else [0.0] * len(self.rows)
        exact = self._bound(duals, self.scaled_costs)
        if not any(_WHOLE < value < 1 - _WHOLE for value in values):
            self.offer(values)
        room = ((search.upper - 1 - program.constant) << self.shift) - exact.total
        if room < 0:
            return []
        for column, cost in enumerate(exact.reduced_costs):
            if abs(cost) > room and column not in self.fixed:
                self._fix(column, int(cost < 0))
        free = [column for column in range(count) if column not in self.fixed]
        if not free:
            self.offer([self.fixed[column] for column in range(count)])
            return []
        column = min(free, key=lambda column: abs(values[column] - 0.5))
        if not _WHOLE < values[column] < 1 - _WHOLE:
            self.blind_nodes += 1
            column = max(
                free, key=lambda column: exact.reduced_costs[column] * (1 if values[column] > 0.5 else -1)
            )
        bound = max(inherited, program.constant - (-exact.total >> self.shift))
        first = int(values[column] > 0.5)
        return [_Node(len(self.fixed), column, value, bound) for value in (1 - first, first)]

    def _is_refuted(self) -> bool:
        """Farkas: with no costs at all, a bound above 0 shows that there is no solution."""
        _, has_ray, ray = self.highs.getDualRay()
        size = float(abs(ray).max(initial=0))
        if not has_ray or not 0 < size < inf:
            return False
        return self._bound((ray * (_DEAREST / size)).tolist(), [0] * len(self.program.costs)).total > 0

    def _bound(self, duals: Sequence[float], scaled_costs: list[int]) -> _Bound:
        multipliers = map(self._multiplier, duals, self.row_sizes)
        total, reduced = self.program.dual_bound(scaled_costs, multipliers)
        for column, value in self.fixed.items():
            total += reduced[column] * value - min(reduced[column], 0)
        return _Bound(total, reduced)

    def _multiplier(self, dual: float, row_size: int) -> int:
        if not dual or not isfinite(dual):
            return 0
        top, bottom = dual.as_integer_ratio()
        return (top * self.cost_size << self.shift) // (bottom * _DEAREST * row_size)

    def _fix(self, column: int, value: int) -> None:
        self.fixed[column] = value
        self.highs.changeColBounds(column, value, value)

    def _relaxation(self) -> Any:
        """Each row is divided by its largest coefficient, so that numbers of any size fit a float."""
        program = self.program
        return program.for_highs(
            [cost * _DEAREST / self.cost_size for cost in program.costs],
            [c / size for row, size in zip(self.rows, self.row_sizes) for _, c in row],
            [least / size for least, size in zip(program.lowers, self.row_sizes)],
        )
