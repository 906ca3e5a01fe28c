"""Shops: tasks that each take one machine at a time, where nothing is gained by starting later.

An order on each machine then decides all the starts, and keeps the rules on machines, changeovers and precedence.
So those rules are taken out of the invariants, and a move pays only for the costs that it touches.
"""

from __future__ import annotations

from array import array
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ...formula import invariants as kinds
from ...formula.invariants import FAR, Invariants
from ...runtime.parameters import Parameters
from .unary import CONSTANT, Row, Unary

NO_MACHINE = -1


class Task(NamedTuple):
    start: int  # its variable
    mode: int  # the variable that picks its machine and its length, or CONSTANT
    values: tuple[int, ...]  # of that; the lists below have an entry for each
    machines: Row
    lengths: Row
    places: Row  # in the gaps of that machine
    lags: dict[int, Row]  # by an earlier task's start: the least distance from that, for each of its modes


class Machine(NamedTuple):
    lengths: Row  # of the tasks that it can take, by their places
    calendar: list[tuple[int, int]]  # the spans in which it is taken anyway
    gaps: array[int]  # from the start of one to that of a later one; empty if that is always the length


class Shop(NamedTuple):
    rest: Invariants
    tasks: list[Task]  # Each comes after those that it lags.
    machines: list[Machine]
    bottleneck_price: int  # of a makespan that is the only cost, where no other rule can break; else 0


class _Lag(NamedTuple):
    earlier: int
    later: int
    gaps: Row  # by the mode of the earlier


def shop_of(source: Invariants, rules: list[int]) -> Shop | None:
    reader = _Reader(source)
    held = {rule: inputs[0] for rule in rules if len(inputs := source.inputs_of(rule)) == 1}
    kept = [rule for rule, node in held.items() if source.kinds[node] == kinds.OVERLOAD]
    if not all(source.highs[rule] == 0 and reader.add_machine(held[rule]) for rule in kept):
        return None
    modes = [task.mode for task in reader.tasks.values() if task.mode != CONSTANT]
    if len(reader.tasks) < 2 or len({*modes, *reader.tasks}) < len(modes) + len(reader.tasks):
        return None
    kept += [rule for rule in rules if reader.add_lag(rule) or reader.add_changeover(rule)]
    try:
        order = TopologicalSorter({start: task.lags for start, task in reader.tasks.items()}).static_order()
        tasks = [reader.tasks[start] for start in order]
    except CycleError:
        return None
    rest = _without(source, kept, tasks)
    spans = [max(task.lengths) + max(map(max, task.lags.values()), default=0) for task in tasks]
    spans += [
        len(x.lengths) * max(x.gaps, default=0) + sum(map(abs, max(x.calendar, default=())))
        for x in reader.machines
    ]
    fits = (1 + source.widest_cost) * sum(spans) < kinds.LARGEST
    if not fits or not _is_regular(rest, set(reader.tasks)):
        return None
    priced = [node for node, price in enumerate(source.prices) if price]
    is_plain = len(priced) == 1 and len(kept) == len(rules) and len(tasks) <= Parameters.most_vertices
    is_makespan = is_plain and (source.kinds[priced[0]] == kinds.MAXIMUM or priced[0] in reader.tasks)
    is_makespan = is_makespan and not any(machine.calendar for machine in reader.machines)
    return Shop(rest, tasks, reader.machines, max(source.prices[priced[0]], 0) if is_makespan else 0)


