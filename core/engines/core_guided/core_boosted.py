"""Core-boosted search on the kernel (Berg, Demirović and Stuckey 2019).

Cores raise the lower bound and rewrite the cost, and a descent then works on the cost as it is rewritten.
The two alternate, in rounds that double.
"""

from __future__ import annotations

from ...formula.group_formula import size_of
from ...search import Search, run
from .descent import Descent
from .on_kernel import integer_oll, loaded, rewritten_cost
from .sat_based import refuse_if_unsound


def solve(search: Search) -> None:
    refuse_if_unsound(search)
    oracle, parameters = loaded(search), search.parameters
    descent, cores = Descent(search, oracle, oracle.cost()), integer_oll(search, oracle)
    cores.hardens = False  # The descent's limit does as much, and what it teaches may be shared.
    scale = parameters.boosted_work_per_literal * size_of(search.formula)
    work = parameters.boosted_first_cores + scale
    run(search, lambda _: descent.run(), parameters.boosted_first_descent + scale)
    while not search.is_solved:
        descent.limit()
        lower = cores.lower
        run(search, lambda _: cores.run(), work)
        if cores.lower > lower:
            descent.go_on_with(rewritten_cost(cores))
        run(search, lambda _: descent.run(), parameters.boosted_descent_share * work)
        work *= 2
