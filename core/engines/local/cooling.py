"""One cycle of annealing, and the temperatures that it runs between.

Rules may break on the way, at a weight that grows while they are broken. In a loose cycle the weights also fade,
so the search keeps crossing the edge of what is feasible. In a strict one no rule breaks.

The numbers were measured on rosters, timetables, tours, layouts, depots and orders.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Callable, Collection
from itertools import count, cycle
from math import log, sqrt
from random import Random
from time import monotonic

from ...runtime.caching import cached_property
from ...runtime.parameters import Parameters
from ...runtime.sightings import Nearest, Sightings
from ...search import Search
from ..bandit import Bandit
from .annealer import Annealer
from .conflict_graph import Graph
from .moves import CHAINS, Move, Structure

_REPAIR_HEATS = (0.15, 0.3, 0.08)  # A repair tries these in turn, against a rule's first weight of 1.


def started(
    structure: Structure,
    moves: list[Move],
    rng: Random,
    parameters: Parameters,
    values: array[int] | None = None,
) -> Annealer:
    annealer = Annealer(
        structure.shop.rest if structure.shop else structure.source, moves, rng.getrandbits(60)
    )
    if structure.routes:
        annealer.stops_ruined, annealer.longest_string = parameters.stops_ruined, parameters.longest_string
        annealer.near_stops = parameters.near_stops
        annealer.add_routes(structure.routes)
    if structure.shop:
        annealer.tenure = parameters.tabu_tenures[0]
        annealer.add_shop(*structure.shop[1:])
    if league := structure.league:
        annealer.add_round_robin(league.opponents.cells, league.first_team)
    if structure.graph:
        annealer.add_graph(*structure.graph[:3], False)
    annealer.start_at(
        structure.start(rng) if values is None or league else values, not structure.source.hinted
    )
    annealer.start_routes()
    if structure.schedule:
        annealer.add_schedule(*structure.schedule)
        annealer.start_schedule()
    return annealer


class Cooling:
    def __init__(self, search: Search, structure: Structure, rng: Random, start: array[int] | None) -> None:
        self._search, self._source, self.rng, source = search, structure.source, rng, structure.source
        self._moves, self._structure = structure.moves(), structure
        self.annealer = started(structure, self._moves, rng, search.parameters, start)
        self._bandit, self._cycles = self._new_bandit(), 0
        self._hold_pattern(True)
        self.widest = float(source.widest_cost)
        self.shortest = max(
            Parameters.least_cycle, Parameters.cycle_work_per_variable * len(source.domains)
        )  # cycle, in work
        self._improved_at, self._least_promise = self.shortest, Parameters.anneal_fruitless_promise
        self._fewest_broken, self._next_nearest, self._next_state = sys.maxsize, 0, 0
        self.gains_by_length = False  # Whether one long cycle is known to beat several short ones.

    def repair(self) -> None:
        """Until the rules hold, or another engine has a solution."""
        annealer, heats, heat = self.annealer, cycle(_REPAIR_HEATS), _REPAIR_HEATS[0]
        annealer.focus = Parameters.repair_focus
        self._step(0, 0, 1, Parameters.weight_period, False)
        for slices in count(1):
            if not annealer.broken_count or self.take_best():
                break
            if slices.bit_count() == 1 and slices > Parameters.repair_first_slices:
                heat = next(heats)
            if slices == Parameters.repair_first_slices // 4:
                self._hold_pattern(False)
            self._step(Parameters.slice_work, heat, Parameters.repair_growth, Parameters.repair_period, False)
            self._learn()
            annealer.fade_weights(Parameters.repair_fading, 1)
        if self._structure.suits_chains_alone and self._structure.graph:
            self._go_on_by_chains(self._structure.graph)
        self._bandit = self._new_bandit()

    def _go_on_by_chains(self, graph: Graph) -> None:
        """Once the graph's rules hold, chains keep them, and the invariants need not watch."""
        values = array("q", self._search.values or self.annealer.values_now())
        self._moves = [*CHAINS, *[Move("change")] * (len(graph.variables) < len(values))]
        self.annealer = Annealer(graph.rest(self._source), self._moves, self.rng.getrandbits(60))
        self.annealer.add_graph(*graph[:3], True)
        self.annealer.start_at(values)

    def _new_bandit(self) -> Bandit:
        return Bandit(len(self._moves), {at: x.weight for at, x in enumerate(self._moves) if x.weight})

    def take_best(self) -> bool:
        league = self._structure.league
        if (values := self._search.values) is not None and (not league or league.is_whole(values)):
            self.annealer.start_at(array("q", values))
        return values is not None

    @cached_property
    def temperatures(self) -> tuple[float, float]:
        """Hot and cold, by a quick cooling from a solution."""
        annealer, work = self.annealer, max(Parameters.slice_work, 2 * len(self._source.domains))
        annealer.set_weights(Parameters.strict_hardness * self.widest)
        annealer.most_gain, annealer.focus = 0, Parameters.cooling_focus
        annealer.take_yields()
        own = self._search.parameters
        for usual, heat, cooling in (
            (annealer.usual_leg, own.route_heat, own.route_cooling),
            (annealer.usual_links, own.graph_heat, own.graph_cooling),
        ):
            if usual():  # Their moves seldom climb at any temperature, so the prices tell more than a probe.
                self._step(work, 0, 1, Parameters.weight_period, True)
                hot, self.gains_by_length = heat * usual() or 1, True
                return max(hot, annealer.usual_price() / Parameters.price_to_heat), hot / cooling

        def climbing(temperature: float) -> float:
            climbed, tried = annealer.climbed, annealer.tried
            self._step(work, temperature, 1, Parameters.weight_period, True)
            return (annealer.climbed - climbed) / (annealer.tried - tried)

        climbing(self.widest)
        self._learn(heeds_gains=False)
        climbed, climbs = annealer.climbed, annealer.climbs
        if not (walk := climbing(self.widest)):  # no single move keeps the rules and raises the cost
            prices = sorted(abs(price) for price in self._source.prices if price)
            return prices[len(prices) // 2], prices[0] * Parameters.frozen
        hot = temperature = (annealer.climbed - climbed) / (annealer.climbs - climbs)
        while (
            temperature > Parameters.frozen
            and (share := climbing(temperature) / walk) > Parameters.cold_climbing
        ):
            temperature *= Parameters.probe_cooling
            hot = temperature if share > Parameters.hot_climbing else hot
        return max(hot, annealer.usual_price() / Parameters.price_to_heat), min(temperature, hot / 4)

    def affordable_heat(self, work: float) -> float:
        """For a cycle of this length. Routes that are heated for too short a time only lose their order."""
        stops, (hot, cold) = sum(routes.stops for routes in self._structure.routes), self.temperatures
        share = min(1, sqrt(max(work, 1) / (Parameters.route_work_per_stop * stops))) if stops else 1
        return max(0.3, 1 + log(share) / log(hot / cold))

    def cycle(self, heat: float, is_strict: bool, progress: Callable[[], float]) -> float:
        """It starts `heat` of the way from cold to hot. Gives the least cost that it met in its second half."""
        annealer, least, (hot, cold) = self.annealer, float("inf"), self.temperatures
        hot, self._cycles = hot**heat * cold ** (1 - heat), self._cycles + 1
        self._hold_pattern(self._cycles % 2 == 1)
        self.take_best()
        annealer.set_weights(
            Parameters.strict_hardness * self.widest if is_strict else Parameters.first_hardness * hot
        )
        annealer.most_gain = 0 if is_strict else self.widest
        for slices in count(1):
            if (done := progress()) >= (Parameters.overtime if annealer.broken_count else 1):
                break
            temperature = _temperature(hot, cold, min(done, 1))
            is_pressed = done > Parameters.settling or annealer.broken_count > Parameters.far_out
            self._step(
                Parameters.slice_work,
                temperature,
                Parameters.weight_growth,
                Parameters.pressed_period if is_pressed else Parameters.weight_period,
                True,
            )
            if done > 0.5 and not annealer.broken_count:
                least = min(least, annealer.cost)
            if slices % Parameters.slices_per_look == 0:
                self._learn()
                if (
                    not is_strict
                    and done < Parameters.settling
                    and annealer.broken_count <= Parameters.most_broken * (1 - done)
                ):
                    annealer.fade_weights(Parameters.weight_fading, temperature)
        return least

    def walk(self, names: Collection[str], moves: int, temperature: float) -> None:
        """By these kinds of move alone, with no rule breaking."""
        annealer, end = self.annealer, self.annealer.tried + moves
        annealer.set_weights(Parameters.strict_hardness * self.widest)
        annealer.set_odds([move.name in names for move in self._moves])
        while annealer.tried < end:
            self._step(Parameters.slice_work, temperature, 1, Parameters.weight_period, True)

    def by_work(self, work: int) -> Callable[[], float]:
        start = self.annealer.work
        return lambda: (self.annealer.work - start) / work

    def _step(self, work: int, temperature: float, growth: float, period: int, heeds_costs: bool) -> None:
        search, annealer = self._search, self.annealer
        tried, before = annealer.tried, annealer.work
        annealer.run(work, temperature, growth, period, heeds_costs)
        search.stats["moves"] += annealer.tried - tried
        better, cost = annealer.improvement(), annealer.best_cost + self._source.offset
        if better is not None and cost < search.upper:
            self._improved_at = max(self.shortest, annealer.work)
            self._least_promise = Parameters.anneal_least_promise
            search.offer_values(array("q", better), cost)
        freshness = min(1.0, Parameters.anneal_fresh * self._improved_at / (annealer.work + 1))
        search.promise = max(self._least_promise, Parameters.anneal_most_promise * freshness**3)
        self._note_state()
        search.tick(annealer.work - before)

    def _note_state(self) -> None:
        """A copy of the values takes time, so each waits for as much work."""
        search, annealer, sighted = self._search, self.annealer, Sightings()
        pause = len(self._source.domains) // Parameters.values_copied_per_work
        is_nearer = search.solution is None and annealer.broken_count < self._fewest_broken
        if is_nearer and annealer.work >= self._next_nearest and search.source.is_model:
            self._fewest_broken, self._next_nearest = annealer.broken_count, annealer.work + pause
            sighted.nearest = Nearest(annealer.broken_count, annealer.values_now())
        if search.options.profiles and annealer.work >= self._next_state:
            self._next_state = annealer.work + pause + Parameters.work_between_states
            sighted.states.append(annealer.values_now())
        if sighted:
            search.sightings.merge(sighted)

    def _learn(self, heeds_gains: bool = True) -> None:
        for way, (gain, work, tries) in enumerate(self.annealer.take_yields()):
            self._bandit.record(way, gain if heeds_gains else 0, work, tries)
        odds = self._bandit.odds()
        self.annealer.set_odds(
            [0 if x.breaks_pattern and self._holds else own for x, own in zip(self._moves, odds)]
        )

    def _hold_pattern(self, holds: bool) -> None:
        """Heat would destroy a good pattern, which annealing does not find again. So every other cycle keeps it."""
        self._holds = holds
        if any(move.breaks_pattern for move in self._moves):
            self._learn()


def by_clock(seconds: float) -> Callable[[], float]:
    start, seconds = monotonic(), max(seconds, 0.01)
    return lambda: (monotonic() - start) / seconds


def _temperature(hot: float, cold: float, done: float) -> float:
    """It falls evenly in its fourth root, which lingers a little where more of the cost is at stake."""
    if done < Parameters.settling:
        return float((hot**0.25 + (cold**0.25 - hot**0.25) * done / Parameters.settling) ** 4)
    return float(
        cold
        * (min(Parameters.frozen, cold / 2) / cold)
        ** ((done - Parameters.settling) / (1 - Parameters.settling))
    )
