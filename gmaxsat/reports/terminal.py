"""Answers in a terminal or a pipe."""

from __future__ import annotations

import sys
from typing import Any

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from . import rules, tables
from .findings import Entry, Findings, place_of
from .infeasibility import conflict_tables, rule_table
from .tables import Table, printable, text_of
from .views import in_a_cell, views_of

_MOST_ROWS = 60  # about a screen
_MOST_MEMBERS = 5  # of one rule
_MOST_CONFLICTING = 12  # The same holds in a conflict, where each of them matters.
_WIDEST_CELL = 72  # one cell must leave room for another
_WIDTH_IN_A_PIPE = 240  # a file or a pager takes long lines
_COLOURS = {
    "optimal": "bold green",
    "feasible": "bold yellow",
    "infeasible": "bold red",
    "unknown": "bold yellow",
}
_VERDICTS = {
    "kept": "{rule} adds nothing to the cost of the optimum, which is {cost}",
    "tie": "{rule} need not break: another optimum keeps it, at the same cost of {cost}",
    "dearer": "{rule} is broken in every optimum, whose cost is {cost}",
    "impossible": "{rule} is broken in every solution",
    "infeasible": "there is no solution at all",
    "unknown": "the run was stopped before it could tell why {rule} is broken",
}
_FROM_PLAN = {
    "kept": "{rule} adds nothing to the cost of this plan, which is {cost}",
    "tie": "{rule} can be kept at this plan's cost of {cost}",
    "dearer": "{rule} can be kept, at more than this plan's cost of {cost}",
    "cheaper": "{rule} can be kept, at less than this plan's cost of {cost}",
    "unknown": "no way to keep {rule} was found in the time",
}
_BECAUSE = {
    "dearer": "it cannot hold while these hold, or cost no more than they do",
    "impossible": "it cannot hold along with these hard rules",
    "infeasible": "these hard rules cannot all hold",
}


class _Screen:
    """Text is never read as markup. Long tables are cut, and the end says where to find the rest."""

    def __init__(self) -> None:
        self.console = Console(
            highlight=False, soft_wrap=True, width=None if sys.stdout.isatty() else _WIDTH_IN_A_PIPE
        )
        self.text = Text()
        self.was_cut = False

    def line(self, text: str = "", style: str = "") -> None:
        self.text.append(printable(text), style).append("\n")

    def table(self, table: Table, most_rows: int = _MOST_ROWS) -> None:
        self.line()
        if table.title:
            self.line(table.title, "bold")
        header = [table.header] if table.header else []
        rows = [[printable(cell) for cell in row] for row in header + table.rows[:most_rows]]
        widths = [min(_WIDEST_CELL, max(map(cell_len, column))) for column in zip(*rows)]
        shown = len(widths)
        if shown == 2:  # A lone value, such as a sequence, gets the rest of the line.
            room = max(_WIDEST_CELL, self.console.width - widths[0] - 5)
            widths[1] = min(room, max(cell_len(row[1]) for row in rows))
        if widths and (
            table.has_words or (table.header and not table.header[-1])
        ):  # words about each row, which get the rest of the line
            widths[-1] = max(12, self.console.width - sum(widths[:-1]) - 2 * shown - 1)
        while (
            shown > 2
            and sum(widths[: shown - 1]) + 2 * shown + min(widths[shown - 1], 12) > self.console.width - 4
        ):
            shown -= 1
        for number, row in enumerate(rows):
            cells = [_fitted(cell, width) for cell, width in zip(row[:shown], widths)]
            if shown < len(widths):
                cells.append("...")
            line = ("  " + "  ".join(cells)).rstrip()
            self.line(line, "dim" if table.header and not number else "")
        if len(table.rows) > most_rows:
            self.line(f"  ... and {len(table.rows) - most_rows} more rows", "dim")
        self.was_cut |= len(widths) == 2 and any(cell_len(row[1]) > widths[1] for row in rows)
        self.was_cut |= shown < len(widths) or len(table.rows) > most_rows

    def show(self, advice: str = "--json, -o FILE.xlsx and --report FILE.html have it all.") -> None:
        if self.was_cut:
            self.line()
            self.line(f"Some of this is cut: {advice}", "dim")
        with self.console.capture() as capture:
            self.console.print(self.text, end="")
        sys.stdout.write(capture.get())


def _fitted(cell: str, width: int) -> str:
    return set_cell_size(cell, width) if cell_len(cell) <= width else set_cell_size(cell, width - 3) + "..."


