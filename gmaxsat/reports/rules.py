"""Broken rules and cost terms as tables, in the words of the user's data."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import compress, islice
from typing import Any, NamedTuple

from .findings import Entry, Findings, origin_of
from .tables import Table, exact_sum, source_line, text_of

_MOST_PAIRS, _LONGEST_VALUE = 6, 24  # of one rule's fields or causes; more would not fit a line


class RuleTotal(NamedTuple):
    name: str
    line: int | None
    priority: int
    members: list[Entry]

    @property
    def cost(self) -> Any:
        return exact_sum(member.weight for member in self.members)


def broken_and_costs(result: Findings) -> tuple[list[Entry], list[Entry]]:
    """The changes of a new plan are in neither, since they have a list of their own."""
    listed = [
        x for x in result.violated if result.changes is None or x.line or not x.name.startswith("unchanged[")
    ]
    return [x for x in listed if x.get("kind") != "cost"], [x for x in listed if x.get("kind") == "cost"]


def totals(rules: list[Entry]) -> list[RuleTotal]:
    """The highest priority first, and within it the dearest."""
    by_rule: dict[tuple[str, int | None, int], list[Entry]] = {}
    for rule in rules:
        by_rule.setdefault((re.split(r"[\[#]", rule.name)[0], rule.line, rule.get("priority", 0)), []).append(
            rule
        )
    found = [RuleTotal(*key, sorted(members, key=lambda x: -x.weight)) for key, members in by_rule.items()]
    return sorted(found, key=lambda total: (-total.priority, -total.cost))


def line_of(rule: Entry) -> str:
    return f"{rule.file}:{rule.line}" if "file" in rule else str(rule.line or "")


def fields_of(rule: Entry) -> str:
    fields = rule.get("fields", {})
    return _pairs({name: value for name, value in fields.items() if not isinstance(value, list | dict)}, " ")


def causes_of(rule: Entry) -> str:
    return _pairs(rule.get("because", {}), " = ")


def in_words(rule: Entry) -> str:
    return ": ".join(filter(None, (fields_of(rule), causes_of(rule))))


def _pairs(pairs: Mapping[str, Any], joint: str) -> str:
    shown = [f"{name}{joint}{_shortened(text_of(x))}" for name, x in islice(pairs.items(), _MOST_PAIRS)]
    return ", ".join(shown + (["..."] if len(pairs) > _MOST_PAIRS else []))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."


def rule_tables(result: Findings, most_members: int | None, has_sources: bool = False) -> list[Table]:
    """A row for each rule, and below it the dearest of its members."""
    problem, made = origin_of(result).problem, []
    for title, listed in zip(("broken rules", "costs"), broken_and_costs(result)):
        rows = []
        for total in totals(listed):
            members, source = total.members, source_line(problem, total.members[0]) if has_sources else ""
            facts = [text_of(total.cost), str(total.priority), line_of(members[0])]
            if len(members) == 1 and not (source and in_words(members[0])):
                rows.append([members[0].name, *facts, in_words(members[0]) or source])
                continue
            rows.append([f"{total.name} ({len(members)})", *facts, source])
            rows += [[f"  {x.name}", text_of(x.weight), "", "", in_words(x)] for x in members[:most_members]]
            if rest := members[most_members:] if most_members is not None else []:
                rows.append(
                    [f"  and {len(rest)} more", text_of(exact_sum(x.weight for x in rest)), "", "", ""]
                )
        is_shown = [
            True,
            True,
            isinstance(result.cost, list),
            *(any(row[at] for row in rows) for at in (3, 4)),
        ]
        header, *body = (
            list(compress(row, is_shown)) for row in (["rule", "cost", "priority", "line", ""], *rows)
        )
        made += [Table(title, header, body)] if body else []
    return made


def change_tables(result: Findings) -> list[Table]:
    if result.changes is None:
        return []
    rows = [[change.name, text_of(change["from"]), text_of(change.to)] for change in result.changes]
    title = {0: "no changes", 1: "1 change"}.get(len(rows), f"{len(rows)} changes")
    return [Table(title, ["variable", "from", "to"] if rows else [], rows)]


def marks_of(result: Findings) -> dict[str, list[str]]:
    """For each variable that has a part in breaking rules, what to say of those."""
    problem, marks = origin_of(result).problem, dict[str, list[str]]()
    broken = broken_and_costs(result)[0]
    for rule, names in zip(
        broken, problem.blamed([x.name for x in broken], result.values) if problem else ()
    ):
        note = f"{rule.name} costs {text_of(rule.weight)}" + (
            f" ({fields})" if (fields := fields_of(rule)) else ""
        )
        for name in names:
            marks.setdefault(name, []).append(note)
    return marks
