"""An answer in the protocol that MiniZinc reads from its solvers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..modelers.flatzinc.flat_problem import FlatProblem
from .findings import Findings, origin_of

COMPLETE = "=========="
_NO_SOLUTION = {"infeasible": "=====UNSATISFIABLE=====", "unknown": "=====UNKNOWN====="}


def solution_lines(result: Findings, values: Mapping[str, Any] | None = None) -> list[str]:
    problem = origin_of(result).problem
    if result.cost is None or not isinstance(problem, FlatProblem):
        return []
    return [*problem.printed(values or result.values), "----------"]


def is_decision(result: Findings) -> bool:
    problem = origin_of(result).problem
    return isinstance(problem, FlatProblem) and problem.is_decision


def status_lines(result: Findings) -> list[str]:
    """One solution of a problem with no objective is not the whole search."""
    if result.cost is None:
        return [_NO_SOLUTION[result.status]]
    return [COMPLETE] if result.status == "optimal" and not is_decision(result) else []


def statistics_lines(result: Findings, solutions: int) -> list[str]:
    counts = {name: count for name, count in result.stats.items() if isinstance(count, int)}
    figures = {"solveTime": result.stats["seconds"], "nSolutions": solutions, **counts}
    if not is_decision(result):
        figures |= {"objective": result.cost, "objectiveBound": result.lower_bound}
    lines = [f"%%%mzn-stat: {name}={figure}" for name, figure in figures.items() if figure is not None]
    return [*lines, "%%%mzn-stat-end"]
