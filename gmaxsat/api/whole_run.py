"""A run from reading to its result: one solution, the best few, a front, or a new plan."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from time import monotonic
from typing import Any, NamedTuple

from ..core.runtime.deadline import Stopped, no_limits
from ..core.runtime.errors import Error
from ..core.runtime.options import Options
from ..core.runtime.phases import phase, timed_run
from ..core.runtime.sightings import Sightings
from ..modelers.problem import Problem
from ..reports.findings import Entry
from .question import Question
from .result import Result
from .run import NO_PROOF, reason_of, unknown
from .session import Session


class Wish(NamedTuple):
    solutions: int | None = None
    pareto: bool = False
    replan: Any = None  # an earlier answer
    change_cost: Any = None
    on_each: Callable[[Result | None], bool] | None = (
        None  # is given every solution until it says enough, then None
    )


@timed_run()
def solve_once(
    read: Callable[[], Problem],
    options: Options,
    question: Question,
    wish: Wish,
    adjust: Callable[[Problem, Question, Wish], tuple[Question, Wish]] | None = None,
) -> Result:
    """Reading counts as part of the run. `adjust` is for what depends on the kind of problem."""
    _check(question, wish)
    if options.proof:
        from .proofs import check_wish

        check_wish(options, wish.solutions, wish.pareto)
    started = monotonic()
    try:
        with phase("read"):
            problem = read()
        question, wish = adjust(problem, question, wish) if adjust else (question, wish)
        if wish.replan is not None:
            problem = _replanned(problem, options, wish)
            question = question._replace(
                hint=problem.earlier or None if question.hint is None else question.hint
            )
    except (Stopped, MemoryError) as stop:
        result = unknown(started, stop)
        result.warnings += [NO_PROOF] * bool(options.proof)
        return with_account(result, None, Sightings(), options.profiles)
    if options.proof and (problem.limit or wish.on_each):
        why = "lists all its solutions" if wish.on_each else "has integers with no bounds"
        raise Error(f"no proof can be written for a run that {why}", problem.file)
    if wish.pareto:
        from .assumptions import model_of
        from .fronts import solve_front

        result = solve_front(model_of(problem, "a front"), options, question, started)
        return with_account(result, problem, Sightings(), options.profiles)
    session = Session(problem, options, asks_again=(wish.solutions or 1) > 1 or wish.on_each is not None)
    result = session.solve(question, started)
    sightings = session.sightings
    if wish.on_each:
        with suppress(Stopped):
            if (
                not any(map(wish.on_each, session.following(result, question.assume)))
                and not session.stopped_by
            ):
                wish.on_each(None)
    elif wish.solutions is not None:
        _add_next_best(session, result, question.assume, wish.solutions)
    result.stats["seconds"] = round(monotonic() - started, 3)
    return with_account(result, problem, sightings, options.profiles)


def with_account(
    result: Result, problem: Problem | None, sightings: Sightings, wants_profile: bool
) -> Result:
    """Of where the time went: in full if that is asked for, and in one line for a model that ends with nothing."""
    if wants_profile or (result.status == "unknown" and (problem is None or problem.format == "dsl")):
        from .profile import add_account

        with no_limits():
            add_account(result, problem, sightings, wants_profile)
    return result


def _check(question: Question, wish: Wish) -> None:
    count, gap = wish.solutions, question.gap
    if count is not None and not (isinstance(count, int) and count >= 1):
        raise Error(f"the number of solutions must be a whole number, 1 or more, not {count!r}")
    if gap is not None and not (isinstance(gap, int | float) and 0 <= gap < float("inf")):
        raise Error(f"the gap must be a number, 0 or more, not {gap!r}")
    if wish.pareto and (count is not None or gap is not None):
        raise Error(
            "pareto gives all the points of a front, each proved, so it goes with neither gap nor solutions"
        )
    if wish.change_cost is not None and wish.replan is None:
        raise Error("a change cost needs an earlier answer to plan again from")


def _replanned(problem: Problem, options: Options, wish: Wish) -> Problem:
    from ..modelers.data.plain import plain
    from ..modelers.formats.answer_files import values_in
    from ..modelers.model.ground_rule import as_weight
    from ..modelers.model.replanning import close_to
    from .assumptions import model_of

    model = model_of(problem, "planning again")
    if (
        weight := as_weight(plain(1 if wish.change_cost is None else wish.change_cost, options.switches))
    ) < 0:
        raise Error("a change cost is 0 or more")
    return close_to(model, values_in(wish.replan, model, options.switches, "an earlier answer"), weight)


def _add_next_best(session: Session, result: Result, assume: Any, count: int) -> None:
    result.solutions, found = [], result
    try:
        for found in islice(session.following(result, assume), min(count, sys.maxsize)):
            if found is result or found.status == "optimal":
                result.solutions.append(Entry(cost=found.cost, values=found.values))
    except Stopped as stop:
        session.stopped_by = reason_of(stop)
    if session.stopped_by and len(result.solutions) < count:
        result.stats["stopped_by"] = session.stopped_by
        result.warnings.append(f"there may be more solutions: the search was stopped by {session.stopped_by}")
    elif found.status == "feasible" and len(result.solutions) < count:
        result.warnings.append("there may be more solutions: each needs a proof of the one before")
