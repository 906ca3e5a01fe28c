"""Assignments and flows start from their relaxation, which for a pure one is the optimum and its proof."""

from __future__ import annotations

from array import array

from ...formula.invariants import LARGEST, Invariants
from ...runtime.parameters import Parameters
from ...search import Search
from .min_cost_flow import Network


def relaxed_values(search: Search, source: Invariants) -> array[int] | None:
    """None unless the model is mostly a flow. Its bound goes to the search."""
    if source.routes or source.widest_cost > LARGEST // Parameters.flow_headroom:
        return None
    network = Network(source)
    if not network.is_worthwhile or network.rules_left_out > network.rows:
        return None
    while network.advance(Parameters.slice_work):
        search.tick(Parameters.slice_work)
    if not network.is_feasible():
        return None
    values = array("q", network.values())
    if (cost := network.cost()) is not None:
        search.offer_values(values, cost + source.offset)
    if (bound := network.bound()) is not None:
        search.raise_lower(bound + source.offset)
    return values
