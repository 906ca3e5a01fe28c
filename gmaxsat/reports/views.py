"""What a model shows, laid out as grids and tables. The terminal, the page and the workbook each draw these."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from .colours import colours_of
from .findings import Findings
from .tables import Table, text_of

_ROOMY = 8  # rows or columns
_SPARSEST_GRID = 100_000  # cells; one that is mostly empty and has more is listed


class Sheet(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[Any]]
    has_labels: bool = True  # in its first column
    is_grid: bool = False

    @property
    def is_roomy(self) -> bool:
        """It is so small a grid that it has to be set large to fill its page."""
        return self.is_grid and bool(self.header) and max(len(self.rows), len(self.header)) <= _ROOMY


class View(NamedTuple):
    name: str  # It is empty for the one that lists all single values.
    sheets: list[Sheet]

    def as_text(self) -> list[Table]:
        return [Table(x.title, x.header, [list(map(in_a_cell, row)) for row in x.rows]) for x in self.sheets]


def views_of(result: Findings) -> list[View]:
    shown = result.shown
    layouts: Mapping[str, Any] = getattr(shown, "layouts", None) or {name: {(): name} for name in shown}
    singles, views = [], []
    for name, keys in layouts.items():
        cells = {labels: shown[key] for labels, key in keys.items() if key in shown}
        if () not in cells:
            views.append(View(name, list(_of_array(name, cells)) or [Sheet(name, [], [])]))
        elif sheet := _of_value(name, cells[()]):
            views.append(View(name, [sheet]))
        else:
            singles.append([name, cells[()]])
    return [View("", [Sheet("", [], singles)])] * bool(singles) + views


def lines_of(value: Any) -> list[str]:
    """The items of a cell."""
    if isinstance(value, dict):
        return [f"{key} {_inner(item)}" for key, item in value.items()]
    return (
        []
        if value is None
        else list(map(_inner, value))
        if isinstance(value, list | tuple)
        else [text_of(value)]
    )


def in_a_cell(value: Any) -> str:
    return ", ".join(lines_of(value))


def kind_of(value: Any) -> str:
    """What a cell is coloured by."""
    return next(iter(lines_of(value)), "")


def colours_in(view: View) -> dict[str, str]:
    """The same text has the same colour in all its grids. Numbers get none."""
    cells = [
        x for sheet in view.sheets if sheet.is_grid for row in sheet.rows for x in row[sheet.has_labels :]
    ]
    firsts = [next(iter(x), None) if isinstance(x, list) else x for x in cells]
    return (
        colours_of(x for x in firsts if x is not None)
        if all(x is None or isinstance(x, str) for x in firsts)
        else {}
    )


def _inner(item: Any) -> str:
    return f"({in_a_cell(item)})" if isinstance(item, list | tuple | dict) else in_a_cell(item)


def _of_value(title: str, value: Any) -> Sheet | None:
    """None for a single value, or a list of those."""
    if isinstance(value, dict):
        return _labelled(title, value)
    if not isinstance(value, list) or not value:
        return None
    if all(isinstance(row, dict) for row in value):
        header = list(dict.fromkeys(key for row in value for key in row))
        return Sheet(title, header, [[row.get(key) for key in header] for row in value], has_labels=False)
    if all(isinstance(row, list) for row in value):
        width = max(map(len, value))
        rows = [[*row, *[None] * (width - len(row))] for row in value]
        return Sheet(title, [], rows, False, is_grid=True) if width else None
    return None


def _labelled(title: str, cells: Mapping[str, Any]) -> Sheet:
    """A row for each label, with a column for each field if all are records."""
    if cells and all(isinstance(cell, dict) for cell in cells.values()):
        header = list(dict.fromkeys(key for cell in cells.values() for key in cell))
        return Sheet(title, ["", *header], [[label, *map(cell.get, header)] for label, cell in cells.items()])
    return Sheet(title, [], [[label, cell] for label, cell in cells.items()])


def _of_array(name: str, cells: Mapping[tuple[str, ...], Any]) -> Iterator[Sheet]:
    if all(len(labels) == 1 for labels in cells):
        inner = {label: _of_value(f"{name}: {label}", cell) for (label,), cell in cells.items() if cell != []}
        if inner and all(isinstance(cell, list) for cell in cells.values()) and all(inner.values()):
            yield from (inner.get(label) or Sheet(f"{name}: {label}", [], []) for (label,) in cells)
        else:
            yield _labelled(name, {label: cell for (label,), cell in cells.items()})
        return
    down, across = (list(dict.fromkeys(labels[at] for labels in cells if len(labels) > 1)) for at in (-2, -1))
    pages = list(dict.fromkeys(labels[:-2] for labels in cells))
    size = len(pages) * len(down) * len(across)
    if len(set(map(len, cells))) > 1 or size > max(_SPARSEST_GRID, 4 * len(cells)):
        yield _labelled(name, {",".join(labels): cell for labels, cell in cells.items()})
        return
    down, across = _in_order(down), _in_order(across)
    used = {labels[:-1] for labels in cells}
    for page in pages:
        rows = [[y, *(cells.get((*page, y, x)) for x in across)] for y in down if (*page, y) in used]
        yield Sheet(f"{name}: {', '.join(page)}" if page else name, ["", *across], rows, is_grid=True)


def _in_order(labels: list[str]) -> list[str]:
    """A filter may have let a later number through first."""
    return (
        sorted(labels, key=int)
        if all(x.isascii() and x.isdigit() and len(x) < 20 for x in labels)
        else labels
    )
