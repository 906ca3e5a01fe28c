"""Drives the compiled search on a cost function network."""

from __future__ import annotations

from ...presolve.cost_network import Network
from ...search import Search
from .domain_search import DomainSearch
from .rounding import Rounding

_STRENGTHS = ("nc", "ac", "fdac", "edac")
_SLICE = 2000  # work between ticks: the clock is heard every 2 ms, and the calls cost next to nothing
_COST_BITS = 40  # larger costs are rounded down, which keeps the bounds sound; solutions are priced exactly
_FORBIDDEN = 2**48  # above any real cost, with room to add up thousands in a machine word


def solve_network(search: Search, network: Network) -> None:
    """Returns if rounding leaves too many ties."""
    if search.switches.eliminate:
        network.eliminate()
    _order_by_tightness(network)
    room = min(search.upper - network.constant, network.forbidden)
    if room <= 0:
        search.exhausted()
    rounding = Rounding(room, _COST_BITS)
    shift = rounding.shift

    def scaled(costs: list[int]) -> list[int]:
        return [cost >> shift if cost < room else _FORBIDDEN for cost in costs]

    number = {variable: at for at, variable in enumerate(network.remaining)}
    engine = DomainSearch(
        [scaled(network.unary[variable]) for variable in network.remaining],
        {(number[x], number[y]): scaled(table) for (x, y), table in network.tables.items()},
        (room - 1 >> shift) + 1,
        _STRENGTHS.index(search.switches.consistency),
    )
    while True:
        nodes, work = engine.nodes, engine.work
        engine.limit_cost(max(-1, min(search.upper - network.constant, room) - 1 >> shift))
        answer = engine.run(_SLICE)
        search.stats["nodes"] += engine.nodes - nodes
        if answer is False:
            search.exhausted()
        if answer:
            upper, terms = search.upper, len(network.remaining) + len(network.tables)
            if rounding.is_too_coarse(search.offer(network.assignment(engine.values())), upper, terms):
                return
        search.raise_lower(network.constant + (engine.root_bound << shift))
        search.tick(engine.work - work)


def _order_by_tightness(network: Network) -> None:
    """Costs flow towards early variables, so those with the dearest tables come first."""
    load = dict.fromkeys(network.remaining, 0)
    for scope, table in network.tables.items():
        mean = sum(min(cost, network.forbidden) for cost in table) * 1000 // len(table)
        for variable in scope:
            load[variable] += mean
    network.remaining.sort(key=lambda variable: -load[variable])
