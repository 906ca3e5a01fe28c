"""The plan of an annealing: repair, and then cool in ever longer rounds.

A round is one cycle for as long as longer cycles give better solutions. Once they do not, the luck of
several counts for more, and most of those start cooler, so that they keep more of the best solution.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from random import Random
from time import monotonic

from ...runtime.parameters import Parameters
from ...search import Search
from .cooling import Cooling, by_clock
from .flows import relaxed_values
from .moves import Structure
from .tabu import walk_for_ever


def solve(search: Search) -> None:
    source = search.source.invariants
    relaxed = relaxed_values(search, source) if source and search.source.is_model else None
    if source and (structure := Structure(source)).moves():
        cooling = Cooling(
            search, structure, Random(f"anneal {search.options.seed}"), None if source.hinted else relaxed
        )
        cooling.repair()
        if structure.shop and structure.shop.bottleneck_price:
            walk_for_ever(search, cooling, structure.shop)
        if cooling.widest:
            # A loose cycle on long routes may end with stops left out, and then all its time is lost.
            _in_rounds(search, cooling, Parameters.strict_trials if structure.routes else 0)


def _in_rounds(search: Search, cooling: Cooling, strict_wins: int) -> None:
    hot, _ = cooling.temperatures
    work, cycles, seconds, least = cooling.shortest, 1, 0.0, float("inf")

    def one_round(length: Callable[[], Callable[[], float]], work: float) -> float:
        heats = [cooling.affordable_heat(work), *(cooling.rng.uniform(0.4, 1) for _ in range(cycles - 1))]
        return min([cooling.cycle(heat, strict_wins == Parameters.strict_trials, length()) for heat in heats])

    for number in count():
        began = monotonic()
        if search.end - began < seconds * Parameters.round_growth * (1 + Parameters.round_growth):
            break
        cost = one_round(partial(cooling.by_work, work // cycles), work // cycles)
        seconds = monotonic() - began
        if number < Parameters.strict_trials and strict_wins == number:
            strict_wins += cooling.cycle(cooling.affordable_heat(work), True, cooling.by_work(work)) < cost
        if number >= Parameters.strict_trials and cost > least - hot and not cooling.gains_by_length:
            cycles *= Parameters.round_growth
        work, least = work * Parameters.round_growth, min(least, cost)
    seconds = Parameters.last_round_end * (search.end - monotonic()) / cycles
    one_round(partial(by_clock, seconds), 1e6 * seconds)
    while True:
        cooling.cycle(0.5, True, by_clock((search.end - monotonic()) / 2))
