"""The plan of an annealing: repair, find the temperatures that matter, and then cool in ever longer cycles.

Rules may break on the way, at a weight that grows while they are broken. In a loose cycle the weights also fade,
so the search keeps crossing the edge of what is feasible; in a strict one no rule breaks. Short cycles choose.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from functools import cache, cached_property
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
_FAR_OUT = 20  # broken rules, from which weights grow as fast as at the end of a cycle
_PRESSED_PERIOD = 50
_OVERTIME = 1.5  # of a cycle's length, while rules are still broken
_FIRST_HARDNESS = 5  # times the temperature; a lower one wrecks the solution before the weights have grown
_STRICT = 1000  # times the widest cost
_HOT, _COLD = 0.012, 0.00008  # how much a search climbs there, as a share of what a random walk does
_PRICE_TO_HEAT = 6  # a fixed cost seldom changes hands when it is more than this many temperatures
_PROBE_COOLING = 0.7
_FROZEN = 0.1  # a temperature at which no whole cost is ever climbed
_SETTLING = 0.94  # of a cycle, from which it freezes and the weights only grow
_WORK_PER_VARIABLE, _LEAST_CYCLE = 40, 30_000
_POLISHING = 8  # times the shortest cycle
_TRIALS = 2  # that strict cycles must all win, since it is in long ones that loose weights pay
_CYCLE_GROWTH = 3  # so that all earlier cycles take half as long as the last
_LAST_CYCLE_END = 0.93  # of the time that is left, so that its result can still be polished
_LEAST_PROMISE, _MOST_PROMISE = 0.25, 2.0


def solve(search: ValueSearch, seed: int) -> None:
    if annealing := _annealing_for(search, seed):
        annealing.run()


def polisher(search: ValueSearch) -> Callable[[list[int]], None]:
    """For values that are good but may break rules, such as a rounded relaxation's."""

    @cache
    def annealing() -> _Annealing | None:
        return _annealing_for(search, "polish")

    def polish(values: list[int]) -> None:
        if own := annealing():
            own.polish(values)

    return polish


def _annealing_for(search: ValueSearch, seed: object) -> _Annealing | None:
    source = search.source.invariants
    if source and any(spans[0][0] < spans[-1][1] for spans in source.domains):
        return _Annealing(search, source, Random(f"{search.options.seed} {seed}"))
    return None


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
        self.shortest = max(_LEAST_CYCLE, _WORK_PER_VARIABLE * len(source.domains))
        self.improvements = 0

    def run(self) -> None:
        search = self.search
        self._repair()
        if not self.widest:
            return
        (hot, cold), work = self._temperatures, self.shortest
        strict_wins, seconds = 0, 0.0
        for number in count():
            began, improvements = monotonic(), self.improvements
            if search.end - began < seconds * _CYCLE_GROWTH * (1 + _CYCLE_GROWTH):
                break
            cost = self._cool(hot, cold, strict_wins == _TRIALS, self._by_work(work))
            seconds = monotonic() - began
            if number < _TRIALS and strict_wins == number:
                strict_wins += self._cool(hot, cold, True, self._by_work(work)) < cost
            is_leading, work = self.improvements > improvements, work * _CYCLE_GROWTH
            search.promise = _MOST_PROMISE if is_leading else max(_LEAST_PROMISE, search.promise / 4)
        self._cool(hot, cold, strict_wins == _TRIALS, _by_clock(_LAST_CYCLE_END * (search.end - monotonic())))
        while True:
            self._cool((hot * cold) ** 0.5, cold, True, _by_clock(max(0.01, (search.end - monotonic()) / 2)))

    def polish(self, values: list[int]) -> None:
        if self.widest and self._take_best():
            self.annealer.focus, (hot, cold) = _FOCUS, self._temperatures
            self._cool(hot**0.25 * cold**0.75, cold, False, self._by_work(_POLISHING * self.shortest), values)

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

    @cached_property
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
        return max(hot, annealer.usual_price() / _PRICE_TO_HEAT), min(temperature, hot / 4)

    def _cool(
        self,
        hot: float,
        cold: float,
        is_strict: bool,
        progress: Callable[[], float],
        start: list[int] | None = None,
    ) -> float:
        """Gives the least cost that it met in its second half."""
        annealer, least = self.annealer, float("inf")
        annealer.start_at(array("q", start or self.search.values or annealer.values_now()))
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
