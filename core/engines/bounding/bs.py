"""Binary search on the cost, with every soft clause relaxed (Fu and Malik 2006)."""

from __future__ import annotations

from ...encoding.lowering.limit import LimitedSum
from ...search import Search
from . import bounds
from .binary_search import Guesser


def solve(search: Search) -> None:
    relaxation, cores = bounds.start(search)
    total, guesser = LimitedSum(relaxation.oracle, relaxation.costs), Guesser(search.switches.biased)
    least, breakable = sum(weight for _, weight in cores), dict(relaxation.costs)
    while True:
        search.raise_lower(relaxation.offset + least)
        relaxation.harden(breakable, relaxation.offset)
        guess = guesser.between(least, search.upper - relaxation.offset)
        model = relaxation.solve([total.at_most(guess)])
        guesser.record(model is not None)
        if model is None:
            relaxation.core()
            least = guess + 1
