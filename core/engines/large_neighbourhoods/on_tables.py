"""Large neighbourhoods of a cost function network, on a branch and bound that stays loaded."""

from __future__ import annotations

from random import Random

from ...presolve.cost_network import Network
from ...search import Search
from ..branch_and_bound.bnb_domains import TableSearch
from .ways import Ways

_WORK, _MORE_WORK = 6000, 30  # for one neighbourhood, at first and with each one that gains nothing
_FIRST_SIZE, _LEAST_SIZE = 6, 2  # variables
_STARTS = (1, 2, 4)  # costly tables that a neighbourhood grows from


def solve(search: Search, network: Network) -> None:
    """From the search's best solution."""
    if search.switches.eliminate:
        network.eliminate()
    tables, rng = TableSearch(search, network), Random(f"tables {search.options.seed}")
    count, work, best = len(network.remaining), _WORK, None
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for x, y in tables.tables:
        neighbours[x].append(y)
        neighbours[y].append(x)
    if not count:
        return
    ways = Ways(_STARTS, rng, _FIRST_SIZE / count, _LEAST_SIZE / count)
    while search.best is not None:
        if search.best is not best:
            best, values = search.best, network.values_in(search.best)
            costly = _costly_pairs(tables, values)
        pairs, share = ways.choose()
        starts, size = [x for pair in rng.choices(costly, k=pairs) for x in pair], round(share * count)
        free = _grown(starts[:size], neighbours, size, rng)
        tables.engine.hold([-1 if x in free else value for x, value in enumerate(values)])
        upper, start, answer = search.upper, tables.engine.work, None
        while answer is not False and tables.engine.work < start + work:
            answer = tables.step()
        search.tick(count + 50)
        ways.record(answer is False, search.upper < upper, tables.engine.work - start + count)
        work += _MORE_WORK if search.upper == upper else 0
        search.stats["neighbourhoods"] += 1


def _costly_pairs(tables: TableSearch, values: list[int]) -> list[tuple[int, int]]:
    """A variable whose own value costs something is paired with itself."""
    own = [tables.network.unary[variable] for variable in tables.network.remaining]
    pairs = [(x, y) for (x, y), table in tables.tables.items() if table[values[x] * len(own[y]) + values[y]]]
    return pairs + [(x, x) for x, costs in enumerate(own) if costs[values[x]] > min(costs)] or [(0, 0)]


def _grown(starts: list[int], neighbours: list[list[int]], size: int, rng: Random) -> set[int]:
    """A variable is the likelier to join, the more of its neighbours have."""
    free = set(starts)
    around = [y for x in starts for y in neighbours[x]]
    while len(free) < min(size, len(neighbours)):
        at = rng.randrange(len(around) or len(neighbours))
        if around:
            around[at], around[-1] = around[-1], around[at]
        if (x := around.pop() if around else at) not in free:
            free.add(x)
            around += neighbours[x]
    return free
