"""Each engine by its name."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

_MODULES = {
    "oll": "core_guided.oll_solver",
    "boosted": "core_guided.core_boosted",
    **{name: f"core_guided.{name}" for name in ("wpm1", "wpm3", "cuts")},
    **{name: f"bounding.{name}" for name in ("msu3", "msu4", "lsu", "bs", "bc", "bcd", "bcd2")},
    **{name: f"branch_and_bound.{name}" for name in ("bnb", "bnb_clauses")},
    "sls": "local.sls",
    "lns": "large_neighbourhoods.lns",
    "ilp": "ilp.ilp",
    "few_rows": "ilp.few_rows",
    "ilp_on_model": "ilp.on_model",
    "anneal": "local.annealing",
    "anneal_domains": "local.on_domains",
    "live_lns": "large_neighbourhoods.live",
    "knapsack": "knapsack",
    "external": "external",
}


def engine(name: str, function: str = "solve") -> Callable[..., object]:
    """Imported when it starts, so that a run pays only for the engines that it uses."""
    return lambda *given: getattr(import_module(f".{_MODULES[name]}", __package__), function)(*given)
