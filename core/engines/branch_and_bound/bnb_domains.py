"""Drives the compiled search on a cost function network."""

from __future__ import annotations

from heapq import heappop, heappush
from math import inf

from ...presolve.cost_network import Network
from ...runtime.parameters import Parameters
from ...search import Search
from .domain_search import DomainSearch
from .rounding import Rounding

_STRENGTHS = ("nc", "ac", "fdac", "edac")
_COST_BITS = 40  # larger costs are rounded down, which keeps the bounds sound; solutions are priced exactly
_FORBIDDEN = 2**48  # above any real cost, with room to add up thousands in a machine word


def solve_network(search: Search, network: Network) -> None:
    """Returns if rounding leaves too many ties."""
    if search.switches.eliminate:
        network.eliminate()
    frontier = _Frontier(search, TableSearch(search, network))
    end = (
        Parameters.diffusion_wait
        + sum(map(len, network.tables.values())) // Parameters.diffusion_cells_per_work
    )
    while frontier.tables.engine.work < end and not frontier.tables.is_too_coarse:
        frontier.dive()
    if search.switches.virtual and (diffused := _diffused(search, network, frontier.lower)):
        frontier = _Frontier(search, diffused)
    while not frontier.tables.is_too_coarse:
        frontier.dive()


def _diffused(search: Search, network: Network, lower: int) -> TableSearch | None:
    """None unless its bound is so much higher that it pays for slower nodes."""
    tables = TableSearch(search, network, Parameters.diffusion_bits)
    bounds, work = [0], 0
    while (
        len(bounds) <= Parameters.diffusion_passes_judged
        or bounds[-1] - bounds[-Parameters.diffusion_passes_judged]
        > Parameters.diffusion_stalled * tables.limit()
    ):
        bounds.append(tables.engine.diffuse())
        search.raise_lower(tables.cost_of(bounds[-1]))
        search.tick(tables.engine.work - work)
        work = tables.engine.work
    gain = tables.cost_of(bounds[-1]) - lower
    return tables if gain * Parameters.diffusion_worthwhile > search.upper - lower else None


class _Frontier:
    """Hybrid best-first search (Allouche et al. 2015): short dives, each from the open node with the least bound."""

    def __init__(self, search: Search, tables: TableSearch) -> None:
        self.search, self.tables = search, tables
        self._open: list[tuple[int, int, bytes]] = [(0, 0, b"")]  # the deepest first, among equal bounds
        self._patience, self._returning = (
            Parameters.slice_work,
            0,
        )  # work for one dive, and all that returning to nodes took

    @property
    def lower(self) -> int:
        return self.tables.cost_of(self._open[0][0])

    def dive(self) -> None:
        tables, engine = self.tables, self.tables.engine
        bound, _, node = heappop(self._open)
        tables.limit()
        start, answer = engine.work, None
        engine.go_to(node)
        self._returning += engine.work - start
        self.search.tick(engine.work - start + Parameters.dive_call_work)
        end = engine.work + self._patience if self.search.switches.best_first else inf
        while answer is not False and engine.work < end and not tables.is_too_coarse:
            answer = tables.step()
            if not node and answer is not False:
                self.search.raise_lower(tables.cost_of(engine.bound))
        for own, child in engine.open_nodes() if answer is not False else ():
            heappush(self._open, (max(bound, own), -len(child), child))
        if not self._open:
            self.search.exhausted()
        self.search.raise_lower(self.lower)
        if answer is not False:
            is_wasteful = (
                self._returning * Parameters.dive_returning > engine.work
                or len(self._open) > Parameters.most_open_nodes
            )
            self._patience = (
                self._patience * 5 // 4
                if is_wasteful
                else max(Parameters.slice_work, self._patience * 9 // 10)
            )


class TableSearch:
    """Its variables are the network's `remaining` ones, by their positions."""

    def __init__(self, search: Search, network: Network, fraction_bits: int = 0) -> None:
        self.search, self.network, self.is_too_coarse = search, network, False
        _order_by_tightness(network)
        self._room = room = min(search.upper - network.constant, network.forbidden)
        if room <= 0:
            search.exhausted()
        self._rounding = Rounding(room, _COST_BITS)
        self._unit = unit = 1 << max(0, min(fraction_bits, _COST_BITS - room.bit_length()))
        shift = self._rounding.shift

        def scaled(costs: list[int]) -> list[int]:
            if not shift and unit == 1 and max(costs) < room:
                return costs
            return [(cost >> shift) * unit if cost < room else _FORBIDDEN for cost in costs]

        number = {variable: at for at, variable in enumerate(network.remaining)}
        self.tables = {(number[x], number[y]): scaled(table) for (x, y), table in network.tables.items()}
        self.engine = DomainSearch(
            [scaled(network.unary[variable]) for variable in network.remaining],
            self.tables,
            (room - 1 >> shift) * unit + 1,
            _STRENGTHS.index(search.switches.consistency),
        )

    def cost_of(self, bound: int) -> int:
        return self.network.constant + (-(-bound // self._unit) << self._rounding.shift)

    def limit(self) -> int:
        """Allow only solutions that are better than the best. Gives the engine's most."""
        room = min(self.search.upper - self.network.constant, self._room)
        self.engine.limit_cost(most := max(-1, (room - 1 >> self._rounding.shift) * self._unit))
        return most

    def step(self) -> bool | None:
        """True if it has offered a solution, and False if there is no cheaper one."""
        search, network, engine = self.search, self.network, self.engine
        nodes, work, upper = engine.nodes, engine.work, search.upper
        self.limit()
        if answer := engine.run(Parameters.slice_work):
            cost = search.offer(network.assignment(engine.values()))
            terms = len(network.remaining) + len(network.tables)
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
