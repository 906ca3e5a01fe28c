"""Neighbourhoods of a cost function network, on a branch and bound that stays loaded."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from random import Random

from ...presolve.cost_network import Network
from ...search import Search
from ..branch_and_bound.bnb_domains import TableSearch
from .freeing import Kind


class OnTables:
    """Its variables are those that elimination leaves."""

    def __init__(self, search: Search, network: Network, rng: Random) -> None:
        if search.switches.eliminate:
            network.eliminate()
        self._search, self._tables, self._rng = search, TableSearch(search, network), rng
        self._neighbours: list[list[int]] = [[] for _ in network.remaining]
        for x, y in self._tables.tables:
            self._neighbours[x].append(y)
            self._neighbours[y].append(x)
        self.first_share = search.parameters.lns_first_tables / max(1, len(network.remaining))
        self.kinds: list[Kind] = [partial(self._grown, pairs) for pairs in (1, 2, 4) if network.remaining]
        self._best: bytes | None = None
        self._values: list[int] = []
        self._costly: list[tuple[int, int]] = []

    def solve(self, free: Collection[int], work: int) -> bool:
        tables = self._tables
        tables.engine.hold([-1 if x in free else value for x, value in enumerate(self._values)])
        end, answer = tables.engine.work + work, None
        while answer is not False and tables.engine.work < end:
            answer = tables.step()
        self._search.tick(len(self._values) + 50)
        return answer is False

    def _grown(self, pairs: int, share: float) -> set[int]:
        """From some costly tables. A variable is the likelier to join, the more of its neighbours have."""
        if (best := self._search.best) is not None and best is not self._best:
            self._best, self._values = best, self._tables.network.values_in(best)
            self._costly = self._costly_pairs()
        neighbours, rng = self._neighbours, self._rng
        size = max(2, round(share * len(neighbours)))
        free = set([x for pair in rng.choices(self._costly, k=pairs) for x in pair][:size])
        around = [y for x in sorted(free) for y in neighbours[x]]
        while len(free) < min(size, len(neighbours)):
            at = rng.randrange(len(around) or len(neighbours))
            if around:
                around[at], around[-1] = around[-1], around[at]
            if (x := around.pop() if around else at) not in free:
                free.add(x)
                around += neighbours[x]
        return free

    def _costly_pairs(self) -> list[tuple[int, int]]:
        """A variable whose own value costs something is paired with itself."""
        network, values, tables = self._tables.network, self._values, self._tables.tables
        own = [network.unary[variable] for variable in network.remaining]
        pairs = [(x, y) for (x, y), table in tables.items() if table[values[x] * len(own[y]) + values[y]]]
        return pairs + [(x, x) for x, costs in enumerate(own) if costs[values[x]] > min(costs)] or [(0, 0)]
