"""Anyone's answer, priced on the source."""

from __future__ import annotations

from ..core.runtime.switches import Switches
from ..modelers import answers
from ..modelers.formats.answer_files import Answer
from ..modelers.instances.boolean_view import in_booleans
from ..modelers.problem import Problem, Values
from ..reports.findings import Entry, entries, place_of
from ..reports.json_text import exact_json


def verdict_on(problem: Problem, answer: Answer, values: Values) -> Entry:
    verdict = Entry(valid=False, cost=None, claimed=answer.cost, violated=[], broken=[])
    if faults := answers.faults(problem, values):
        return Entry(verdict, faults=faults)
    cost, violated, broken = problem.price(values)
    verdict.update(violated=entries(problem, violated, values), broken=entries(problem, broken, values))
    faults = _breaks(verdict.broken)
    if not broken:
        verdict["cost"] = problem.source_cost(cost)
        as_converted = []
        if answer.is_of_converted_file:
            as_converted = [cost, cost - min(in_booleans(problem, Switches()).formula.offset, 0)]
        if answer.cost not in (None, verdict["cost"], *as_converted):
            faults.append(
                f"it claims the cost {exact_json(answer.cost)}, but costs {exact_json(verdict['cost'])}"
            )
    if answer.rule_costs is not None:
        verdict["edit"] = _edit(verdict.violated, answer.rule_costs)
    return Entry(verdict, valid=not faults, faults=faults)


def partial_verdict_on(problem: Problem, values: Values) -> Entry:
    """Only the rules that these values decide are judged."""
    from ..modelers.model.partial_answers import completed, undecided_rules
    from .assumptions import model_of

    model = model_of(problem, "a partial check")
    verdict = Entry(valid=False, cost=None, claimed=None, violated=[], broken=[], undecided=None)
    if faults := answers.faults(model, whole := completed(model, values)):
        return Entry(verdict, faults=faults)
    decided = model.copy()
    decided.remove_rules(undecided := undecided_rules(model, values))
    decided.priorities |= model.objective.levels.keys()
    cost, violated, broken = decided.price(whole)
    verdict.update(violated=entries(model, violated, whole), broken=entries(model, broken, whole))
    for rule in (*verdict.violated, *verdict.broken):
        if causes := {name: value for name, value in rule.pop("because", {}).items() if name in values}:
            rule["because"] = causes
    verdict["cost"] = None if broken else decided.source_cost(cost)
    return Entry(verdict, valid=not broken, undecided=len(undecided), faults=_breaks(verdict.broken))


def _breaks(broken: list[Entry]) -> list[str]:
    return [f"it breaks {rule.name}" + (f" ({place_of(rule)})" if rule.line else "") for rule in broken]


def _edit(violated: list[Entry], before: dict[str, object]) -> Entry:
    """The rules whose costs are no longer those that the workbook lists."""
    now = {rule.name: rule for rule in violated}
    changed = [
        Entry(rule, before=before.get(name, 0))
        for name, rule in now.items()
        if rule.weight != before.get(name)
    ]
    gone = [Entry(name=name, weight=0, before=cost) for name, cost in before.items() if name not in now]
    return Entry(changed=changed, mended=[rule for rule in gone if not rule.name.startswith("unchanged[")])
