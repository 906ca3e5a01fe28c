"""Why there is no solution, as tables: hard rules by their statements, in the words of the user's data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from .findings import Entry, Findings, origin_of, place_of
from .rules import in_words
from .tables import Table, source_line


def by_statement(rules: Iterable[Entry]) -> list[tuple[str, list[Entry]]]:
    groups: dict[tuple[str, str], list[Entry]] = {}
    for rule in rules:
        name = re.split(r"[\[#]", rule.name)[0] if rule.line else rule.name
        groups.setdefault((name, place_of(rule)), []).append(rule)
    return [(name, members) for (name, _), members in groups.items()]


def shortage_in_words(shortage: Entry, is_weighted: bool) -> str:
    def subject(statements: Sequence[Entry], verb: str) -> str:
        if not statements:
            return f"the variables' own domains {verb}"
        count = sum(statement.rules for statement in statements)
        names = " and ".join(f"'{x.name}'" + (f" ({place_of(x)})" if x.line else "") for x in statements)
        return f"{count:,} rules of {names} {verb}" if count > 1 else f"{names} {verb}s"

    need, allow = subject(shortage.needing, "need"), subject(shortage.allowing, "allow")
    if is_weighted:  # The totals are then in no unit that the user knows.
        return f"{need} more than {allow}"
    return f"{need} {shortage.need:,} in all, and {allow} only {shortage.allow:,}"


def rule_table(title: str, rules: Iterable[Entry], problem: object, most_members: int | None = None) -> Table:
    """A statement's text stands once. Below it are its rules, where those have anything of their own to say."""
    rows = []
    for name, members in by_statement(rules):
        place, source = place_of(members[0]), source_line(problem, members[0])
        if len(members) <= (most_members or len(members)) and not any(map(in_words, members)):
            rows += [[rule.name, place, source * (not at)] for at, rule in enumerate(members)]
            continue
        rows.append([f"{name} ({len(members)})", place, source])
        rows += [[f"  {rule.name}", "", in_words(rule)] for rule in members[:most_members]]
        if most_members and len(members) > most_members:
            rows.append([f"  and {len(members) - most_members} more", "", ""])
    return Table(title, [], rows, has_words=True)


def conflict_tables(result: Findings, most_members: int | None = None) -> list[Table]:
    cannot = "these hard rules cannot all hold"
    if result.stats.get("conflict_is_minimal", True):
        cannot += ", though without any one of them the rest can"
    parts = {cannot: result.conflict, "the fewest rules to drop": result.drop}
    if result.nearest and not result.drop:
        count = len(result.nearest.broken)
        title = (
            f"the nearest plan that was found is no solution: it breaks {count} hard rule{'s' * (count > 1)}"
        )
        parts[title] = result.nearest.broken
    problem = origin_of(result).problem
    found = [rule_table(title, rules, problem, most_members) for title, rules in parts.items() if rules]
    return [Table(f"a shortage: {result.shortage.text}", [], []), *found] if result.shortage else found
