"""An answer in the protocol that MiniZinc reads from its solvers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

from .findings import Findings, origin_of

if TYPE_CHECKING:
    from ..modelers.flatzinc.flat_problem import FlatProblem

COMPLETE = "=========="
_NO_SOLUTION = {"infeasible": "=====UNSATISFIABLE=====", "unknown": "=====UNKNOWN====="}


def solution_lines(result: Findings, values: Mapping[str, Any] | None = None) -> list[str]:
    if result.cost is None or not (problem := _flat_problem(result)):
        return []
    return [*problem.printed(values or result.values), "----------"]


def is_decision(result: Findings) -> bool:
    return bool((problem := _flat_problem(result)) and problem.is_decision)


def _flat_problem(result: Findings) -> FlatProblem | None:
    """Its class is not imported, since the command would then load it for every kind of file."""
    problem = origin_of(result).problem
    return cast("FlatProblem", problem) if problem and problem.format == "fzn" else None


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
