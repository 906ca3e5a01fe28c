"""Anyone's answer, priced on the source."""

from __future__ import annotations

from ..core.runtime.switches import Switches
from ..modelers import answers
from ..modelers.formats.answer_files import Answer
from ..modelers.instances.boolean_view import in_booleans
from ..modelers.problem import Problem, Values
from ..reports.findings import Entry, entries
from ..reports.json_text import exact_json


def verdict_on(problem: Problem, answer: Answer, values: Values) -> Entry:
    verdict = Entry(valid=False, cost=None, claimed=answer.cost, violated=[], broken=[])
    if faults := answers.faults(problem, values):
        return Entry(verdict, faults=faults)
    cost, violated, broken = problem.price(values)
    verdict.update(violated=entries(problem, violated, values), broken=entries(problem, broken, values))
    faults = [f"it breaks {rule.name}" + (f" (line {rule.line})" if rule.line else "") for rule in broken]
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