class _Reader:
    def __init__(self, source: Invariants) -> None:
        self._source, self._unary = source, Unary(source)
        self.tasks: dict[int, Task] = {}
        self.machines: list[Machine] = []
        self.modes: set[int] = set()

    def add_machine(self, overload: int) -> bool:
        """Whether it takes one task at a time, and each of its tasks has a start and a mode of its own."""
        inputs, machine = self._source.inputs_of(overload), Machine([], [], array("q"))
        count = len(inputs) // 3
        if any(self._constant(node) != 1 for node in inputs[2 * count :]):
            return False
        for start, length in zip(inputs[:count], inputs[count:]):
            if (time := self._constant(start)) is None:
                if not self._add_use(start, length, machine):
                    return False
            elif (span := self._constant(length)) is None:
                return False
            elif span > 0:
                machine.calendar.append((time, time + span))
        machine.calendar.sort()
        self.machines.append(machine)
        return all(a[1] <= b[0] for a, b in zip(machine.calendar, machine.calendar[1:]))

    def _constant(self, node: int) -> int | None:
        return self._unary.row(node, (0,))[0] if self._unary.variable_of(node) == CONSTANT else None

    def _add_use(self, start: int, length: int, machine: Machine) -> bool:
        mode = self._unary.variable_of(length)
        if start >= len(self._source.domains) or mode is None or not (task := self._task(start, mode)):
            return False
        for at, span in enumerate(self._unary.row(length, task.values)):
            if span > 0:
                if task.machines[at] != NO_MACHINE:
                    return False
                task.machines[at], task.lengths[at], task.places[at] = (
                    len(self.machines),
                    span,
                    len(machine.lengths),
                )
                machine.lengths.append(span)
        return True

    def _task(self, start: int, mode: int) -> Task | None:
        if start in self.tasks:
            return self.tasks[start] if mode == self.tasks[start].mode else None
        spans = ((0, 0),) if mode == CONSTANT else self._source.domains[mode]
        if sum(high - low + 1 for low, high in spans) > Parameters.most_modes:
            return None
        values = tuple(x for low, high in spans for x in range(low, high + 1))
        self.modes.add(mode)
        zeros = [0] * len(values)
        return self.tasks.setdefault(
            start, Task(start, mode, values, [NO_MACHINE] * len(values), zeros, zeros[:], {})
        )

    def _lag_in(self, node: int) -> _Lag | None:
        """Of a total that has one bound, and says that one variable is at least some distance after a task's start."""
        source = self._source
        if (source.lows[node] == -FAR) == (source.highs[node] == FAR):
            return None
        sign, least = (1, source.lows[node]) if source.highs[node] == FAR else (-1, -source.highs[node])
        terms = {each: sign * factor for each, factor in source.terms_of(node)}
        earlier = [x for x, factor in terms.items() if factor == -1 and x in self.tasks]
        later = [
            x
            for x, factor in terms.items()
            if factor == 1 and x < len(source.domains) and x not in self.modes
        ]
        if len(earlier) != 1 or len(later) != 1 or len(terms) < len(source.inputs_of(node)):
            return None
        task, others = (
            self.tasks[earlier[0]],
            [term for term in terms.items() if term[0] not in earlier + later],
        )
        if not all(self._unary.depends_only_on(x, task.mode) for x, _ in others):
            return None
        return _Lag(
            task.start, later[0], [least - total for total in self._unary.totals(others, task.values)]
        )

    def add_lag(self, rule: int) -> bool:
        """A variable that is only pushed, as a makespan is, becomes a task with no machine."""
        if (lag := self._lag_in(rule)) is None or min(lag.gaps) < 0:
            return False
        task = self.tasks.get(lag.later) or self._task(lag.later, CONSTANT)
        assert task
        task.lags[lag.earlier] = list(map(max, task.lags.get(lag.earlier, lag.gaps), lag.gaps))
        return True

    def add_changeover(self, rule: int) -> bool:
        """Whether it is a rule that one of two tasks on a machine comes some time after the other, and no more."""
        source = self._source
        terms = source.terms_of(rule)
        choices = [term for term in terms if self._unary.variable_of(term[0]) is None]
        if len(choices) != 2 or any(source.kinds[node] != kinds.WITHIN for node, _ in choices):
            return False
        one, other = (self._lag_in(node) for node, _ in choices)
        if not one or not other or (one.earlier, one.later) != (other.later, other.earlier):
            return False
        tasks, guards = (
            (self.tasks[one.earlier], self.tasks[other.earlier]),
            [x for x in terms if x not in choices],
        )
        first = [term for term in guards if self._unary.depends_only_on(term[0], tasks[0].mode)]
        second = [term for term in guards if term not in first]
        if not all(self._unary.depends_only_on(node, tasks[1].mode) for node, _ in second):
            return False
        (_, factor), (_, other_factor) = choices
        low, high = source.lows[rule], source.highs[rule]
        needed = []
        for a, own in enumerate(self._unary.totals(first, tasks[0].values)):
            for b, total in enumerate(self._unary.totals(second, tasks[1].values)):
                met = [
                    low <= own + total + x <= high for x in (0, factor, other_factor, factor + other_factor)
                ]
                if not all(met[1:]) or not (
                    met[0] or tasks[0].machines[a] == tasks[1].machines[b] != NO_MACHINE
                ):
                    return False
                needed += [] if met[0] else [(a, b)]
        for a, b in needed:
            machine = self.machines[tasks[0].machines[a]]
            _widen(machine, tasks[0].places[a], tasks[1].places[b], one.gaps[a])
            _widen(machine, tasks[1].places[b], tasks[0].places[a], other.gaps[b])
        return True


def _widen(machine: Machine, earlier: int, later: int, gap: int) -> None:
    size = len(machine.lengths)
    for length in () if machine.gaps else machine.lengths:
        machine.gaps.extend(array("q", [length]) * size)
    machine.gaps[earlier * size + later] = max(machine.gaps[earlier * size + later], gap)


def _without(source: Invariants, kept: list[int], tasks: list[Task]) -> Invariants:
    """A start may pass the end of its domain on the way, so a rule watches that."""
    rest = source.without(kept)
    ends = {task.start: source.domains[task.start][-1][1] for task in tasks}
    implied = {earlier for task in tasks for earlier in task.lags if ends[earlier] >= ends[task.start]}
    for start in ends.keys() - implied:
        rest.add(kinds.RULE, [start], [1], -FAR, ends[start], 1)
    return rest


def _is_regular(source: Invariants, starts: set[int]) -> bool:
    """Whether no cost falls, and no rule is mended, by a later start."""
    if any(source.inputs_of(atom)[0] in starts for atom in source.nodes_of(kinds.IS)):
        return False
    trends: dict[int, frozenset[int]] = {}  # the directions in which a later start can move a node

    def trend(node: int) -> frozenset[int]:
        if node < len(source.domains):
            return frozenset([1] if node in starts else [])
        if node not in trends:
            kind = source.kinds[node]
            found = {x if factor >= 0 else -x for each, factor in source.terms_of(node) for x in trend(each)}
            signs = {1} if kind in (kinds.SUM, kinds.MAXIMUM) else {1, -1}
            if kind in (kinds.WITHIN, kinds.EXCESS, kinds.RULE):
                past = {1} if source.lows[node] == -FAR else {-1} if source.highs[node] == FAR else signs
                signs = {-x for x in past} if kind == kinds.WITHIN else past
            trends[node] = frozenset(x * sign for x in found for sign in signs)
        return trends[node]

    try:
        return not any(-1 in trend(rule) for rule in source.nodes_of(kinds.RULE)) and not any(
            price and (-1 if price > 0 else 1) in trend(node) for node, price in enumerate(source.prices)
        )
    except RecursionError:
        return False
