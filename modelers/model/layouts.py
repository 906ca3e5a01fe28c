"""The schedules and tours in a solution, as its model's global constraints show them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from .constraints.circuit import Circuit
from .constraints.scheduling import Cumulative, NoOverlap
from .ground_model import ModelProblem
from .meaning.nodes import And, Evaluation, Global, Not, Or, variables_in


class Task(NamedTuple):
    name: str  # of its start's variable; empty if that is constant
    start: Any
    length: Any
    need: Any = 1


class Resource(NamedTuple):
    rule: str
    tasks: list[Task]  # those that take time
    capacity: Any = None  # None for `no_overlap`


class Tour(NamedTuple):
    rule: str
    stops: list[str]  # from the first, for as long as the successors lead on
    variables: list[str]


def layouts(model: ModelProblem, values: Mapping[str, Any]) -> Iterator[Resource | Tour]:
    value_of = model.evaluation(values)
    for rule in model.rules.values():
        waiting = [rule.body] if isinstance(rule.body, And | Or | Not | Global) else []
        while waiting:
            if isinstance(node := waiting.pop(), And | Or | Not):
                waiting += [part for part in node.parts[::-1] if isinstance(part, And | Or | Global)]
            elif isinstance(node, NoOverlap | Cumulative):
                yield _resource(rule.name, node, value_of)
            elif isinstance(node, Circuit):
                yield _tour(rule.name, node, value_of)


def _resource(rule: str, node: Global, value_of: Evaluation) -> Resource:
    names = [next(iter(variables_in(start)), "") for start in node.parts[0]]
    tasks = [Task(*parts) for parts in zip(names, *value_of(node.parts[:3]))]
    capacity = value_of(node.parts[3]) if isinstance(node, Cumulative) else None
    return Resource(rule, [task for task in tasks if task.length > 0], capacity)


def _tour(rule: str, node: Circuit, value_of: Evaluation) -> Tour:
    successors, stops, at = value_of(node.parts), dict[int, None](), 0
    while at in range(len(successors)) and at not in stops:
        stops[int(at)], at = None, successors[int(at)]
    return Tour(rule, list(map(str, stops)), variables_in(node))
