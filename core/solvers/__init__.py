"""The table of solvers. Each is a module with `solve(search)`, imported when it is asked for."""

from __future__ import annotations

from contextlib import suppress
from importlib import import_module

from ..errors import Error, suggestion
from ..search import Search, Solved

SOLVERS = {
    "auto": "auto",
    "oll": "oll",
    "wpm3": "wpm3",
    "wpm1": "wpm1",
    "msu3": "msu3",
    "msu4": "msu4",
    "lsu": "lsu",
    "bs": "bs",
    "bc": "bc",
    "bcd": "bcd",
    "bcd2": "bcd2",
    "bnb": "bnb",
    "ilp": "ilp",
    "sls": "sls",
    "exec:COMMAND": "external",
}


def module_of(solver: str) -> str:
    key = "exec:COMMAND" if solver.startswith("exec:") else solver
    if key not in SOLVERS:
        hint = suggestion(solver, SOLVERS) or f"; the solvers are {', '.join(SOLVERS)}"
        raise Error(f"there is no solver '{solver}'{hint}")
    return SOLVERS[key]


def run(search: Search) -> None:
    """Run the solver that the options name, until it ends or `Stopped` is raised."""
    module = import_module(f"{__name__}.{module_of(search.options.solver)}")
    if not search.is_solved:
        with suppress(Solved):
            module.solve(search)
