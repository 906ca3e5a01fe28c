"""Why a soft rule is broken, and what keeping it would cost."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from ..core.runtime.deadline import Stopped
from ..core.runtime.errors import Error, suggestion
from ..modelers.model import conflicts
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.ground_rule import GroundRule
from ..reports.findings import Entry, entry
from .assumptions import model_of
from .question import Question
from .result import Result
from .session import Session


def explain(session: Session, name: str) -> Entry:
    """`verdict` is "kept", "tie", "dearer", "impossible", "infeasible" or "unknown"."""
    model = model_of(session.problem, "explain")
    candidates = _rules_named(model, name)
    best = session.solve(Question())
    rule = _broken_one(candidates, best, name)
    answer = Entry(
        rule=rule.name, line=rule.line, verdict="unknown", cost=best.cost, because=None, keeping=None
    )
    if best.status == "infeasible":
        answer.update(verdict="infeasible", because=best.conflict)
    elif best.status == "optimal" and not any(
        v.name == rule.name and _is_paid(rule, v.weight) for v in best.violated
    ):
        answer["verdict"] = "kept"
    elif best.status == "optimal":
        kept = rule.body if rule.kind == "soft" else conflicts.no_worse(rule, 0)
        other = session.answer(Question([kept]))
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
                answer["because"] = list(map(entry, conflicts.conflict(model, demands, kept) or []))
    return answer


def _is_paid(rule: GroundRule, weight: Any) -> bool:
    return rule.kind == "soft" or bool(weight > 0)


def _rules_named(model: ModelProblem, name: str) -> list[GroundRule]:
    tidy = (
        name
        if name in model.rules
        else re.sub(r"""\s*([\[,\]])\s*""", r"\1", re.sub("[\"']", "", name.strip()))
    )
    rules = (
        [model.rules[tidy]]
        if tidy in model.rules
        else [model.rules[n] for n in model.rules if n.startswith(f"{tidy}[")]
    )
    if not rules:
        raise Error(f"there is no rule '{name}'{suggestion(tidy, model.rules)}", model.file)
    if rules[0].kind == "hard":
        raise Error(f"'{name}' is a hard rule, which no solution breaks", model.file, rules[0].line)
    return rules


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
