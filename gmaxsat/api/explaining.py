"""Why a soft rule is broken, and what keeping it would cost."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from math import inf
from typing import Any

from ..core.runtime.deadline import Stopped, no_limits, seconds_left, time_limit
from ..core.runtime.errors import Error, suggestion
from ..core.runtime.options import Options
from ..modelers.formats.answer_files import Answer, values_in
from ..modelers.model import conflicts
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.ground_rule import GroundRule
from ..modelers.model.meaning.labels import caption_of
from ..modelers.model.replanning import close_to
from ..reports.findings import Entry, Origin, entries
from .assumptions import model_of
from .failure import rule_entries
from .question import Question
from .result import Result
from .session import Session
from .verdicts import verdict_on

_USUAL_SECONDS = 4  # With no limit given: a proof may never come.
_NEAR_SHARE = 0.7  # of the time that is left, for each of the two searches
_MORE_CHANGES = 3  # An unproved way that is cheaper may have so many times the fewest changes.


def explain(session: Session, name: str) -> Entry:
    """`verdict` is "kept", "tie", "dearer", "impossible", "infeasible" or "unknown"."""
    model = model_of(session.problem, "explain")
    candidates = _rules_named(model, name)
    best = session.solve(Question())
    rule = _broken_one(candidates, best, name)
    answer = _unknown(model, rule, best)
    if best.status == "infeasible":
        answer.update(verdict="infeasible", because=best.conflict)
    elif best.status == "optimal" and not _is_paid(rule, best):
        answer["verdict"] = "kept"
    elif best.status == "optimal":
        other = session.answer(Question([kept := _kept(rule)]))
        answer["keeping"] = _difference(best, other) if other.cost is not None else None
        if other.status == "optimal" and other.cost == best.cost:
            answer["verdict"] = "tie"
        elif other.status in ("optimal", "infeasible"):
            answer["verdict"] = "dearer" if other.status == "optimal" else "impossible"
            rivals = (
                r for r in model.rules.values() if r.number != rule.number and other.status == "optimal"
            )
            demands = conflicts.hard_demands(model) + conflicts.soft_demands(
                rivals, model.evaluation(best.values)
            )
            with suppress(Stopped):
                answer["because"] = rule_entries(model, conflicts.conflict(model, demands, kept) or [])
    return answer


def explain_from(session: Session, name: str, given: Any) -> Entry:
    """The verdict may also be "cheaper", since the plan need not be the best. Nothing has to be proved."""
    model, options = model_of(session.problem, "explain"), session.options
    candidates, values = _rules_named(model, name), dict(values_in(given, model, options.switches, "a plan"))
    if faults := verdict_on(model, Answer(values), values).faults if values else ["it has no values"]:
        raise Error(f"the plan to start from is no solution: {faults[0]}")
    plan = _priced(model, values, "feasible")
    answer = _unknown(model, rule := _broken_one(candidates, plan, name), plan)
    if not _is_paid(rule, plan):
        return Entry(answer, verdict="kept")
    with time_limit(_USUAL_SECONDS if seconds_left() == inf else None):
        other = _way_to_keep(model, options, values, kept := _kept(rule))
        if other.status == "infeasible":
            answer["verdict"] = "impossible"
            with suppress(Stopped):
                because = conflicts.conflict(model, conflicts.hard_demands(model), kept)
                answer["because"] = rule_entries(model, because or [])
    if other.cost is not None:
        answer["keeping"] = _difference(plan, other)
        answer["verdict"] = (
            "tie" if other.cost == plan.cost else "dearer" if other.cost > plan.cost else "cheaper"
        )
    return answer


def _way_to_keep(model: ModelProblem, options: Options, values: Mapping[str, Any], kept: Any) -> Result:
    """First the cheapest of those with the fewest changes, and then the cheapest of all, if that is proved or near.

    A search of a large model gains far more by changes that have nothing to do with the rule, which would bury it.
    """

    def nearest_to(hint: Mapping[str, Any], priority: int) -> Result:
        changed = close_to(model, values, 1, priority)
        return Session(changed, options, asks_again=False).answer(Question([kept], hint))

    with time_limit(seconds_left() * _NEAR_SHARE):
        near = nearest_to(values, max(model.objective.levels) + 1)
    if near.status == "infeasible":
        return near
    with time_limit(seconds_left() * _NEAR_SHARE):
        best = nearest_to(near.values or values, min(model.objective.levels) - 1)
    if best.status == "optimal":
        return _priced(model, best.values, "optimal")
    ways = [x for x in (near, best) if x.changes is not None]
    ways = [x for x in ways if len(x.changes or ()) <= _MORE_CHANGES * len(ways[0].changes or ())]
    return min((_priced(model, x.values, "feasible") for x in ways), key=lambda x: x.cost, default=best)


def _priced(model: ModelProblem, values: Mapping[str, Any], status: str) -> Result:
    with no_limits():
        result, (cost, violated, _) = Result(status, Origin(model, values)), model.price(values)
        result.cost, result.violated = model.source_cost(cost), entries(model, violated, values)
    return result


def _unknown(model: ModelProblem, rule: GroundRule, plan: Result) -> Entry:
    place = model.place(rule.line)
    return Entry(rule=rule.name, **place, verdict="unknown", cost=plan.cost, because=None, keeping=None)


def _kept(rule: GroundRule) -> Any:
    return rule.body if rule.kind == "soft" else conflicts.no_worse(rule, 0)


def _is_paid(rule: GroundRule, plan: Result) -> bool:
    return any(x.name == rule.name and (rule.kind == "soft" or x.weight > 0) for x in plan.violated)


def _rules_named(model: ModelProblem, name: str) -> list[GroundRule]:
    tidy = (
        name
        if name in model.rules
        else re.sub(r"""\s*([\[,\]])\s*""", r"\1", re.sub("[\"']", "", name.strip()))
    )
    if not (rules := model.rules_named(tidy)):
        advice = _by_captions(model, tidy) or suggestion(tidy, model.rules)
        raise Error(f"there is no rule '{name}'{advice}", model.file)
    if rules[0].kind == "hard":
        raise model.placed(Error(f"'{name}' is a hard rule, which no solution breaks", None, rules[0].line))
    return rules


def _by_captions(model: ModelProblem, name: str) -> str:
    """A record stands in a rule's name as its position, so the nearest spelling would be another record's rule."""
    statement, _, inside = name.removesuffix("]").partition("[")
    rules = [(x.name, model.rules.records(x.number)) for x in model.rules_named(statement)]
    if not any(records for _, records in rules):
        return ""
    for own, records in rules:
        labels = {*own.partition("[")[2].removesuffix("]").split(","), *map(caption_of, records)}
        if labels >= set(inside.split(",")):
            return f"; did you mean '{own}'? A record stands there as its position"
    return f"; a record stands there as its position, as in '{rules[0][0]}'"


def _broken_one(rules: list[GroundRule], best: Result, name: str) -> GroundRule:
    violated = {violation.name for violation in best.violated}
    broken = [rule for rule in rules if rule.name in violated]
    if len(broken) > 1:
        raise Error(f"'{name}' is broken {len(broken)} times; name one, such as '{broken[0].name}'")
    return (broken or rules)[0]


def _difference(best: Result, other: Result) -> Entry:
    before, after = ({violation.name: violation for violation in result.violated} for result in (best, other))

    def changes(ours: dict[str, Entry], theirs: dict[str, Entry], sign: int) -> list[Entry]:
        steps = ((v, v.weight - (theirs[name].weight if name in theirs else 0)) for name, v in ours.items())
        return [
            Entry(v, weight=sign * step) for v, step in steps if step and (sign > 0 or v.name not in theirs)
        ]

    moved = changes(after, before, 1) + changes(before, after, -1)
    is_layered = isinstance(best.cost, list)
    return Entry(
        status=other.status,
        cost=other.cost,
        extra=[b - a for a, b in zip(best.cost, other.cost)] if is_layered else other.cost - best.cost,
        breaks=[change for change in moved if change.weight > 0],
        mends=[change for change in moved if change.weight < 0],
        changes={
            name: [old, other.values[name]] for name, old in best.values.items() if other.values[name] != old
        },
        values=other.values,
    )
