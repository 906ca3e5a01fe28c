"""Core-guided binary search (Heras, Morgado and Marques-Silva 2011): only clauses met in cores are relaxed."""

from __future__ import annotations

from ...encoding.lowering.limit import LimitedSum
from ...search import Search
from . import bounds
from .binary_search import Guesser


def solve(search: Search) -> None:
    relaxation, cores = bounds.start(search, by_default=True)
    guesser = Guesser(search.switches.biased)
    relaxed, unrelaxed = bounds.relax(relaxation, cores)
    least = sum(weight for _, weight in cores)  # that the relaxed clauses cost in any solution
    while True:
        search.raise_lower(relaxation.offset + least)
        relaxation.harden(unrelaxed, relaxation.offset + least)
        guess = guesser.between(least, search.upper - relaxation.offset)
        limit = relaxed.at_most(guess)
        model = relaxation.solve([*(-literal for literal in unrelaxed), limit])
        guesser.record(model is not None)
        if model is not None:
            continue
        if fresh := {-literal: unrelaxed.pop(-literal) for literal in relaxation.core() if literal != limit}:
            relaxed = LimitedSum(relaxation.oracle, fresh, [relaxed])
        else:
            least = guess + 1
