"""Large-neighbourhood search: keep most of the best solution, and solve the rest again.

A way is a kind of neighbourhood with a solver for it. Each has a size that follows how often it is solved, and
gets work by what it gains.
"""

from __future__ import annotations

from itertools import islice, product
from random import Random

from ...formula.group_formula import size_of
from ...presolve.cost_network import as_network
from ...search import Search, run
from ..bandit import Bandit
from .freeing import Kind, kinds_of
from .resolving import Resolver, resolvers_of


def solve(search: Search) -> None:
    """From the search's best solution."""
    rng, parameters = Random(f"lns {search.options.seed}"), search.parameters
    if not search.source.is_model and search.formula.domains and (network := as_network(search.formula)):
        from .on_tables import OnTables

        tables = OnTables(search, network, rng)
        _improve(search, tables.kinds, [tables.solve], rng, tables.first_share, parameters.lns_table_work)
    else:
        kinds, later = kinds_of(search, rng), resolvers_of(search)
        first, share = list(islice(later, 1)), parameters.lns_first_share
        work = parameters.lns_model_work if search.source.is_model else parameters.lns_work
        if search.source.is_model:
            alone = parameters.lns_alone_per_literal * size_of(search.formula)
            run(search, lambda _: _improve(search, kinds, first, rng, share, work), alone)
        _improve(search, kinds, [*first, *later], rng, share, work)


def _improve(
    search: Search, kinds: list[Kind], resolvers: list[Resolver], rng: Random, share: float, work: float
) -> None:
    ways = list(product(kinds, resolvers))
    bandit, shares, parameters = Bandit(len(ways)), [share] * len(ways), search.parameters
    spent, outer_tick, more_work = 0, search.on_tick, parameters.lns_more_work * work

    def tick(done: int) -> None:
        nonlocal spent
        spent += done
        outer_tick(done)

    search.on_tick = tick
    while ways:
        (at,), upper, spent = rng.choices(range(len(ways)), bandit.odds()), search.upper, 0
        kind, resolve = ways[at]
        is_solved = resolve(kind(shares[at]), int(work))
        was_easy = parameters.lns_easy * spent < work
        pace = parameters.lns_wider ** (parameters.lns_haste if was_easy else 1)
        shares[at] = min(1.0, shares[at] * (pace if is_solved else parameters.lns_narrower))
        bandit.record(at, search.upper < upper, spent + 1)
        work += 0 if search.upper < upper else more_work
        search.stats["neighbourhoods"] += 1
