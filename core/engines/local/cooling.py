"""One cycle of annealing, and the temperatures that it runs between.

Rules may break on the way, at a weight that grows while they are broken. In a loose cycle the weights also fade,
so the search keeps crossing the edge of what is feasible. In a strict one no rule breaks.

The numbers were measured on rosters, timetables, tours, layouts, depots and orders.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from functools import cached_property
from itertools import count, cycle
from random import Random
from time import monotonic

from ...formula.invariants import Invariants
from ...search import Search
from ..bandit import Bandit
from .annealer import Annealer
from .moves import Move, Structure

_SLICE = 2000  # work between ticks
_SLICES_PER_LOOK = 3  # at the odds and the weights
_WORK_PER_VARIABLE, _LEAST_CYCLE = 40, 30_000  # a shorter cycle is a plain descent

# A repair heeds only the rules, and mostly moves what they blame.
_REPAIR_HEATS = (0.15, 0.3, 0.08)  # against a rule's first weight of 1
_SLICES_AT_FIRST_HEAT = 150
_REPAIR_GROWTH, _REPAIR_PERIOD, _REPAIR_FADING, _REPAIR_FOCUS = 1.2, 200, 0.9, 0.9

# A rule's weight holds steady if it is broken a few percent of the time.
_GROWTH, _PERIOD, _FADING, _FOCUS = 1.05, 1000, 0.98, 0.1
_MOST_BROKEN = 5  # rules, at the start of a cycle, for the weights to fade; none at its end
_FAR_OUT = 20  # broken rules
_PRESSED_PERIOD = 50  # past those, and at the end of a cycle, weights grow this often
_FIRST_HARDNESS = 5  # times the temperature; a lower one wrecks the solution before the weights have grown
_STRICT = 1000  # times the widest cost

_HOT, _COLD = 0.012, 0.00008  # how much a search climbs there, as a share of what a random walk does
_PROBE_COOLING = 0.7
_PRICE_TO_HEAT = 6  # a fixed cost seldom changes hands when it is more than this many temperatures
_FROZEN = 0.1  # a temperature at which no whole cost is ever climbed
_SETTLING = 0.94  # of a cycle, from which it freezes and the weights only grow
_OVERTIME = 1.5  # of a cycle's length, while rules are still broken

_LEAST_PROMISE, _MOST_PROMISE = 0.2, 1.5
_FRESH = 3  # the second holds until the work is this many times what it was at the last improvement


def started(structure: Structure, moves: list[Move], rng: Random) -> Annealer:
    annealer = Annealer(structure.source, moves, rng.getrandbits(60))
    annealer.start_at(structure.start(rng))
    if structure.schedule:
        annealer.add_schedule(*structure.schedule)
        annealer.start_schedule()
    return annealer


class Cooling:
    def __init__(self, search: Search, source: Invariants, rng: Random) -> None:
        self._search, self._source, self.rng, structure = search, source, rng, Structure(source)
        self._moves = structure.moves()
        self._annealer, self._bandit = started(structure, self._moves, rng), Bandit(len(self._moves))
        self.widest = float(source.widest_cost)
        self.shortest = max(_LEAST_CYCLE, _WORK_PER_VARIABLE * len(source.domains))  # cycle, in work
        self._improved_at = self.shortest

    def repair(self) -> None:
        """Until the rules hold, or another engine has a solution."""
        annealer, heats, heat = self._annealer, cycle(_REPAIR_HEATS), _REPAIR_HEATS[0]
        annealer.focus = _REPAIR_FOCUS
        self._step(0, 0, 1, _PERIOD, False)
        for slices in count(1):
            if not annealer.broken_count or self._take_best():
                break
            if slices.bit_count() == 1 and slices > _SLICES_AT_FIRST_HEAT:
                heat = next(heats)
            self._step(_SLICE, heat, _REPAIR_GROWTH, _REPAIR_PERIOD, False)
            self._learn()
            annealer.fade_weights(_REPAIR_FADING, 1)
        self._bandit = Bandit(len(self._moves))

    def _take_best(self) -> bool:
        if (values := self._search.values) is not None:
            self._annealer.start_at(array("q", values))
        return values is not None

    @cached_property
    def temperatures(self) -> tuple[float, float]:
        """Hot and cold, by a quick cooling from a solution."""
        annealer, work = self._annealer, max(_SLICE, 2 * len(self._source.domains))
        annealer.set_weights(_STRICT * self.widest)
        annealer.most_gain, annealer.focus = 0, _FOCUS
        annealer.take_yields()

        def climbing(temperature: float) -> float:
            climbed, tried = annealer.climbed, annealer.tried
            self._step(work, temperature, 1, _PERIOD, True)
            return (annealer.climbed - climbed) / (annealer.tried - tried)

        climbing(self.widest)
        self._learn(heeds_gains=False)
        climbed, climbs = annealer.climbed, annealer.climbs
        if not (walk := climbing(self.widest)):  # no single move keeps the rules and raises the cost
            prices = sorted(abs(price) for price in self._source.prices if price)
            return prices[len(prices) // 2], prices[0] * _FROZEN
        hot = temperature = (annealer.climbed - climbed) / (annealer.climbs - climbs)
        while temperature > _FROZEN and (share := climbing(temperature) / walk) > _COLD:
            temperature *= _PROBE_COOLING
            hot = temperature if share > _HOT else hot
        return max(hot, annealer.usual_price() / _PRICE_TO_HEAT), min(temperature, hot / 4)

    def cycle(self, heat: float, is_strict: bool, progress: Callable[[], float]) -> float:
        """It starts `heat` of the way from cold to hot. Gives the least cost that it met in its second half."""
        annealer, least, (hot, cold) = self._annealer, float("inf"), self.temperatures
        hot = hot**heat * cold ** (1 - heat)
        self._take_best()
        annealer.set_weights(_STRICT * self.widest if is_strict else _FIRST_HARDNESS * hot)
        annealer.most_gain = 0 if is_strict else self.widest
        for slices in count(1):
            if (done := progress()) >= (_OVERTIME if annealer.broken_count else 1):
                break
            temperature = _temperature(hot, cold, min(done, 1))
            is_pressed = done > _SETTLING or annealer.broken_count > _FAR_OUT
            self._step(_SLICE, temperature, _GROWTH, _PRESSED_PERIOD if is_pressed else _PERIOD, True)
            if done > 0.5 and not annealer.broken_count:
                least = min(least, annealer.cost)
            if slices % _SLICES_PER_LOOK == 0:
                self._learn()
                if not is_strict and done < _SETTLING and annealer.broken_count <= _MOST_BROKEN * (1 - done):
                    annealer.fade_weights(_FADING, temperature)
        return least

    def by_work(self, work: int) -> Callable[[], float]:
        start = self._annealer.work
        return lambda: (self._annealer.work - start) / work

    def _step(self, work: int, temperature: float, growth: float, period: int, heeds_costs: bool) -> None:
        search, annealer = self._search, self._annealer
        tried, before = annealer.tried, annealer.work
        annealer.run(work, temperature, growth, period, heeds_costs)
        search.stats["moves"] += annealer.tried - tried
        better, cost = annealer.improvement(), annealer.best_cost + self._source.offset
        if better is not None and cost < search.upper:
            self._improved_at = max(self.shortest, annealer.work)
            search.offer_values(array("q", better), cost)
        freshness = min(1.0, _FRESH * self._improved_at / (annealer.work + 1))
        search.promise = max(_LEAST_PROMISE, _MOST_PROMISE * freshness**3)
        search.tick(annealer.work - before)

    def _learn(self, heeds_gains: bool = True) -> None:
        for way, (gain, work, tries) in enumerate(self._annealer.take_yields()):
            self._bandit.record(way, gain if heeds_gains else 0, work, tries)
        self._annealer.set_odds(self._bandit.odds())


def by_clock(seconds: float) -> Callable[[], float]:
    start, seconds = monotonic(), max(seconds, 0.01)
    return lambda: (monotonic() - start) / seconds


def _temperature(hot: float, cold: float, done: float) -> float:
    """It falls evenly in its fourth root, which lingers a little where more of the cost is at stake."""
    if done < _SETTLING:
        return float((hot**0.25 + (cold**0.25 - hot**0.25) * done / _SETTLING) ** 4)
    return float(cold * (min(_FROZEN, cold / 2) / cold) ** ((done - _SETTLING) / (1 - _SETTLING)))
