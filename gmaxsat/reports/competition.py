"""An answer in the competitions' `c`, `o`, `s` and `v` lines."""

from __future__ import annotations

from ..core.encoding.solver_output import STATUS_LINES
from .findings import Findings, origin_of
from .json_text import exact_json

_EXIT_CODES = {"optimal": 30, "infeasible": 20, "feasible": 10, "unknown": 0}
_FORMATS = ("wcnf", "cnf", "gcnf", "gwcnf", "opb", "wbo")


def suits(format: str) -> bool:
    return format in _FORMATS


def cost_line(cost: object) -> str:
    return f"o {exact_json(cost)}"


def exit_code(result: Findings) -> int:
    return _EXIT_CODES[_status(result)]


def _status(result: Findings) -> str:
    """With no objective, the competitions call a solution satisfiable, and not optimal."""
    is_decision = getattr(origin_of(result).problem, "is_decision", False)
    return "feasible" if is_decision and result.cost is not None else result.status


def lines(result: Findings, last_cost: object) -> str:
    """What is left to say, after an `o` line for that cost."""
    problem = origin_of(result).problem
    is_decision = getattr(problem, "is_decision", False)
    encoding = f", encoding {result.encoding}" if result.encoding else ""
    found = [f"c solver {result.solver}{encoding}, {result.stats['seconds']} s"]
    if "stopped_by" in result.stats:
        found.append(f"c stopped by {result.stats['stopped_by']}")
    if result.status in ("feasible", "unknown") and result.lower_bound is not None:
        found.append(f"c bound {exact_json(result.lower_bound)}")
    if result.cost not in (None, last_cost) and not is_decision:
        found.append(cost_line(result.cost))
    found.append(f"s {STATUS_LINES[_status(result)]}")
    if problem and result.cost is not None:
        found += problem.competition_lines(origin_of(result).found) or []
        kind = "next best" if result.front is None else "another trade-off"
        for solution in (result.solutions or [])[1:]:
            found.append(f"c {kind}, at cost {exact_json(solution.cost)}")
            found += [f"c {line}" for line in problem.competition_lines(solution["values"]) or []]
    return "\n".join(found)
