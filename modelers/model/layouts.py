"""The schedules and tours in a solution, as its model's global constraints show them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from .ground_model import ModelProblem
from .meaning.compounds import Global
from .meaning.nodes import And, Not, Or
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
