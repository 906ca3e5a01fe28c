"""Linear search from above: ask for a cheaper model until there is none."""

from __future__ import annotations

from ...encoding.lowering.limit import LimitedSum
from ...search import Search
from . import bounds


def solve(search: Search) -> None:
    relaxation, _ = bounds.start(search)
    total = LimitedSum(relaxation.oracle, relaxation.costs)
    while True:
        search.raise_lower(relaxation.offset)
        relaxation.oracle.add_clause([total.at_most(search.upper - relaxation.offset - 1)])
        if not relaxation.solve([]):
            search.exhausted()
