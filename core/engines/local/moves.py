"""The kinds of move that a problem's constraints and arrays call for, and a start that keeps its globals."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from heapq import nsmallest
from itertools import compress
from math import prod
from random import Random
from typing import NamedTuple

from ...formula import invariants as kinds
from ...formula.invariants import Grid, Invariants
from ...runtime.parameters import Parameters
from .conflict_graph import graph_of
from .pushed_routes import pushed_routes
from .round_robins import round_robin_of
from .shops import shop_of
from .timed_tasks import schedule_of

_ROUTE_MOVES = {"ruin": 3.0, "exchange_tails": 0.15, "shift_stop": 0.15, "swap_routes": 0.02}  # weights
_BLOCKS = ((2, 2), (3, 4), (5, 8), (9, 20))  # lengths; the bandit finds which suit


class View(NamedTuple):
    cells: list[int]  # by layer, line and place
    lines: int
    places: int


class Tour(NamedTuple):
    node: int
    nearest: list[int]  # as many for each place


class Move(NamedTuple):
    name: str
    structure: View | Tour | int | None = None  # A number is that of a fleet of routes.
    shortest: int = 1
    longest: int = 1
    weight: float | None = None  # It fixes its share of the work, against 1 for all that have none.

    @property
    def breaks_pattern(self) -> bool:
        return self.name in ("swap_rounds", "swap_teams_partly")


CHAINS = [
    Move("kempe", None, 1, 1, 5),
    Move("kempe", None, 2, 3, 6),
    Move("kempe", None, 4, 10, 6),
    Move("kempe", None, 11, Parameters.most_vertices, 3),
]


class Structure:
    def __init__(self, source: Invariants) -> None:
        self.source = source
        rules = source.nodes_of(kinds.RULE)
        required = ((rule, source.inputs_of(rule)) for rule in rules if source.highs[rule] == 0)
        by_rule = {rule: inputs[0] for rule, inputs in required if len(inputs) == 1}
        held = list(by_rule.values())
        tours = {node: pushed_routes(source, node) for node in held if source.kinds[node] == kinds.OFF_TOUR}
        self.routes, self._worked_out = [], set[int]()
        for routes in (*source.routes, *tours.values()):
            if routes and self._worked_out.isdisjoint(variables := routes.variables()):
                self.routes.append(routes)
                self._worked_out |= variables
        self.tours = [self._tour(node) for node in tours if self._is_plain_tour(node)]
        self.shop = None if self.routes else shop_of(source, rules)
        self.schedule = None if self.shop else schedule_of(source, rules, held)
        self.graph = graph_of(source, by_rule)
        self.league = None if self.routes or self.shop else round_robin_of(source, rules)
        if self.league:
            self._worked_out = set(self.league.opponents.cells)
        if self.shop:
            self._worked_out = {variable for task in self.shop.tasks for variable in (task.start, task.mode)}

    def moves(self) -> list[Move]:
        widths = [high - low for x, (low, high) in enumerate(self.source.ranges) if x not in self._worked_out]
        is_free = any(
            s[0][0] < s[-1][1] for x, s in enumerate(self.source.domains) if x not in self._worked_out
        )
        found = [Move("change"), Move("repair"), Move("hand_over")] if is_free else []
        if is_free and max(widths) > Parameters.most_random_values:
            found.append(Move("step"))
        for at, routes in enumerate(self.routes):
            names = [x for x in _ROUTE_MOVES if routes.stops and (x != "swap_routes" or len(routes.ends) > 1)]
            found += [Move(name, at, weight=_ROUTE_MOVES[name]) for name in names]
        for view in self.views():
            found += _moves_in(view)
        for tour in self.tours[: Parameters.most_arrays]:
            found += [Move(name, tour) for name in ("reverse", "move_short", "move_long")]
        if self.shop:
            found += [Move("move_any"), Move("swap_tasks")]
            found += [Move("shift_job")] * any(task.lags for task in self.shop.tasks)
        if self.shop and self.shop.bottleneck_price:
            found.append(Move("tabu"))
        if league := self.league:
            view = _view([league.opponents, *league.companions], 1)
            found += [Move(name, view) for name in ("swap_teams", "swap_teams_partly", "swap_rounds")]
            found += [
                Move("swap_hosts", view, n, min(3 * n - 2, view.places)) for n in (1, 2) if league.companions
            ]
        if self.graph:
            found += [*[Move("recolour")] * is_free, *(move._replace(weight=None) for move in CHAINS)]
        if self.schedule:
            found += [Move("reinsert"), Move("swap_times")]
            found += [Move("reshape", None, n, n) for n in (1, 2) if self.schedule.others]
        return found

    @property
    def suits_chains_alone(self) -> bool:
        """Whether the graph has nearly all variables, and its tables are most of the costs and fit floats."""
        if not self.graph or self._worked_out or self.source.widest_cost >= 2**52:
            return False
        vertices, links = set(self.graph.variables), sum(map(len, self.graph.links))
        others = len(self.source.prices) - self.source.prices.count(0) - links // 2
        return links > 2 * others and 10 * len(vertices) > 9 * len(self.source.domains)

    def times(self) -> list[int]:
        """The variables that are the times of a shop or a schedule."""
        if self.shop:
            return [task.start for task in self.shop.tasks]
        return [time[0] for time in self.schedule.times] if self.schedule else []

    def start(self, rng: Random) -> array[int]:
        values = array("q", [spans[0][0] for spans in self.source.domains])
        for variable, value in self.graph.coloured(self.source) if self.graph else ():
            values[variable] = value
        for variables in self.source.different:
            taken: set[int] = set()
            for variable in rng.sample(variables, len(variables)):
                values[variable] = self._first_free(variable, taken)
                taken.add(values[variable])
        for node, nearest in self.tours:
            successors, visited, place = self.source.inputs_of(node), {0}, 0
            near = len(nearest) // len(successors)
            for _ in successors[1:]:
                variable, options = successors[place], nearest[near * place : near * (place + 1)]
                fresh = (x for x in options if x not in visited and self._allows(variable, x))
                values[variable] = next(fresh, self._first_free(variable, visited))
                place = values[variable] % len(successors)
                visited.add(place)
            if self._allows(successors[place], 0):
                values[successors[place]] = 0
        for routes in self.routes:
            for first, last in routes.ends:
                values[routes.successors[first]] = routes.labels[last]
        for variable, value in self.source.hinted.items():
            values[variable] = value
        if self.league and not self.league.is_whole(values):
            for variable, value in self.league.by_circle_method():
                values[variable] = value
        return values

    def _allows(self, variable: int, value: int) -> bool:
        return any(low <= value <= high for low, high in self.source.domains[variable])

    def _first_free(self, variable: int, taken: set[int]) -> int:
        spans = self.source.domains[variable]
        return next((x for low, high in spans for x in range(low, high + 1) if x not in taken), spans[0][0])

    def views(self) -> Iterator[View]:
        timed = set(self.times())
        toured = {x for tour in self.tours for x in self.source.inputs_of(tour.node)}
        grids = [
            grid for grid in self.source.grids if max(grid.cells) not in timed | toured | self._worked_out
        ]
        grids = nsmallest(Parameters.most_arrays, grids, key=lambda grid: -len(grid.cells))
        for shape in dict.fromkeys(grid.shape for grid in grids):
            alike = [grid for grid in grids if grid.shape == shape]
            for layers in [[grid] for grid in alike] + ([alike] if len(alike) > 1 else []):
                yield from (_view(layers, axis) for axis, size in enumerate(shape) if size > 1)
        if groups := [
            group for group in self.source.different if len(group) > 1 and self._worked_out.isdisjoint(group)
        ]:
            places = max(map(len, groups))
            cells = [x for group in groups for x in (*group, *[-1] * (places - len(group)))]
            if all(cells != grid.cells for grid in grids):
                yield View(cells, len(groups), places)

    def _is_plain_tour(self, node: int) -> bool:
        inputs = self.source.inputs_of(node)
        is_plain = len(set(inputs)) == len(inputs) > 2 and max(inputs) < len(self.source.domains)
        return is_plain and self._worked_out.isdisjoint(inputs)

    def _tour(self, node: int) -> Tour:
        source, successors = self.source, self.source.inputs_of(node)
        places = range(len(successors))
        costs = {variable: [0] * len(places) for variable in successors}
        for priced, price in compress(enumerate(source.prices), source.prices):
            inputs, low = source.inputs_of(priced), source.lows[priced]
            if len(inputs) == 1 and (row := costs.get(inputs[0])):
                if source.kinds[priced] == kinds.IS and low in places:
                    row[low] += price
                elif source.kinds[priced] == kinds.LOOKUP:
                    least, most = source.ranges[inputs[0]]
                    for head in range(max(least, 0), min(most + 1, len(places))):
                        row[head] += price * source.tables[low + head]
        near = min(Parameters.near_places if any(map(any, costs.values())) else len(places), len(places) - 1)
        nearest = [
            nsmallest(near, (head for head in places if head != tail), key=costs[variable].__getitem__)
            for tail, variable in enumerate(successors)
        ]
        return Tour(node, [head for heads in nearest for head in heads])


def _view(layers: list[Grid], axis: int) -> View:
    shape = layers[0].shape
    places, stride = shape[axis], prod(shape[axis + 1 :])
    firsts = [at for at in range(prod(shape)) if at // stride % places == 0]
    cells = [x for grid in layers for at in firsts for x in grid.cells[at : at + places * stride : stride]]
    return View(cells, len(firsts), places)


def _moves_in(view: View) -> Iterator[Move]:
    yield Move("swap_along", view)
    is_layered = len(view.cells) > view.lines * view.places
    if not is_layered and view.places <= Parameters.longest_swept_line:
        yield from (Move(name, view) for name in ("relocate", "relabel"))
        if view.lines == 1:  # These are things that are each given a place, which may cost to use at all.
            yield from (Move(name, view) for name in ("vacate", "attract", "replace"))
    if view.lines > 1:
        yield from (Move(name, view) for name in ("chain", "swap_twice"))
    for shortest, longest in _BLOCKS:
        names = ["swap_along", "swap_across", "swap_twice"] if view.lines > 1 else []
        names += [] if is_layered else ["fill", "rotate", *["mirror"] * (view.lines == 1 and shortest > 2)]
        if 2 * shortest <= view.places:
            yield from (Move(name, view, shortest, min(longest, view.places)) for name in names)
