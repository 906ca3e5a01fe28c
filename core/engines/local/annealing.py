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

from ...search import Search
from .cooling import Cooling, by_clock

_ROUND_GROWTH = 3  # so that all earlier rounds take half as long as the last
_TRIALS = 2  # that strict cycles must all win, since it is in long ones that loose weights pay
_LAST_ROUND_END = 0.93  # of the time that is left, so that its result can still be polished


def solve(search: Search) -> None:
    source = search.source.invariants
    if source and any(spans[0][0] < spans[-1][1] for spans in source.domains):
        cooling = Cooling(search, source, Random(f"anneal {search.options.seed}"))
        cooling.repair()
        if cooling.widest:
            _in_rounds(search, cooling)


def _in_rounds(search: Search, cooling: Cooling) -> None:
    hot, _ = cooling.temperatures
    work, cycles, strict_wins, seconds, least = cooling.shortest, 1, 0, 0.0, float("inf")

    def one_round(length: Callable[[], Callable[[], float]]) -> float:
        heats = [1, *(cooling.rng.uniform(0.4, 1) for _ in range(cycles - 1))]
        return min([cooling.cycle(heat, strict_wins == _TRIALS, length()) for heat in heats])

    for number in count():
        began = monotonic()
        if search.end - began < seconds * _ROUND_GROWTH * (1 + _ROUND_GROWTH):
            break
        cost = one_round(partial(cooling.by_work, work // cycles))
        seconds = monotonic() - began
        if number < _TRIALS and strict_wins == number:
            strict_wins += cooling.cycle(1, True, cooling.by_work(work)) < cost
        if number >= _TRIALS and cost > least - hot:
            cycles *= _ROUND_GROWTH
        work, least = work * _ROUND_GROWTH, min(least, cost)
    seconds = _LAST_ROUND_END * (search.end - monotonic()) / cycles
    one_round(partial(by_clock, seconds))
    while True:
        cooling.cycle(0.5, True, by_clock((search.end - monotonic()) / 2))
