"""The plan of an annealing: repair, find the temperatures that matter, and then cool in ever longer cycles.

Rules may break on the way, at a weight that grows while they are broken. In a loose cycle the weights also fade,
so the search keeps crossing the edge of what is feasible; in a strict one no rule breaks. Two short cycles choose.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from itertools import count, cycle
from random import Random
from time import monotonic

from ...formula.invariants import Invariants
from ...value_search import ValueSearch
from ..bandit import Bandit
from .annealer import Annealer
from .moves import Move, Structure

# All were measured on rosters, timetables, tours, layouts, depots and orders. None is critical within a factor of two.
_SLICE = 2000  # work between ticks
_SLICES_PER_ROUND = 3  # between looks at the odds and the weights
_REPAIR_HEATS = (0.15, 0.3, 0.08)  # against a rule's first weight of 1
_REPAIR_GROWTH, _REPAIR_PERIOD, _REPAIR_FADING, _REPAIR_FOCUS = 1.2, 200, 0.9, 0.9
_GROWTH, _PERIOD, _FADING, _FOCUS = 1.05, 1000, 0.98, 0.1
_MOST_BROKEN = 5  # rules, at the start of a cycle, for the weights to fade; none at its end
_FIRST_HARDNESS = 5  # times the temperature; a lower one wrecks the solution before the weights have grown
_STRICT = 1000  # times the widest cost
_HOT, _COLD = 0.012, 0.00008  # how much a search climbs there, as a share of what a random walk does
_PROBE_COOLING = 0.7
_FROZEN = 0.1  # a temperature at which no whole cost is ever climbed
_SETTLING = 0.94  # of a cycle, from which it freezes and the weights only grow
_WORK_PER_VARIABLE, _LEAST_CYCLE = 40, 30_000
_CYCLE_GROWTH = 3  # so that all earlier cycles take half as long as the last
_LAST_CYCLE_END = 0.93  # of the time that is left, so that its result can still be polished
_LEAST_PROMISE, _MOST_PROMISE = 0.25, 2.0


def solve(search: ValueSearch, seed: int) -> None:
    source = search.source.invariants
    if source and any(spans[0][0] < spans[-1][1] for spans in source.domains):
        _Annealing(search, source, Random(f"{search.options.seed} {seed}")).run()


def started(structure: Structure, moves: list[Move], rng: Random) -> Annealer:
    annealer = Annealer(structure.source, moves, rng.getrandbits(60))
    annealer.start_at(structure.start(rng))
    if structure.schedule:
        annealer.add_schedule(*structure.schedule)
        annealer.start_schedule()
    return annealer


class _Annealing:
    def __init__(self, search: ValueSearch, source: Invariants, rng: Random) -> None:
        self.search, self.source, structure = search, source, Structure(source)
        self.moves = structure.moves()
        self.annealer, self.bandit = started(structure, self.moves, rng), Bandit(len(self.moves))
        self.widest = float(source.widest_cost())
        self.improvements = 0

    def run(self) -> None:
        search = self.search
        self._repair()
        if not self.widest:
            return
        hot, cold = self._temperatures()
        work = max(_LEAST_CYCLE, _WORK_PER_VARIABLE * len(self.source.domains))
        began = monotonic()
        trials = [self._cool(hot, cold, is_strict, self._by_work(work)) for is_strict in (False, True)]
        is_strict, seconds = trials[1] < trials[0], (monotonic() - began) / 2
        while True:
            work, began, improvements = work * _CYCLE_GROWTH, monotonic(), self.improvements
            if search.end - began < seconds * _CYCLE_GROWTH * (1 + _CYCLE_GROWTH):
                break
            self._cool(hot, cold, is_strict, self._by_work(work))
            seconds = monotonic() - began
            is_leading = self.improvements > improvements
            search.promise = _MOST_PROMISE if is_leading else max(_LEAST_PROMISE, search.promise / 2)
        self._cool(hot, cold, is_strict, _by_clock(_LAST_CYCLE_END * (search.end - began)))
        while True:
            self._cool((hot * cold) ** 0.5, cold, True, _by_clock(max(0.01, (search.end - monotonic()) / 2)))

    def _repair(self) -> None:
        """Until the rules hold, or another engine has a solution."""
        annealer, heats = self.annealer, cycle(_REPAIR_HEATS)
        annealer.focus = _REPAIR_FOCUS
        self._step(0, 0, 1, _PERIOD, False)
        for slices in count(1):
            if not annealer.broken_count or self._take_best():
                break
            if slices.bit_count() == 1:
                heat = next(heats) if slices > _LEAST_CYCLE // _SLICE * 10 else _REPAIR_HEATS[0]
            self._step(_SLICE, heat, _REPAIR_GROWTH, _REPAIR_PERIOD, False)
            self._learn()
            annealer.fade_weights(_REPAIR_FADING, 1)
        annealer.focus, self.bandit = _FOCUS, Bandit(len(self.moves))

    def _temperatures(self) -> tuple[float, float]:
        annealer, work = self.annealer, max(_SLICE, 2 * len(self.source.domains))
        annealer.set_weights(_STRICT * self.widest)
        annealer.most_gain = 0
        annealer.take_yields()

        def climbing(temperature: float) -> float:
            climbed, tried = annealer.climbed, annealer.tried
            self._step(work, temperature, 1, _PERIOD, True)
            return (annealer.climbed - climbed) / (annealer.tried - tried)

        climbing(self.widest)
        self._learn(heeds_gains=False)
        climbed, climbs = annealer.climbed, annealer.climbs
        if not (walk := climbing(self.widest)):  # no single move keeps the rules and raises the cost
            prices = sorted(abs(price) for price in self.source.prices.values() if price)
            return prices[len(prices) // 2], prices[0] * _FROZEN
        hot = temperature = (annealer.climbed - climbed) / (annealer.climbs - climbs)
        while temperature > _FROZEN and (share := climbing(temperature) / walk) > _COLD:
            temperature *= _PROBE_COOLING
            hot = temperature if share > _HOT else hot
        return hot, min(temperature, hot / 4)

    def _cool(self, hot: float, cold: float, is_strict: bool, progress: Callable[[], float]) -> float:
        """Gives the least cost that it met in its second half."""
        annealer, least = self.annealer, float("inf")
        self._take_best()
        annealer.set_weights(_STRICT * self.widest if is_strict else _FIRST_HARDNESS * hot)
        annealer.most_gain = 0 if is_strict else self.widest
        for slices in count(1):
            if (done := progress()) >= 1:
                break
            temperature = _temperature(hot, cold, done)
            self._step(_SLICE, temperature, 1 if is_strict else _GROWTH, _PERIOD, True)
            if done > 0.5 and not annealer.broken_count:
                least = min(least, annealer.cost)
            if slices % _SLICES_PER_ROUND == 0:
                self._learn()
                if not is_strict and done < _SETTLING and annealer.broken_count <= _MOST_BROKEN * (1 - done):
                    annealer.fade_weights(_FADING, temperature)
        return least

    def _by_work(self, work: int) -> Callable[[], float]:
        start = self.annealer.work
        return lambda: (self.annealer.work - start) / work

    def _step(self, work: int, temperature: float, growth: float, period: int, heeds_costs: bool) -> None:
        search, annealer, offset = self.search, self.annealer, self.source.offset
        tried, before = annealer.tried, annealer.work
        annealer.run(work, temperature, growth, period, heeds_costs)
        search.stats["moves"] += annealer.tried - tried
        if (better := annealer.improvement()) is not None and (
            cost := annealer.best_cost
        ) + offset < search.upper:
            self.improvements += 1
            search.offer_values(array("q", better), cost + offset)
        search.tick(annealer.work - before)

    def _learn(self, heeds_gains: bool = True) -> None:
        for way, (gain, work, tries) in enumerate(self.annealer.take_yields()):
            self.bandit.record(way, gain if heeds_gains else 0, work, tries)
        self.annealer.set_odds(self.bandit.odds())

    def _take_best(self) -> bool:
        if (values := self.search.values) is not None:
            self.annealer.start_at(array("q", values))
        return values is not None


def _by_clock(seconds: float) -> Callable[[], float]:
    start = monotonic()
    return lambda: (monotonic() - start) / max(seconds, 1e-3)


def _temperature(hot: float, cold: float, done: float) -> float:
    """It falls evenly in its fourth root, which lingers a little where more of the cost is at stake."""
    if done < _SETTLING:
        return float((hot**0.25 + (cold**0.25 - hot**0.25) * done / _SETTLING) ** 4)
    return float(cold * (min(_FROZEN, cold / 2) / cold) ** ((done - _SETTLING) / (1 - _SETTLING)))
