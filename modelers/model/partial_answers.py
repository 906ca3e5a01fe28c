"""Which rules an answer decides, if it leaves some variables out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.oracles.hard_part import HardPart
from ..coding import as_value
from ..data.recognition import all_recognised
from .ground_model import ModelProblem
from .ground_rule import GroundRule
from .meaning.building import conjunction, negation
from .meaning.comparison import equal
from .meaning.evaluation import Evaluation
from .meaning.nodes import variables_in
from .meaning.values import Truth
from .sequences.declared import Lists


def completed(model: ModelProblem, values: Mapping[str, Any]) -> dict[str, Any]:
    """With some value for each variable that has none."""
    domains = model.possible_values()
    return {name: [] if isinstance(own, Lists) else own[0] for name, own in domains.items()} | dict(values)


def undecided_rules(model: ModelProblem, values: Mapping[str, Any]) -> set[int]:
    """Those that are on no given variable, and those whose price the missing ones can change."""
    value_of, compiler = model.evaluation(completed(model, values)), model.new_compiler()
    sequences = {name: family.names for name, family in model.sequences.hidden().items()}
    undecided, doubtful, used = set[int](), dict[int, int](), set[str]()
    for rule in model.rules.values():
        names = [
            name for own in variables_in((rule.body, rule.defined)) for name in sequences.get(own, [own])
        ]
        if len(given := [name for name in names if name in values]) == len(names):
            continue
        if given:
            doubtful[rule.number] = compiler.literal(negation(_stays(rule, value_of)))
            used.update(given)
        else:
            undecided.add(rule.number)
    for name in used:
        compiler.require(equal(model.variable_named(name), all_recognised(as_value(values[name]))))
    reached = HardPart(compiler.formula, model.switches).reachable(doubtful.values(), []) or set()
    return undecided | {number for number, literal in doubtful.items() if literal in reached}


def _stays(rule: GroundRule, value_of: Evaluation) -> Truth:
    if not value_of(rule.defined):
        return negation(rule.defined)
    return conjunction([rule.defined, equal(rule.body, value_of(rule.body))])
