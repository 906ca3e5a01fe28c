"""Tables and solutions as HTML. Every piece of a user's text passes through `escape`."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import Any

from . import rules, tables
from .colours import BROKEN, INK, colours_of
from .findings import Findings
from .pictures import solution_pictures
from .tables import Grid, Table
from .views import colours_in, in_a_cell, kind_of, lines_of, views_of

_MANY_COLUMNS = 16  # from which a grid is set tightly
_LONG_LABEL = 2  # characters beyond its cells', from which a column's label stands upright in such a grid
_LIST_ROWS = 20  # a longer list runs on in further columns


def html_table(table: Table, most_rows: int | None = None) -> str:
    def line(cells: list[str], tag: str) -> str:
        first, *others = map(escape, cells)
        is_member = first.startswith("  ")
        start = (
            '<tr class="member"><th style="padding-left:1.8em;font-weight:400">' if is_member else "<tr><th>"
        )
        return f"{start}{first}</th>{''.join(f'<{tag}>{cell}</{tag}>' for cell in others)}</tr>"

    head = line(table.header, "th") if table.header else ""
    return _table(table.title, head, [line(row, "td") for row in table.rows], most_rows)


def html_views(result: Findings, most_rows: int | None = None) -> str:
    parts = []
    for view in views_of(result):
        colours = colours_in(view)
        for sheet, table in zip(view.sheets, view.as_text()):
            if not view.name:
                parts.append(html_table(table, most_rows))
                continue
            head = "".join(f"<th>{escape(text)}</th>" for text in table.header)
            rows = [
                "".join(_view_cell(x, not at and sheet.has_labels, colours) for at, x in enumerate(row))
                for row in sheet.rows
            ]
            kind = "view" + " page" * (sheet.is_grid or len(view.sheets) > 1) + " grid" * sheet.is_grid
            kind += " tight" * (len(table.header) > _MANY_COLUMNS) + " roomy" * sheet.is_roomy
            parts.append(
                _table(
                    table.title, head and f"<tr>{head}</tr>", [f"<tr>{x}</tr>" for x in rows], most_rows, kind
                )
            )
    return "".join(parts)


def _view_cell(value: Any, is_label: bool, colours: dict[str, str]) -> str:
    if is_label:
        return f"<th>{escape(in_a_cell(value))}</th>"
    colour = colours.get(kind_of(value))
    style = f' style="background:{colour};color:{INK}"' if colour else ""
    return f"<td{style}>{'<br>'.join(map(escape, lines_of(value))) if colours else escape(in_a_cell(value))}</td>"


def html_solution(
    result: Findings,
    values: Mapping[Any, Any] | None = None,
    most_rows: int | None = None,
    has_pictures: bool = True,
) -> str:
    """Of the result's own solution, with its pictures and its marks; or of another. What is drawn is folded."""
    pictures, drawn = solution_pictures(result) if values is None and has_pictures else ("", set())
    marks = rules.marks_of(result) if values is None else {}
    singles, grids = tables.grids_of(result, own := result.values if values is None else values)
    parts = [pictures, html_table(tables.listing(singles), most_rows) if singles else ""]
    for grid in grids:
        table = _html_grid(grid, own, marks, most_rows)
        is_drawn = 2 * sum(name in drawn for _, row in grid.rows for name in row) > len(grid.rows) * len(
            grid.rows[0][1]
        )
        parts.append(
            f"<details><summary>{escape(grid.name)}, as a table</summary>{table}</details>"
            if is_drawn
            else table
        )
    return "".join(parts)


def _html_grid(
    grid: Grid, values: Mapping[Any, Any], marks: dict[str, list[str]], most_rows: int | None
) -> str:
    filled = [values[name] for _, names in grid.rows for name in names if name is not None]
    colours, is_tight = colours_of(filled), len(grid.across) > _MANY_COLUMNS
    padding = "padding:0.15em 0.4em;" if is_tight else ""

    def cell(name: str | None) -> str:
        if name is None:
            return "<td></td>"
        style, note, colour = f"text-align:center;{padding}", "", None
        if type(values[name]) is list:
            style = "text-align:left;white-space:normal;"
        elif colour := colours.get(values[name]):
            style += f"background:{colour};color:{INK};"
        if name in marks:
            style += f"outline:2px solid {BROKEN};outline-offset:-2px;font-weight:700;"
            note = f' class="broken" title="{escape(chr(10).join(marks[name]))}"'
        elif grid.across and colours and not colour:
            style += "color:#8a8a8a;"
        return f'<td{note} style="{style}">{escape(tables.cell_text(values[name], grid))}</td>'

    widest = max(len(tables.cell_text(value, grid)) for value in filled)
    is_upright = len(grid.across) > _MANY_COLUMNS // 2 and max(map(len, grid.across)) > widest + _LONG_LABEL
    turn = ' style="writing-mode:vertical-rl;transform:rotate(180deg)"' if is_upright else ""
    labels = "".join(
        f'<th style="text-align:center;{padding}"><span{turn}>{escape(x)}</span></th>' for x in grid.across
    )
    rows = [f"<tr><th>{escape(label)}</th>{''.join(map(cell, names))}</tr>" for label, names in grid.rows]
    if grid.across or most_rows or len(rows) <= _LIST_ROWS or type(filled[0]) is list:
        head = f"<tr><th></th>{labels}</tr>" if labels else ""
        return _table(grid.name, head, rows, most_rows, "grid tight" if is_tight else "grid")
    blocks = (
        _table("", "", rows[at : at + _LIST_ROWS], None, "grid") for at in range(0, len(rows), _LIST_ROWS)
    )
    return f'<p class="caption">{escape(grid.name)}</p><div class="blocks">{"".join(blocks)}</div>'


def _table(title: str, head: str, rows: list[str], most_rows: int | None, kind: str = "") -> str:
    shown = rows[:most_rows]
    caption = f"<caption>{escape(title)}</caption>" if title else ""
    rest = f"<p>... and {len(rows) - len(shown)} more rows</p>" if len(shown) < len(rows) else ""
    body = (f"<thead>{head}</thead>" if head else "") + f"<tbody>{''.join(shown)}</tbody>"
    return f'<div class="table {kind}"><table>{caption}{body}</table>{rest}</div>'
