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
    tables = TableSearch(search, network)
    while not tables.is_too_coarse:
        if tables.step() is False:
            search.exhausted()
        search.raise_lower(tables.lower)


class TableSearch:
    """Its variables are the network's `remaining` ones, by their positions."""

    def __init__(self, search: Search, network: Network) -> None:
        self.search, self.network, self.is_too_coarse = search, network, False
        if search.switches.eliminate:
            network.eliminate()
        _order_by_tightness(network)
        self._room = room = min(search.upper - network.constant, network.forbidden)
        if room <= 0:
            search.exhausted()
        self._rounding = Rounding(room, _COST_BITS)
        shift = self._rounding.shift

        def scaled(costs: list[int]) -> list[int]:
            if not shift and max(costs) < room:
                return costs
            return [cost >> shift if cost < room else _FORBIDDEN for cost in costs]

        number = {variable: at for at, variable in enumerate(network.remaining)}
        self.tables = {(number[x], number[y]): scaled(table) for (x, y), table in network.tables.items()}
        self.engine = DomainSearch(
            [scaled(network.unary[variable]) for variable in network.remaining],
            self.tables,
            (room - 1 >> shift) + 1,
            _STRENGTHS.index(search.switches.consistency),
        )

    @property
    def lower(self) -> int:
        return self.network.constant + (self.engine.root_bound << self._rounding.shift)

    def step(self) -> bool | None:
        """True if it has offered a solution, and False if there is no cheaper one."""
        search, network, engine = self.search, self.network, self.engine
        nodes, work, upper = engine.nodes, engine.work, search.upper
        engine.limit_cost(max(-1, min(upper - network.constant, self._room) - 1 >> self._rounding.shift))
        if answer := engine.run(_SLICE):
            cost, terms = (
                search.offer(network.assignment(engine.values())),
                len(network.remaining) + len(network.tables),
            )
            self.is_too_coarse = self._rounding.is_too_coarse(cost, upper, terms)
        search.stats["nodes"] += engine.nodes - nodes
        search.tick(engine.work - work)
        return answer


def _order_by_tightness(network: Network) -> None:
    """Costs flow towards early variables, so those with the dearest tables come first."""
    load = dict.fromkeys(network.remaining, 0)
    for scope, table in network.tables.items():
        mean = sum(table) * 1000 // len(table)
        for variable in scope:
            load[variable] += mean
    network.remaining.sort(key=lambda variable: -load[variable])
