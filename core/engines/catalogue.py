"""Each engine by its name."""

from __future__ import annotations

from importlib import import_module
from typing import NamedTuple

from ..search import Engine


class Kind(NamedTuple):
    module: str
    function: str = "solve"
    solver: str = ""  # that an answer names, if that is not the engine
    needs_booleans: bool = False
    needs_solution: bool = False
    finds_cores: bool = False
    is_on_kernel: bool = False  # It has the formula as it is, and so can share clauses.


ENGINES = {
    "oll": Kind("core_guided.oll_solver", needs_booleans=True, finds_cores=True),
    "cores": Kind("core_guided.on_kernel", solver="oll", finds_cores=True, is_on_kernel=True),
    "descent": Kind("core_guided.descent", solver="boosted", is_on_kernel=True),
    "first_descent": Kind("core_guided.descent", "solve_and_leave"),
    "boosted": Kind("core_guided.core_boosted", finds_cores=True, is_on_kernel=True),
    "cuts": Kind("core_guided.cuts", needs_booleans=True, finds_cores=True, is_on_kernel=True),
    **{name: Kind(f"core_guided.{name}") for name in ("wpm1", "wpm3")},
    **{name: Kind(f"bounding.{name}") for name in ("msu3", "msu4", "lsu", "bs", "bc", "bcd", "bcd2")},
    "bnb": Kind("branch_and_bound.bnb", needs_booleans=True),
    "bnb_clauses": Kind("branch_and_bound.bnb_clauses"),
    "ilp": Kind("ilp.ilp"),
    "highs": Kind("ilp.ilp", "by_highs", solver="ilp"),
    "few_rows": Kind("ilp.few_rows"),
    "knapsack": Kind("knapsack"),
    "sls": Kind("local.sls"),
    "weighting": Kind("local.sls", "solve_endlessly", solver="sls", needs_booleans=True),
    "anneal": Kind("local.annealing"),
    "lns": Kind("large_neighbourhoods.lns", needs_solution=True, is_on_kernel=True),
    "external": Kind("external"),
}


def engine(name: str) -> Engine:
    """Imported when it starts, so that a run pays only for the engines that it uses."""
    kind = ENGINES[name]
    return lambda search: getattr(import_module(f".{kind.module}", __package__), kind.function)(search)
