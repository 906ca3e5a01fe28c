"""The schedules and tours in a solution, as its model's global constraints show them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from .ground_model import ModelProblem
from .meaning.compounds import Global
from .meaning.nodes import And, Comparison, Not, Or, variables_in
from .shapes import Resource, Tour


def layouts(model: ModelProblem, values: Mapping[str, Any]) -> Iterator[Resource | Tour]:
    value_of = model.evaluation(values)
    for rule in model.rules.values():
        waiting = [rule.body]
        while waiting:
            if isinstance(node := waiting.pop(), And | Or | Not):
                waiting += [part for part in node.parts[::-1] if isinstance(part, And | Or | Global)]
            elif isinstance(node, Global) and (shape := node.shape(rule.name, value_of)):
                yield shape


def jobs_of(model: ModelProblem, starts: Collection[str]) -> dict[str, int]:
    """A number for each start, which those share that hard rules put one after the other."""
    import networkx

    graph: Any = networkx.empty_graph(starts)
    for rule in model.rules.values():
        if rule.kind == "hard" and type(rule.body) is Comparison:
            pair = [name for name in variables_in(rule.body) if name in starts]
            graph.add_edges_from([pair] if len(pair) == 2 else [])
    return {start: at for at, job in enumerate(networkx.connected_components(graph)) for start in job}
