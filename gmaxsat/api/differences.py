"""What differs between two answers to one problem, or to two scenarios of it."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers import answers
from ..modelers.coding import as_value
from ..modelers.formats.answer_files import answer_in
from ..modelers.problem import Problem
from ..reports.findings import Entry, entries
from ..reports.json_text import exact_json
from ..reports.tables import exact_sum


class _Side(NamedTuple):
    values: Mapping[str, Any]
    cost: Any
    rule_costs: Mapping[str, Any]
    places: Mapping[str, Entry]  # of the statements that cost
    broken: list[Entry]
    shown: Mapping[str, Any] | None
    notes: list[str]


def difference_of(problem: Problem, first: Any, second: Any, switches: Switches) -> Entry:
    a, b = (_side(problem, *pair, switches) for pair in ((first, "the first"), (second, "the second")))
    totals, places = [_by_statement(side.rule_costs) for side in (a, b)], {**a.places, **b.places}
    statements = [
        Entry(
            {
                "name": name,
                **places.get(name, {"line": None}),
                "from": totals[0].get(name, 0),
                "to": totals[1].get(name, 0),
            }
        )
        for name in totals[0] | totals[1]
    ]
    return Entry(
        cost=Entry({"from": a.cost, "to": b.cost}),
        statements=sorted(statements, key=lambda x: -abs(x.to - x["from"])),
        rules=_changes(a.rule_costs, b.rule_costs, 0),
        changes=_changes(a.values, b.values, None),
        shown=[] if a.shown is None or b.shown is None else _changes(a.shown, b.shown, None),
        broken=Entry({"from": a.broken, "to": b.broken}),
        notes=a.notes + b.notes,
    )


def _side(problem: Problem, given: Any, name: str, switches: Switches) -> _Side:
    """It is priced on this model and data if it fits them. Else it is of another scenario, and its word is taken."""
    is_file = isinstance(given, str | os.PathLike)
    name, answer = os.fspath(given) if is_file else name, answer_in(given, problem, switches)
    if not (values := answer.values):
        raise (
            Error("this answer has no solution to compare", name)
            if is_file
            else Error(f"{name} has no solution")
        )
    claimed = answer.cost if is_file else getattr(given, "cost", None)
    if faults := answers.faults(problem, values):
        note = f"{name} is not of this data, since {faults[0]}; its costs are those that it lists"
        listed = {rule: cost for rule, cost in (answer.listed or {}).items() if cost is not None}
        return _Side(values, claimed, listed, {}, [], None, [note])
    cost, violated, broken = problem.price(values)
    notes = [f"{name} breaks {len(broken)} of these hard rules, such as {broken[0].name}"] if broken else []
    if claimed not in (None, own := problem.source_cost(cost)):
        notes.append(
            f"{name} says that it costs {exact_json(claimed)}; with this data it costs {exact_json(own)}"
        )
    places = {_statement_of(rule.name): Entry(problem.place(rule.line)) for rule in violated}
    rule_costs = {rule.name: rule.weight for rule in violated}
    return _Side(
        values, own, rule_costs, places, entries(problem, broken, values), problem.shown(values), notes
    )


def _statement_of(rule: str) -> str:
    return re.split(r"[\[#]", rule)[0]


def _by_statement(rule_costs: Mapping[str, Any]) -> dict[str, Any]:
    members: dict[str, list[Any]] = {}
    for rule, cost in rule_costs.items():
        members.setdefault(_statement_of(rule), []).append(cost)
    return {name: exact_sum(costs) for name, costs in members.items()}


def _changes(before: Mapping[str, Any], after: Mapping[str, Any], absent: Any) -> list[Entry]:
    pairs = ((name, before.get(name, absent), after.get(name, absent)) for name in {**before, **after})
    return [Entry({"name": name, "from": a, "to": b}) for name, a, b in pairs if as_value(a) != as_value(b)]
