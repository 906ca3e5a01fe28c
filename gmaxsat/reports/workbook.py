"""`-o FILE.xlsx`: a sheet for each array, and then the rest. Users' text is always written as text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from ..core.runtime.errors import Error
from ..modelers.formats.answer_workbook import CONFLICT_HEADER, LIST_HEADER, RULES_HEADER, SINGLES_HEADER
from . import rules, tables
from .colours import BROKEN, colours_of, nth_colour
from .findings import Entry, Findings, origin_of
from .tables import Grid, text_of
from .views import View, colours_in, in_a_cell, kind_of, lines_of, views_of

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT, _LONGEST_NAME = 1_048_576, 16_384, 32_767, 31  # Excel's limits
_EXACT_DIGITS = 15  # a number with more is written as text
_NARROWEST, _WIDEST = 4, 70  # characters
_PAGE_WIDTH = 100  # characters, across a page that lies on its side
_LINE_HEIGHT, _TITLE_HEIGHT = 15, 30  # points
_MOST_NOTES = 2000  # on a sheet; spreadsheets slow down with more, and the cells are still marked
_HEADER = {"bold": True, "bg_color": "#eeeeee", "bottom": 1, "bottom_color": "#999999"}
_MARKED = {"bold": True, "font_color": BROKEN, "border": 2, "border_color": BROKEN}


def as_workbook(result: Findings, path: str) -> bytes:
    stream = BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        writer = _Writer(book, path, rules.marks_of(result))
        singles, grids = tables.grids_of(result, result.values, widest=_MOST_COLUMNS - 1)
        views = views_of(result)
        for view in (view for view in views if view.name):
            is_taken = any(
                view.name.casefold() == name.casefold() for name in (*singles, *(x.name for x in grids))
            )
            writer.view(view, " (shown)" * is_taken)
        for grid in grids:
            is_of_sequences = type(result.values.get(grid.rows[0][1][0])) is list
            (writer.sequences if is_of_sequences else writer.grid)(grid, result.values)
        for name in [name for name, value in singles.items() if type(value) is list]:
            writer.sequences(Grid(name, [], [(name, [name])]), {name: singles.pop(name)})
        if singles:
            writer.listing("values", SINGLES_HEADER, singles.items(), list(singles))
        for view in (view for view in views if not view.name):
            writer.listing("shown", ("show", "value"), ([name, _flat(x)] for name, x in view.sheets[0].rows))
        if result.changes is not None:
            writer.listing(
                "changes", ("changed", "from", "to"), (dict.values(change) for change in result.changes)
            )
        _write_rules(writer, result)
        if result.solutions:
            writer.listing(
                "solutions", ("solution", "cost"), enumerate((x.cost for x in result.solutions), 1)
            )
        facts = [("cost", result.cost), ("bound", result.lower_bound), ("seconds", result.stats["seconds"])]
        facts += [("shortage", result.shortage and result.shortage.text)]
        facts += [("stopped by", result.stats.get("stopped_by")), *(("warning", x) for x in result.warnings)]
        writer.listing("status", ("status", result.status), [fact for fact in facts if fact[1] is not None])
    return stream.getvalue()


def _write_rules(writer: _Writer, result: Findings) -> None:
    problem = origin_of(result).problem
    for title, listed in zip(("broken rules", "costs"), rules.broken_and_costs(result)):
        if listed or (title == "broken rules" and result.cost is not None):
            rows: list[tuple[Any, ...]] = [
                (rule.name, rule.weight, rules.fields_of(rule), rules.causes_of(rule), _line(rule))
                for rule in sorted(listed, key=lambda rule: (-rule.get("priority", 0), -rule.weight))
            ]
            writer.listing(title, (*RULES_HEADER, "for", "because", "line"), rows)
    if result.conflict:
        rows = [
            (x.name, _line(x), tables.source_line(problem, x), rules.fields_of(x)) for x in result.conflict
        ]
        writer.listing("conflict", (*CONFLICT_HEADER, "text", "for"), rows)
    if result.nearest:  # It has no values here, or it could be read as a plan.
        rows = [(x.name, _line(x), rules.fields_of(x), rules.causes_of(x)) for x in result.nearest.broken]
        writer.listing("the nearest plan breaks", (*CONFLICT_HEADER, "for", "because"), rows)


def _line(rule: Entry) -> Any:
    return rules.line_of(rule) if "file" in rule else rule.line


def _flat(value: Any) -> Any:
    return in_a_cell(value) if isinstance(value, list | dict) else value


def _cut(text: str, units: int) -> str:
    """Excel counts in units of UTF-16, of which a character such as 𝑥 takes two."""
    return text.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")


def _abridged(note: str) -> str:
    return note if _cut(note, _LONGEST_TEXT) == note else _cut(note, _LONGEST_TEXT - 1) + "…"


class _Writer:
    def __init__(self, book: Any, path: str, marks: dict[str, list[str]]) -> None:
        self._book, self._path, self._marks = book, path, marks
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._widths: dict[int, int] = {}  # by column, of the sheet in hand
        self._taken = {"history"}  # Excel keeps that name for itself

    def grid(self, grid: Grid, values: dict[Any, Any]) -> None:
        self._begin(grid.name, [grid.name, *(grid.across or [LIST_HEADER])], centred=True)
        colours = colours_of(values[name] for _, names in grid.rows for name in names if name is not None)
        for row, (label, names) in enumerate(grid.rows, 1):
            self._put(row, 0, label, {"bold": True, "num_format": "@"})
            for column, name in enumerate(names, 1):
                if name is None:
                    continue
                style: dict[str, Any] = {"align": "center", "border": 1, "border_color": "#dddddd"}
                if colour := colours.get(values[name]):
                    style["bg_color"] = colour
                self._put_variable(row, column, name, values[name], style)
        self._end()

    def view(self, view: View, suffix: str) -> None:
        """Each table has a title above it, and a page of its own. No title may read as an array's name."""
        self._begin(view.name + suffix, [], centred=False, freezes=False)
        colours, row, breaks = colours_in(view), 0, []
        for sheet in view.sheets:
            breaks.append(row)
            self._put(row, 0, sheet.title + suffix, {"bold": True, "font_size": 16}, widens=False)
            self._sheet.set_row(row, _TITLE_HEIGHT)
            align = {"align": "center" if sheet.is_grid else "left", "valign": "vcenter"}
            for column, text in enumerate(sheet.header):
                self._put(row + 1, column, text, _HEADER | align)
            row += 1 + bool(sheet.header)
            depth = (
                max((len(lines_of(x)) for cells in sheet.rows for x in cells), default=1) if colours else 1
            )
            for cells in sheet.rows:
                for column, value in enumerate(cells):
                    style = align | {"border": 1, "border_color": "#bbbbbb", "text_wrap": True}
                    if sheet.has_labels and not column:
                        style |= {"bold": True}
                    elif colour := colours.get(kind_of(value)):
                        style |= {"bg_color": colour}
                    is_plain = isinstance(value, int | Decimal) and not isinstance(value, bool)
                    text = "\n".join(lines_of(value)) if colours else in_a_cell(value)
                    self._put(row, column, value if is_plain else text, style)
                if colours:
                    self._sheet.set_row(row, _LINE_HEIGHT * max(depth + 0.5, 3.5 * sheet.is_roomy))
                row += 1
            row += 1
        self._sheet.set_h_pagebreaks(breaks[1:])
        if view.sheets[0].is_grid:
            width = max(
                *(own for column, own in self._widths.items() if column), _PAGE_WIDTH // len(self._widths), 0
            )
            self._widths = {column: width if column else own for column, own in self._widths.items()}
        self._end()

    def sequences(self, grid: Grid, values: dict[Any, Any]) -> None:
        """Each is a row of its stops."""
        longest = max(len(values[name]) for _, (name,) in grid.rows)
        self._begin(grid.name, [grid.name, *map(str, range(1, longest + 2))], centred=True)
        for row, (label, (name,)) in enumerate(grid.rows, 1):
            self._put_variable(row, 0, name, label, {"bold": True, "num_format": "@"})
            for column, stop in enumerate(values[name], 1):
                self._put(row, column, stop, {"align": "center", "bg_color": nth_colour(row - 1)})
        self._end()

    def listing(
        self, title: str, header: Sequence[str], rows: Iterable[Iterable[Any]], names: Sequence[str] = ()
    ) -> None:
        """`names` are the variables whose values the second column has."""
        self._begin(title, header, centred=False)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells):
                if names and column == 1:
                    self._put_variable(row, column, names[row - 1], cell, {"align": "left"})
                elif cell is not None:
                    self._put(row, column, cell, {"align": "left"})
        self._end()

    def _begin(self, title: str, header: Sequence[str], centred: bool, freezes: bool = True) -> None:
        tidy = re.sub(r"[][:*?/\\'\0-\x1f]", "_", title)
        name, number = _cut(tidy, _LONGEST_NAME), 1
        while name.casefold() in self._taken:
            name = f"{_cut(tidy, _LONGEST_NAME - 6)} {(number := number + 1)}"
        self._taken.add(name.casefold())
        self._sheet, self._widths, self._notes = self._book.add_worksheet(name), {}, 0
        if freezes:
            self._sheet.freeze_panes(1, 1)
        self._sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        for column, text in enumerate(header):
            self._put(0, column, text, _HEADER | {"align": "center" if centred and column else "left"})

    def _end(self) -> None:
        for column, width in self._widths.items():
            self._sheet.set_column(column, column, min(_WIDEST, max(_NARROWEST, 1.1 * width + 1.5)))

    def _put_variable(self, row: int, column: int, name: str, value: Any, style: dict[str, Any]) -> None:
        notes = self._marks.get(name)
        self._put(row, column, value, style | _MARKED if notes else style)
        if notes and (count := self._notes + 1) <= _MOST_NOTES:
            self._sheet.write_comment(row, column, _abridged("\n".join(notes)), {"x_scale": 2.5})
            self._notes = count

    def _put(self, row: int, column: int, value: Any, style: dict[str, Any], widens: bool = True) -> None:
        text = text_of(value).encode(errors="replace").decode()
        if row >= _MOST_ROWS or _cut(text, _LONGEST_TEXT) != text:
            raise Error("this answer is too large for a workbook: save it as .json or .csv", self._path)
        if isinstance(value, bool):  # Without this, LibreOffice shows some of them as 0 and 1.
            style = style | {"num_format": '"TRUE";"TRUE";"FALSE"'}
        if (key := tuple(style.items())) not in self._formats:
            self._formats[key] = self._book.add_format(style)
        width = max(map(len, text.split("\n"))) + isinstance(value, bool)
        self._widths[column] = max(self._widths.get(column, 0), width * widens)
        if isinstance(value, bool):
            self._sheet.write_boolean(row, column, value, self._formats[key])
        elif isinstance(value, int | float | Decimal) and len(text.strip("-")) <= _EXACT_DIGITS:
            self._sheet.write_number(row, column, float(value), self._formats[key])
        else:
            self._sheet.write_string(row, column, text, self._formats[key])
