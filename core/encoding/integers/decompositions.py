"""Each constraint as inequalities and clauses. Only those that state it go into its group."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from typing import Any

from ...formula import constraints as kinds
from ...formula.constraints import Affine, Task, combined, difference, opposite
from ...formula.group_formula import count_of
from ...runtime.deadline import watched
from .inequalities import Unless, Writer

MOST_TIMES_PER_TASK = 30  # a check at every time propagates better, while the times are few
_MOST_CASES = 16  # of a factor, beyond which it is split into bits unless the product is small
_SMALL_PRODUCT = 30_000  # cases times values: about the clauses that going by cases takes


def _linear(writer: Writer, linear: kinds.Linear, group: int, unless: Unless) -> None:
    writer.require(linear.excess, group, unless)


def _maximum(writer: Writer, maximum: kinds.Maximum, group: int, unless: Unless) -> None:
    writer.require_any([difference(item, maximum.result) for item in maximum.items], group, unless)


def _element(writer: Writer, element: kinds.Element, group: int, unless: Unless) -> None:
    for literal, item in element.cases:
        writer.require(difference(element.result, item), group, (-literal, *unless))


def _product(writer: Writer, constraint: kinds.Product, group: int, unless: Unless) -> None:
    """Case by case if one factor has few values; else long multiplication."""
    narrow, other = sorted(constraint[1:], key=lambda factor: count_of(_possible(writer, factor)))
    count, results = (count_of(_possible(writer, value)) for value in (narrow, constraint.result))
    if count <= _MOST_CASES or count * results <= _SMALL_PRODUCT:
        cases = [
            (combined([(value, other)]), (-literal, *unless)) for literal, value in _cases(writer, narrow)
        ]
    else:
        cases = [(_long_product(writer, narrow, other), unless)]
    for value, waived in cases:
        writer.require(difference(constraint.result, value), group, waived)
        writer.require(difference(value, constraint.result), group, waived)


def _possible(writer: Writer, value: Affine) -> Sequence[int]:
    """As many as it can take."""
    if len(value.integers) + len(value.literals) == 1:
        return writer.integers[value.integers[0][1]] if value.integers else range(2)
    low, high = writer.bounds(value)
    return range(low, high + 1)


def _cases(writer: Writer, value: Affine) -> list[tuple[int, int]]:
    """Each number that it can be, with a literal."""
    if len(value.integers) + len(value.literals) != 1:
        alias = writer.new_integer(_possible(writer, value))
        writer.require_equal(alias, value)
        value = alias
    ((factor, term),) = value.integers or value.literals
    if value.literals:
        return [(-term, value.constant), (term, value.constant + factor)]
    return [(writer.codes[term].equals(x), value.constant + factor * x) for x in writer.integers[term]]


def _long_product(writer: Writer, a: Affine, b: Affine) -> Affine:
    a_bits, gates = writer.bits_of(a), []
    for (i, x), (j, y) in watched(
        product(enumerate(a_bits), enumerate(a_bits if a == b else writer.bits_of(b)))
    ):
        gate = writer.formula.new_variable()
        for clause in ((-gate, x), (-gate, y), (gate, -x, -y)):
            writer.add_clause(clause)
        gates.append((1 << i + j, gate))
    a_low, b_low = writer.bounds(a)[0], writer.bounds(b)[0]
    return combined([(b_low, a), (a_low, b), (1, Affine((), tuple(gates)))], -a_low * b_low)


def _table(writer: Writer, table: kinds.Table, group: int, unless: Unless) -> None:
    backward = _continuations([row[::-1] for row in table.rows]) if len(table.rows[0]) == 2 else ()
    for clause in watched((*_continuations(table.rows), *backward)):
        writer.add_clause([*clause, *unless], group)


def _continuations(rows: Sequence[tuple[int, ...]]) -> Iterator[list[int]]:
    """Each start of a row goes on as some row does. That needs no auxiliary variable."""
    for size in range(len(rows[0])):
        following: dict[tuple[int, ...], dict[int, None]] = {}
        for row in watched(rows):
            following.setdefault(row[:size], {})[row[size]] = None
        for start, literals in following.items():
            yield [*(-literal for literal in start), *literals]


def _all_different(writer: Writer, constraint: kinds.AllDifferent, group: int, unless: Unless) -> None:
    takers, guard = constraint.takers(), writer.guard(unless)
    for literals in watched(takers):
        writer.formula.add_row([(-1, literal) for literal in literals], -1, group, guard)
        if len(takers) == len(constraint.items):
            writer.add_clause([*literals, *unless], group)


def _circuit(writer: Writer, circuit: kinds.Circuit, group: int, unless: Unless) -> None:
    """Each node comes later in the tour than the one before it (Miller, Tucker and Zemlin)."""
    arcs, nodes, guard = circuit.arcs, range(len(circuit.arcs)), writer.guard(unless)
    for row in arcs:
        writer.add_clause([*row, *unless], group)
    for column in zip(*arcs):
        writer.formula.add_row([(-1, arc) for arc in column], -1, group, guard)
        writer.add_clause([*column, *unless], group)
    place = [Affine(), *(writer.new_integer(nodes[1:]) for _ in nodes[1:])]
    for i, j in product(nodes, nodes[1:]):
        writer.require(difference(place[j], place[i], -1), group, (-arcs[i][j], *unless))
    for i, j in combinations(nodes if len(nodes) > 2 else (), 2):
        writer.add_clause([-arcs[i][j], -arcs[j][i], *unless], group)


def _end(task: Task) -> Affine:
    return combined([(1, task.start), (1, task.length)])


def _no_overlap(writer: Writer, machine: kinds.NoOverlap, group: int, unless: Unless) -> None:
    for a, b in combinations(machine.tasks, 2):
        ways = [
            opposite(a.length),
            opposite(b.length),
            difference(b.start, _end(a)),
            difference(a.start, _end(b)),
        ]
        writer.require_any(ways, group, unless)


def _cumulative(writer: Writer, resource: kinds.Cumulative, group: int, unless: Unless) -> None:
    tasks, ends = resource.tasks, list(map(_end, resource.tasks))
    first, last = (
        min(writer.bounds(task.start)[0] for task in tasks),
        max(writer.bounds(end)[1] for end in ends),
    )
    if last - first <= MOST_TIMES_PER_TASK * len(tasks):
        times = [Affine(constant=time) for time in range(first, last)]
    else:  # the load rises only where a task starts
        times = [task.start for task in tasks]
    writer.require(resource.capacity, group, unless)
    for time in times:
        shares = [_share(writer, task, end, time) for task, end in zip(tasks, ends)]
        writer.require(combined([(1, resource.capacity), *((-1, share) for share in shares)]), group, unless)


def _share(writer: Writer, task: Task, end: Affine, time: Affine) -> Affine:
    """At least what the task needs at that time."""
    ways_out, most = [difference(task.start, time, -1), difference(time, end)], writer.bounds(task.need)[1]
    if not most or any(writer.bounds(way)[0] >= 0 for way in ways_out):
        return Affine()
    if task.need.integers or task.need.literals:
        share = writer.new_integer(range(most + 1))
        writer.require_any([*ways_out, difference(share, task.need)])
        return share
    runs = writer.formula.new_variable()
    writer.require_any(ways_out, unless=(runs,))
    return Affine((), ((most, runs),))


DECOMPOSITIONS: dict[type, Callable[[Writer, Any, int, Unless], None]] = {
    kinds.Linear: _linear,
    kinds.Maximum: _maximum,
    kinds.Element: _element,
    kinds.Product: _product,
    kinds.Table: _table,
    kinds.AllDifferent: _all_different,
    kinds.Circuit: _circuit,
    kinds.NoOverlap: _no_overlap,
    kinds.Cumulative: _cumulative,
}
