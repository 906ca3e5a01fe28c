"""The Pareto front of a model's priorities.

The lexicographic optimum among the solutions that no known point covers is a new point, and the next in order.
"""

from __future__ import annotations

from collections.abc import Mapping
from time import monotonic
from typing import Any

from ..core.runtime.deadline import Stopped
from ..core.runtime.options import Options
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.ground_rule import GroundRule
from ..modelers.model.meaning.building import combination, disjunction
from ..modelers.model.meaning.comparison import exceeds
from ..reports.findings import Entry
from .question import Question
from .result import Result
from .run import reason_of
from .session import Session


def solve_front(model: ModelProblem, options: Options, question: Question, started: float) -> Result:
    """The first point's result, with all points as its `solutions`."""
    result = found = Session(model, options, asks_again=False).solve(question, started)
    rest, aims = model.copy(), _aims(model)
    session, result.solutions = Session(rest, options), []
    stopped_by = found.stats.get("stopped_by")
    try:
        while found.status == "optimal":
            result.solutions.append(Entry(cost=found.cost, values=found.values))
            rest.add_rule(GroundRule("hard", "better", None, _beats_somewhere(model, aims, found.values)))
            found = session.answer(Question(question.assume))
            stopped_by = session.stopped_by
    except (Stopped, MemoryError) as stop:
        stopped_by = reason_of(stop)
    result.front = "complete" if found.status == "infeasible" else "cut short"
    if result.front != "complete":
        result.stats["stopped_by"] = stopped_by = stopped_by or "a solver that proves nothing"
        result.warnings.append(f"the front may have more points: the search was stopped by {stopped_by}")
    result.stats["seconds"] = round(monotonic() - started, 3)
    return result


def _aims(model: ModelProblem) -> list[Any]:
    terms: dict[int, list[tuple[Any, Any]]] = {}
    for rule in model.rules.values():
        if rule.kind != "hard":
            amount = [(1, rule.factor), (rule.body, -rule.factor)]
            terms.setdefault(rule.priority, []).extend(
                amount if rule.kind == "soft" else [(rule.body, rule.factor)]
            )
    return [combination(terms[priority]) for priority in sorted(terms, reverse=True)]


def _beats_somewhere(model: ModelProblem, aims: list[Any], values: Mapping[str, Any]) -> Any:
    """Later points are no better at the highest level, so that one is left out."""
    value_of = model.evaluation(values)
    return disjunction([exceeds(value_of(aim), aim) for aim in aims[1:]])
