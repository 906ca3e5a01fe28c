"""Bounds to start from (Heras, Morgado and Marques-Silva 2012)."""

from __future__ import annotations

from ...encoding.lowering.limit import LimitedSum
from ...formula.group_formula import is_boolean
from ...runtime.parameters import Parameters
from ...search import Search
from ..core_guided.sat_based import Relaxation

Cores = list[tuple[list[int], int]]  # cost literals of which one must be true, and what that is sure to cost


def sat_lb(relaxation: Relaxation, splits: bool) -> Cores:
    """Cores until there are none. A core's clauses leave whole, or for sat-lb-s, lose its least weight."""
    left, cores, lower = dict(relaxation.costs), [], relaxation.offset
    while (
        relaxation.solve([-literal for literal in sorted(left, key=left.__getitem__, reverse=True)]) is None
    ):
        core = [-literal for literal in relaxation.core()]
        least = min(left[literal] for literal in core)
        for literal in core:
            left[literal] -= least
            if not splits or not left[literal]:
                del left[literal]
        cores.append((core, least))
        lower += least
        relaxation.search.raise_lower(lower)
    return cores


def sat_ub(relaxation: Relaxation, searches_locally: bool) -> None:
    """A model of the hard clauses; for sat-ub+s, improved by AdaptNovelty+."""
    from ..local.sls import improve

    model = relaxation.solve([])
    if model is None:
        relaxation.search.exhausted()
    elif searches_locally and is_boolean(relaxation.search.formula):
        improve(
            relaxation.search,
            relaxation.wcnf,
            "novelty",
            model,
            Parameters.novelty_flips,
            Parameters.novelty_work,
        )


def start(search: Search, by_default: bool = False) -> tuple[Relaxation, Cores]:
    """Compute the bounds that the switches ask for; under `auto`, sat-lb and sat-ub if `by_default`."""
    relaxation, lower, upper = Relaxation(search), search.switches.lower_bound, search.switches.upper_bound
    if upper != "none" and (upper != "auto" or by_default):
        sat_ub(relaxation, upper == "sat-ub+s")
    wants_lower = lower != "none" and (lower != "auto" or by_default)
    return relaxation, sat_lb(relaxation, lower == "sat-lb-s") if wants_lower else []


def relax(relaxation: Relaxation, cores: Cores) -> tuple[LimitedSum, dict[int, int]]:
    """The sum of the cost literals in the cores, and the others with their costs."""
    inside = {literal: relaxation.costs[literal] for core, _ in cores for literal in core}
    outside = {literal: cost for literal, cost in relaxation.costs.items() if literal not in inside}
    return LimitedSum(relaxation.oracle, inside), outside
