"""Answers in a terminal or a pipe."""

from __future__ import annotations

import sys

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from . import rules, tables
from .findings import Entry, Findings
from .tables import Table, printable, text_of

_MOST_ROWS = 60  # about a screen
_MOST_MEMBERS = 5  # of one rule
_WIDEST_CELL = 72  # one cell must leave room for another
_WIDTH_IN_A_PIPE = 240  # a file or a pager takes long lines
_COLOURS = {
    "optimal": "bold green",
    "feasible": "bold yellow",
    "infeasible": "bold red",
    "unknown": "bold yellow",
}
_VERDICTS = {
    "kept": "{rule} costs nothing in the optimum, whose cost is {cost}",
    "tie": "{rule} need not break: another optimum keeps it, at the same cost of {cost}",
    "dearer": "{rule} is broken in every optimum, whose cost is {cost}",
    "impossible": "{rule} is broken in every solution",
    "infeasible": "there is no solution at all",
    "unknown": "the run was stopped before it could tell why {rule} is broken",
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

    def table(self, table: Table) -> None:
        self.line()
        if table.title:
            self.line(table.title, "bold")
        header = [table.header] if table.header else []
        rows = [[printable(cell) for cell in row] for row in header + table.rows[:_MOST_ROWS]]
        widths = [min(_WIDEST_CELL, max(map(cell_len, column))) for column in zip(*rows)]
        shown = len(widths)
        if shown == 2:  # A lone value, such as a sequence, gets the rest of the line.
            room = max(_WIDEST_CELL, self.console.width - widths[0] - 5)
            widths[1] = min(room, max(cell_len(row[1]) for row in rows))
        if table.header and not table.header[-1]:  # words about each row, which get the rest of the line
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
        if len(table.rows) > _MOST_ROWS:
            self.line(f"  ... and {len(table.rows) - _MOST_ROWS} more rows", "dim")
        self.was_cut |= len(widths) == 2 and any(cell_len(row[1]) > widths[1] for row in rows)
        self.was_cut |= shown < len(widths) or len(table.rows) > _MOST_ROWS

    def show(self) -> None:
        if self.was_cut:
            self.line()
            self.line("Some of this is cut: --json, -o FILE.xlsx and --report FILE.html have it all.", "dim")
        with self.console.capture() as capture:
            self.console.print(self.text, end="")
        sys.stdout.write(capture.get())


def _fitted(cell: str, width: int) -> str:
    return set_cell_size(cell, width) if cell_len(cell) <= width else set_cell_size(cell, width - 3) + "..."


def print_result(result: Findings) -> None:
    screen = _outcome(result, tables.value_tables(result))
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


def print_explanation(answer: Entry, model: object) -> None:
    screen, keeping = _Screen(), answer.keeping
    screen.line(_VERDICTS[answer.verdict].format(rule=answer.rule, cost=text_of(answer.cost)), "bold")
    if answer.because:
        screen.table(tables.rule_table(_BECAUSE[answer.verdict], answer.because, model))
    if keeping:
        effects = [
            [e.name, f"{'+' * (e.weight > 0)}{text_of(e.weight)}", f"line {e.line}"]
            for e in keeping.breaks + keeping.mends
        ]
        changes = [[name, text_of(old), "->", text_of(new)] for name, (old, new) in keeping.changes.items()]
        screen.table(
            Table(
                f"keeping it costs {text_of(keeping.cost)}, which is {text_of(keeping.extra)} more",
                [],
                effects,
            )
        )
        screen.table(Table("with these changes", [], changes))
    screen.show()


def _outcome(result: Findings, values: list[Table]) -> _Screen:
    screen = _Screen()
    screen.line(tables.headline(result), _COLOURS[result.status])
    listed = rules.rule_tables(result, _MOST_MEMBERS)
    screen.was_cut |= any(row[0].startswith("  and ") for table in listed for row in table.rows)
    for table in values + rules.change_tables(result) + listed + tables.conflict_tables(result):
        screen.table(table)
    return screen
