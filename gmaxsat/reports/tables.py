"""A result as tables of text, which the terminal, the page and the notebook all show."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any, NamedTuple

from .findings import Entry, Findings, origin_of
from .json_text import exact_json

Cells = dict[tuple[str, ...], Any]


class Table(NamedTuple):
    title: str
    header: list[str]  # empty if it has none
    rows: list[list[str]]  # the first cell of each is its label


class RuleTotal(NamedTuple):
    name: str
    line: int | None
    priority: int
    members: list[Entry]

    @property
    def cost(self) -> Any:
        return exact_sum(member.weight for member in self.members)


def exact_sum(numbers: Iterable[Any]) -> Any:
    from decimal import MAX_PREC, localcontext

    with localcontext(prec=MAX_PREC):
        return sum(numbers)


def text_of(value: Any) -> str:
    return value if isinstance(value, str) else exact_json(value, escaped=False)


def printable(text: str) -> str:
    """Users' text must not reach a terminal as control codes."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def headline(result: Findings) -> str:
    cost, bound = text_of(result.cost), text_of(result.lower_bound)
    stop = f" ({result.stats['stopped_by']})" if "stopped_by" in result.stats else ""
    return {
        "optimal": f"optimal, cost {cost}",
        "feasible": f"feasible, cost {cost}; not proved optimal{stop}, the bound is {bound}",
        "infeasible": "infeasible: there is no solution",
        "unknown": f"unknown: no solution was found{stop}",
    }[result.status]


def arrays_of(result: Findings, values: Mapping[Any, Any]) -> tuple[dict[str, Any], dict[str, Cells]]:
    """The single variables, and the cells of each array by their index labels."""
    declared = getattr(origin_of(result).problem, "arrays", None)
    arrays: dict[str, Cells] = {}
    if declared is not None:
        arrays = {
            name: {key: values[cell] for key, cell in cells.items() if cell in values}
            for name, cells in declared.items()
        }
        inside = {cell for cells in declared.values() for cell in cells.values()}
        return {name: value for name, value in values.items() if name not in inside}, arrays
    singles = {}
    for name, value in values.items():
        if match := re.fullmatch(r"(\w+)\[(.*)\]", str(name)):
            arrays.setdefault(match[1], {})[tuple(match[2].split(","))] = value
        else:
            singles[str(name)] = value
    return singles, arrays


def value_tables(result: Findings, values: Mapping[Any, Any] | None = None) -> list[Table]:
    singles, arrays = arrays_of(result, result.values if values is None else values)
    tables = [Table("", [], [[name, text_of(value)] for name, value in singles.items()])] if singles else []
    tables += [_grid(name, cells) for name, cells in arrays.items() if cells]
    if result.shown and values is None:
        tables.append(Table("", [], [[name, text_of(value)] for name, value in result.shown.items()]))
    return tables


def _grid(name: str, cells: Cells) -> Table:
    """The last index runs across, unless the array has only one or is too sparse for that."""
    across = list(dict.fromkeys(key[-1] for key in cells))
    down = list(dict.fromkeys(key[:-1] for key in cells))
    if not down[0] or len(down) * len(across) > 4 * len(cells):
        return Table(name, [], [[",".join(key), text_of(value)] for key, value in cells.items()])

    def cell(key: tuple[str, ...]) -> str:
        value = cells.get(key, "")
        return ("x" if value else ".") if isinstance(value, bool) else text_of(value)

    return Table(
        name, ["", *across], [[",".join(row), *(cell((*row, last)) for last in across)] for row in down]
    )


def rule_totals(result: Findings) -> list[RuleTotal]:
    """The highest priority first, and within it the dearest."""
    totals: dict[tuple[str, int | None, int], list[Entry]] = {}
    for violation in result.violated:
        name = re.split(r"[\[#]", violation.name)[0]
        totals.setdefault((name, violation.line, violation.get("priority", 0)), []).append(violation)
    found = [RuleTotal(*key, members) for key, members in totals.items()]
    return sorted(found, key=lambda total: (-total.priority, -total.cost))


def cost_table(result: Findings, members_shown: int) -> Table:
    totals = rule_totals(result)
    has_levels, has_lines = isinstance(result.cost, list), any(total.line for total in totals)
    rows = []
    for total in totals:
        indices = [
            member.name.removeprefix(total.name) for member in total.members if member.name != total.name
        ]
        which = " ".join(indices[:members_shown]) + (" ..." if len(indices) > members_shown else "")
        count, line = str(len(total.members)), str(total.line or "")
        rows.append([total.name, count, text_of(total.cost), str(total.priority), line, which])
    is_shown = {
        "rule": True,
        "count": True,
        "cost": True,
        "priority": has_levels,
        "line": has_lines,
        "": True,
    }
    header, *body = (list(compress(row, is_shown.values())) for row in (is_shown, *rows))
    return Table("broken rules and costs", header, body)


def source_line(problem: object, line: int | None) -> str:
    """With the lines that continue it."""
    text = getattr(problem, "text", None)
    if not text or not line:
        return ""
    first, *others = text.split("\n")[line - 1 : line + 4]
    parts = [first.strip()]
    for other in others:
        if not other.strip() or re.match(r"\s*(#|(param|var|let|hard|soft|minimize|maximize|show)\b)", other):
            break
        parts.append(other.strip())
    return " ".join(parts)


def rule_table(title: str, rules: Iterable[Entry], problem: object) -> Table:
    """A line's text stands once, beside the first rule from it."""
    rows, previous = [], None
    for rule in rules:
        rows.append(
            [
                rule.name,
                f"line {rule.line}" if rule.line else "",
                source_line(problem, rule.line) * (rule.line != previous),
            ]
        )
        previous = rule.line
    return Table(title, [], rows)


def conflict_tables(result: Findings) -> list[Table]:
    titles = {
        "these hard rules cannot all hold, though without any one of them the rest can": result.conflict,
        "the fewest rules to drop": result.drop,
    }
    return [rule_table(title, rules, origin_of(result).problem) for title, rules in titles.items() if rules]
