"""An answer in a workbook, also after a person has edited it. reports/workbook.py writes it."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import as_value, can_take
from ..data import files
from ..data.cells import text_in
from ..data.places import in_sheet
from ..data.quantities import Quantity
from ..data.records import as_given, folded
from ..data.sheets import Line
from ..data.workbooks import Workbook
from ..model.sequences.declared import Lists
from ..problem import Values
from .answer_names import Names

SINGLES_HEADER, LIST_HEADER = ("variable", "value"), "(value)"
RULES_HEADER, CONFLICT_HEADER = ("rule", "cost"), ("hard rule", "line")
_TRUTHS = {"x": True, "yes": True, "1": True, "true": True} | dict.fromkeys(
    ("", ".", "no", "0", "false"), False
)


def read(
    path: str, domains: Mapping[str, Sequence[Any]], switches: Switches
) -> tuple[Values, dict[str, Any] | None]:
    """The values, and what it lists as each rule's cost."""
    book, names, values = Workbook(path, switches), Names(domains), {}
    rule_costs: dict[str, Any] | None = None
    for sheet in book.sheets:
        header, *rows = book.lines(sheet) or [Line(1, [""])]
        if tuple(header.cells[:2]) == RULES_HEADER and sheet not in names.arrays:
            listed = {row.cells[0]: _number(row.cells[1]) for row in rows if len(row.cells) > 1}
            rule_costs = (rule_costs or {}) | listed
        for name, cell, row, column in _cells(sheet, header, rows, names, domains):
            if name in values:
                message = f"{in_sheet(sheet, row, column)}the variable {name} is repeated"
                raise Error(message, book.name, row, column + 1)
            domain = domains.get(name, ())
            if isinstance(domain, Lists):
                values[name] = tuple(_value(stop, domain.family.items) for stop in cell if stop != "")
            elif cell != "" or domain == (False, True) or can_take(domain, ""):
                values[name] = _value(cell, domain)
    return values, rule_costs


def may_hold_plan(path: str) -> bool:
    """A workbook with no solution has a status, and at most a conflict beside it."""
    if not files.unpacked_bytes(path, Switches()).startswith(files.WORKBOOK_STARTS):
        return False
    book = Workbook(path, Switches())
    headers = [tuple(lines[0].cells[:2]) for lines in map(book.lines, book.sheets) if lines]
    return not set(headers) <= {("status", "infeasible"), ("status", "unknown"), CONFLICT_HEADER}


def _cells(
    sheet: str, header: Line, rows: list[Line], names: Names, domains: Mapping[str, Any]
) -> Iterator[tuple[str, Any, int, int]]:
    """Each variable with its cell, row and column. A sequence has all the cells of its row."""
    corner, *across = map(text_in, header.cells)
    array = next((name for name in (corner, sheet) if name in names.arrays), None)
    are_singles = (corner, *across[:1]) == SINGLES_HEADER and array != corner
    if isinstance(domains.get(names.arrays[array] if array else corner), Lists):
        for row in (row for row in rows if any(cell != "" for cell in row.cells)):
            name = names.own(f"{array}[{text_in(row.cells[0])}]") if array else corner
            yield name, row.cells[1:] if name in domains else row.cells[0] or "?", row.number, 0
        return
    for row in rows if array or are_singles else ():
        label, cells = text_in(row.cells[0]), [*row.cells[1:], *[""] * len(across)]
        if are_singles:
            yield label, cells[0], row.number, 1
        elif array and (across == [LIST_HEADER] or (len(across) == 1 and "," not in names.arrays[array])):
            yield names.own(f"{array}[{label}]"), cells[0], row.number, 1
        elif array:
            for column, (last, cell) in enumerate(zip(across, cells), 1):
                if label and last:
                    yield names.own(f"{array}[{label},{last}]"), cell, row.number, column


def _number(cell: Any) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(text_in(cell), parse_float=Decimal)
    return None


def _value(cell: Any, domain: Sequence[Any]) -> Any:
    """A cell's type may have changed, so the domain decides."""
    text = text_in(cell)
    if domain == (False, True):
        return _TRUTHS.get(text.lower(), text)
    readings: list[Any] = [text]
    with suppress(ValueError, RecursionError):
        readings.append(as_value(json.loads(text)))
    if type(cell) is float and not isinstance(domain, range):  # A spreadsheet keeps a typed 80% as 0.8.
        readings.insert(1, Fraction(text))
    if isinstance(domain, range):
        return readings[-1]
    for value in readings:
        if can_take(domain, value):
            return as_given(domain[domain.index(value)])
    alike = [
        x for x in domain if isinstance(x, str) and not isinstance(x, Quantity) and folded(x) == folded(text)
    ]
    return as_given(alike[0]) if len(alike) == 1 else readings[-1]