def print_result(result: Findings) -> None:
    views = [table for view in views_of(result) for table in view.as_text()]
    screen = _outcome(result, views + tables.value_tables(result))
    for number, solution in enumerate((result.solutions or [])[1:], 2):
        screen.line()
        screen.line(f"solution {number}, cost {text_of(solution.cost)}", "bold")
        for table in tables.value_tables(result, solution["values"]):
            screen.table(table)
    screen.show()


def print_outcome(result: Findings) -> None:
    screen = _outcome(result, [])
    if result.violated:
        screen.line()
        screen.line(f"To see why one is broken, add its name, as in: '{result.violated[0].name}'", "dim")
    screen.show()


def print_explanation(answer: Entry, model: object, is_from_plan: bool = False) -> None:
    screen, keeping, verdicts = (
        _Screen(),
        answer.keeping,
        _VERDICTS | _FROM_PLAN if is_from_plan else _VERDICTS,
    )
    screen.line(verdicts[answer.verdict].format(rule=answer.rule, cost=text_of(answer.cost)), "bold")
    if answer.because:
        screen.table(rule_table(_BECAUSE[answer.verdict], answer.because, model, _MOST_CONFLICTING))
    if keeping:
        effects = [
            [e.name, f"{'+' * (e.weight > 0)}{text_of(e.weight)}", place_of(e), rules.fields_of(e)]
            for e in keeping.breaks + keeping.mends
        ]
        changes = [[name, text_of(old), "->", text_of(new)] for name, (old, new) in keeping.changes.items()]
        is_less = answer.verdict == "cheaper" and not isinstance(keeping.extra, list)
        extra = f"{text_of(-keeping.extra)} less" if is_less else f"{text_of(keeping.extra)} more"
        doubt = "" if keeping.status == "optimal" else "; there may be a cheaper way"
        screen.table(Table(f"keeping it costs {text_of(keeping.cost)}, which is {extra}{doubt}", [], effects))
        screen.table(Table("with these changes", [], changes))
    screen.show()


def print_difference(difference: Entry) -> None:
    screen, cost = _Screen(), difference.cost
    screen.line(f"cost {text_of(cost['from'])} -> {text_of(cost.to)}", "bold")
    for note in difference.notes:
        screen.line(note, "yellow")
    rows = [
        [x.name, text_of(x["from"]), text_of(x.to), _signed(x.to - x["from"]), rules.line_of(x)]
        for x in difference.statements
    ]
    if rows:
        screen.table(Table("the cost of each statement", ["statement", "from", "to", "change", "line"], rows))
    for noun, changes in (("shown cell", difference.shown), ("value", difference.changes)):
        rows = [[x.name, in_a_cell(x["from"]), in_a_cell(x.to)] for x in changes]
        if rows or noun == "value":
            title = f"{len(rows) or 'no'} {noun}{'s differ' if len(rows) != 1 else ' differs'}"
            screen.table(Table(title, ["name", "from", "to"] if rows else [], rows))
    screen.show("--json has it all.")


def _signed(change: Any) -> str:
    return f"{'+' * (change > 0)}{text_of(change)}" if change else ""


def print_profile(result: Findings) -> None:
    """On standard error."""
    screen = _Screen()
    screen.line(", ".join(f"{name} {seconds:.2f} s" for name, seconds in result.stats["phases"].items()))
    rows = [
        [
            x.name,
            rules.line_of(x),
            *("" if number is None else f"{number:,}" for number in (x.bindings, x.size)),
            "" if x.seconds is None else f"{x.seconds:.3f}",
            *("" if share is None else f"{share:.0%}" for share in (x.conflicts, x.broken)),
        ]
        for x in result.stats["profile"]
    ]
    if rows:
        header = ["statement", "line", "bindings", "size", "seconds", "conflicts", "broken"]
        screen.table(Table("", header, rows), len(rows))
    print(screen.text.plain, end="", file=sys.stderr)


def _outcome(result: Findings, values: list[Table]) -> _Screen:
    screen = _Screen()
    screen.line(tables.headline(result), _COLOURS[result.status])
    listed = rules.rule_tables(result, _MOST_MEMBERS)
    listed += conflict_tables(result, _MOST_CONFLICTING)
    screen.was_cut |= any(row[0].startswith("  and ") for table in listed for row in table.rows)
    for table in values + rules.change_tables(result) + listed:
        screen.table(table)
    return screen
