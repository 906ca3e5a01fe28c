"""MSU3 (Marques-Silva and Planes 2007): relax the clauses of each core, and raise their limit from below."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from math import gcd

from ..lowering.limit import LimitedSum
from ..search import Search
from . import bounds

_LARGEST_BIT_SET = 10**9  # its bits times the weights that are shifted in
_MOST_SUMS = 50_000


def solve(search: Search) -> None:
    relaxation, cores = bounds.start(search)
    relaxed, unrelaxed = bounds.relax(relaxation, cores)
    least = sum(weight for _, weight in cores)  # that the relaxed clauses cost in any solution
    while True:
        search.raise_lower(relaxation.offset + least)
        relaxation.harden(unrelaxed, relaxation.offset + least)
        limit = relaxed.at_most(least)
        # A model would be optimal, and end the search.
        relaxation.solve([limit, *(-literal for literal in unrelaxed)])
        core = relaxation.core()
        fresh = {-literal: unrelaxed.pop(-literal) for literal in core if literal != limit}
        options = [least + min(fresh.values())] if fresh else []
        least = min(options + ([_next_sum(relaxed.costs.values(), least)] if limit in core else []))
        if fresh:
            relaxed = LimitedSum(relaxation.oracle, fresh, [relaxed])


def _next_sum(weights: Iterable[int], total: int) -> int:
    """No subset of the weights has a sum between `total` and this."""
    counts = Counter(weights)
    unit = gcd(*counts) or 1
    step = total // unit + 1
    if len(counts) > 1 and (step + max(counts) // unit) * counts.total() <= _LARGEST_BIT_SET:
        reachable, mask = 1, (1 << step + max(counts) // unit) - 1
        for weight in counts.elements():
            reachable |= reachable << weight // unit & mask
        above = reachable >> step
        return (step + max(0, (above & -above).bit_length() - 1)) * unit
    sums = {0}
    for weight in counts.elements() if len(counts) > 1 else ():
        sums |= {part + weight for part in sums if part <= total}
        if len(sums) > _MOST_SUMS:
            return step * unit
    return min((part for part in sums if part > total), default=step * unit)
