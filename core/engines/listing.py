"""All solutions within a cost, each different on some items, from one search on the kernel.

It keeps a stack of the decisions that led to the last solution, and tries the other side of the deepest. So nothing is
stored for a solution, and each takes about the same time.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ..formula.strategies import Item
from ..search import Search
from .core_guided.on_kernel import loaded


class TooHardError(Exception):
    """The next solution is better left to the whole portfolio."""


def listed(
    search: Search, items: Sequence[Item], cost: int, excluded: Iterable[list[int]]
) -> Iterator[bytes]:
    """The assignments keep the excluding clauses too."""
    oracle = loaded(search)
    for clause in excluded:
        oracle.add_clause(oracle.images(clause))
    form = oracle.cost()
    unit, total = oracle.total(form)
    oracle.kernel.add_facts([(total ^ 1, -((cost - form.constant) // unit))])
    oracle.kernel.begin_listing(oracle.sides_of(items))
    end = oracle.work + search.parameters.listing_work
    while (answer := oracle.kernel.list_next()) is not False:
        oracle.tick(oracle.account())
        if answer:
            yield oracle.solution()
            end = oracle.work + search.parameters.listing_work
        elif oracle.work > end:
            raise TooHardError
