"""MSU4 (Marques-Silva and Planes 2008): relax the clauses of each core, and lower their limit from above."""

from __future__ import annotations

from ...encoding.lowering.limit import LimitedSum
from ...search import Search
from . import bounds


def solve(search: Search) -> None:
    relaxation, cores = bounds.start(search)
    relaxed, unrelaxed = bounds.relax(relaxation, cores)
    lower = relaxation.offset + sum(weight for _, weight in cores)
    while True:
        search.raise_lower(lower)
        relaxation.harden(unrelaxed, lower)
        limit = relaxed.at_most(search.upper - relaxation.offset - 1)
        if relaxation.solve([*(-literal for literal in unrelaxed), limit]):
            continue
        core = relaxation.core()
        fresh = {-literal: unrelaxed.pop(-literal) for literal in core if literal != limit}
        if not fresh:
            search.exhausted()
        if limit not in core:  # so it is disjoint from all earlier cores
            lower += min(fresh.values())
        relaxed = LimitedSum(relaxation.oracle, fresh, [relaxed])
