"""The variables that are times of a schedule, with the resources that they use and the order that they keep."""

from __future__ import annotations

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ...formula import invariants as kinds
from ...formula.invariants import Invariants


class Schedule(NamedTuple):
    """As `Annealer.add_schedule` takes it."""

    times: list[tuple[int, list[tuple[int, int, int, int]], list[tuple[int, int, int]]]]
    resources: list[tuple[int, int]]
    others: list[int]


def schedule_of(source: Invariants, rules: list[int], held: list[int]) -> Schedule | None:
    """`held` are the nodes that a rule keeps at 0."""
    resources: list[tuple[int, int]] = []
    uses: dict[int, list[tuple[int, int, int, int]]] = {}
    for node in (node for node in held if source.kinds[node] == kinds.OVERLOAD):
        inputs = source.inputs_of(node)
        tasks = len(inputs) // 3
        for start, length, need in zip(inputs[:tasks], inputs[tasks:], inputs[2 * tasks :]):
            is_idle = source.kinds[need] == kinds.SUM and not source.inputs_of(need) and not source.lows[need]
            if (time := _shifted_variable(source, start)) and not is_idle:
                uses.setdefault(time[0], []).append((time[1], len(resources), length, need))
        resources.append((tasks, inputs[-1]))
    if len(uses) < 2:
        return None
    lags: dict[int, dict[int, tuple[int, int]]] = {variable: {} for variable in uses}
    for before, after, rule, sign in _precedences(source, rules, set(uses)):
        lags.setdefault(after, {})[before] = (rule, sign)
    try:
        order = {variable: at for at, variable in enumerate(TopologicalSorter(lags).static_order())}
    except CycleError:
        return None
    times = [(x, uses.get(x, []), [(*lag, order[y]) for y, lag in lags[x].items()]) for x in order]
    return Schedule(times, resources, [x for x in range(len(source.domains)) if x not in order])


def _shifted_variable(source: Invariants, node: int) -> tuple[int, int] | None:
    if source.kinds[node] == kinds.SUM and list(source.factors_of(node)) == [1]:
        node, offset = source.inputs_of(node)[0], source.lows[node]
    else:
        offset = 0
    return (node, offset) if source.kinds[node] == kinds.VARIABLE else None


def _precedences(
    source: Invariants, rules: list[int], starts: set[int]
) -> Iterator[tuple[int, int, int, int]]:
    """A start, a later time, the rule, and the sign of the later in it. Its other terms can only part them more."""
    variables = len(source.domains)
    for rule in rules:
        terms = dict(zip(source.inputs_of(rule), source.factors_of(rule)))
        for sign, least in ((1, source.lows[rule]), (-1, -source.highs[rule])):
            later = [x for x, factor in terms.items() if factor * sign > 0]
            earlier = [x for x in terms if x in starts and x not in later]
            is_plain = len(later) == len(earlier) == 1 and terms[later[0]] == sign == -terms[earlier[0]]
            is_twin = sign < 0 and source.lows[rule] == source.highs[rule] == 0 and len(terms) == 2
            if is_plain and later[0] < variables and least >= 0 and not is_twin:
                yield earlier[0], later[0], rule, sign
