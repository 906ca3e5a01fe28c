"""Which of a model's rules stand against each other."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ...core.oracles.hard_part import HardPart
from ...core.oracles.minimal_conflict import minimal_conflict
from ..problem import Rule
from . import enumeration
from .ground_model import ModelProblem
from .ground_rule import GroundRule
from .meaning.building import negation, times
from .meaning.comparison import at_least
from .meaning.evaluation import Evaluation
from .meaning.values import Truth

Demand = tuple[Rule, Truth]


def hard_demands(problem: ModelProblem) -> list[Demand]:
    rules = problem.rules.values()
    return [(Rule(rule.name, rule.line), rule.must_hold) for rule in rules if rule.must_hold is not True]


def no_worse(rule: GroundRule, amount: Any) -> Truth:
    """That a soft rule or a cost term costs at most what it does at this amount."""
    value = negation(rule.body) if rule.kind == "soft" else rule.body
    return at_least(rule.factor * amount, times(value, rule.factor))


def soft_demands(rules: Iterable[GroundRule], value_of: Evaluation) -> list[Demand]:
    """That no rule costs more than it does under these values."""
    soft = (rule for rule in rules if rule.kind != "hard")
    demands = ((Rule(rule.name, rule.line), no_worse(rule, rule.amount(value_of))) for rule in soft)
    return [demand for demand in demands if demand[1] is not True]


def conflict(
    problem: ModelProblem,
    demands: Sequence[Demand],
    given: Truth = True,
    on_core: Callable[[list[Rule]], None] = lambda rules: None,
) -> list[Rule] | None:
    """Demands that cannot all be met along with `given`, though without any one of them they can."""
    conditions = [condition for _, condition in demands]
    if enumeration.suits(problem, [*conditions, given]):
        found = _minimal_hitting_set(enumeration.broken_sets(problem, conditions, given))
        return None if found is None else list(dict.fromkeys(demands[at][0] for at in found))
    compiler, selected = problem.new_compiler(), {}
    for rule, condition in demands:
        selector = compiler.formula.new_variable()
        selected[selector] = rule
        compiler.require(condition, unless=(-selector,))
    compiler.require(given)

    def rules_of(selectors: list[int]) -> list[Rule]:
        return list(dict.fromkeys(map(selected.__getitem__, selectors)))

    found = HardPart(compiler.formula, problem.switches).ask(
        lambda oracle: minimal_conflict(oracle, list(selected), lambda core: on_core(rules_of(core)))
    )
    return None if found is None else rules_of(found)


def _minimal_hitting_set(broken: set[frozenset[int]]) -> list[int] | None:
    """Demands of which each assignment breaks one. None if some assignment breaks none."""
    if frozenset() in broken:
        return None
    kept = set[int]().union(*broken)
    for at in sorted(kept):
        if all(len(each & kept) > (at in each) for each in broken):
            kept.remove(at)
    return sorted(kept)
