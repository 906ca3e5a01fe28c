"""MSU3 (Marques-Silva and Planes 2007): relax the clauses of each core, and raise their limit from below.

With equal weights the limit rises by one clause at a time, as in the paper. With others, that would take a
step for every sum of weights, so the steps double (Ignatiev et al. 2014) and halve once there is a model.
"""

from __future__ import annotations

from math import gcd

from ...encoding.lowering.limit import LimitedSum
from ...search import Search
from . import bounds


def solve(search: Search) -> None:
    relaxation, cores = bounds.start(search)
    relaxed, unrelaxed = bounds.relax(relaxation, cores)
    least = sum(weight for _, weight in cores)  # that the relaxed clauses cost in any solution
    stride = 0
    while True:
        search.raise_lower(relaxation.offset + least)
        relaxation.harden(unrelaxed, relaxation.offset + least)
        guess = least + min(stride, (search.upper - relaxation.offset - least) // 2)
        limit = relaxed.at_most(guess)
        if relaxation.solve([limit, *(-literal for literal in unrelaxed)]):
            continue
        core, weights = relaxation.core(), set(relaxed.costs.values())
        fresh = {-literal: unrelaxed.pop(-literal) for literal in core if literal != limit}
        ways_out = [least + min(fresh.values())] if fresh else []
        if limit in core:
            unit = gcd(*weights) or 1
            ways_out.append((guess // unit + 1) * unit)
        least = min(ways_out)
        if fresh:
            relaxed, stride = LimitedSum(relaxation.oracle, fresh, [relaxed]), 0
        elif len(weights) > 1:
            stride = 2 * stride or min(weights)
