"""A source with unbounded integers is searched within ever wider bounds, until the answer does not rest on them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain

from ..core.runtime.deadline import Stopped
from ..modelers.problem import Limit, Problem
from .question import Question
from .result import Result
from .run import AT_LIMIT, reason_of, unknown


def widening(
    widest: Problem,
    limit: Limit,
    answer: Callable[[Problem, Question], Result],
    question: Question,
    started: float,
) -> Result:
    best: Result | None = None
    sign, on_solution = 1 if widest.source_cost(1) == 1 else -1, question.on_solution

    def is_better(result: Result) -> bool:
        return result.cost is not None and (
            not best or best.cost is None or sign * result.cost < sign * best.cost
        )

    if on_solution:
        question = question._replace(on_solution=lambda result: is_better(result) and on_solution(result))
    try:
        for problem in chain(() if question.assume else limit.narrower(), [widest]):
            result = answer(problem, question)
            if not best or result.cost == best.cost or is_better(result):
                best = result
            if (stopped_by := result.stats.get("stopped_by")) != AT_LIMIT:
                break
            question = question._replace(hint=best.values or question.hint)
    except (Stopped, MemoryError) as stop:
        best, stopped_by = best or unknown(started, stop), reason_of(stop)
    assert best
    best.stats |= {"stopped_by": stopped_by} if stopped_by else {}
    return best
