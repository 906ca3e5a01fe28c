"""Tabu search on a shop whose only cost is its makespan, in short walks.

Which tenure suits a shop, and how much the use of its machines counts, is not known, so each walk draws its own.
"""

from __future__ import annotations

from statistics import fmean

from ...search import Search
from .cooling import Cooling
from .shops import Shop


def walk_for_ever(search: Search, cooling: Cooling, shop: Shop) -> None:
    annealer, rng, parameters = cooling.annealer, cooling.rng, search.parameters
    usual_length = fmean([length for task in shop.tasks for length in task.lengths])
    while True:
        if rng.random() < parameters.tabu_returns:
            cooling.take_best()
        if rng.random() < parameters.thinning_share:
            # Where the machines are full, tasks off the critical path have to make room too.
            annealer.thrift = parameters.thinning_thrift * rng.random() * shop.bottleneck_price
            temperature = parameters.thinning_heat * usual_length * shop.bottleneck_price
            cooling.walk(("move_any", "swap_tasks"), parameters.thinning_moves, temperature)
        annealer.tenure = rng.randint(*parameters.tabu_tenures)
        annealer.thrift = rng.choice((0, parameters.tabu_thrift * rng.random()))
        cooling.walk(("tabu",), parameters.tabu_steps, 1)
