"""The table in a CSV file or a sheet: its title, its header and its columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any
from unicodedata import normalize

from ...core.runtime.collector import no_collection
from ...core.runtime.deadline import watched
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .cells import Cells, text_in
from .odd_rows import odd_rows
from .places import Column
from .quantities import Quantity
from .recognition import recognised, settle_column
from .records import Record

PADDING = " \t\u00a0\u202f\u200b\ufeff"
_ONLY_NUMBERS = re.compile(r"[-+\d.,; \t]*")
_TITLE_LINES = 5
_MOST_REPORTED = 10  # warnings for a file; more would bury the answer
_ADVICE = "every column needs a name, and a cell that holds the delimiter needs quotes"


class Line:
    """Its cells are text without padding, or a workbook's numbers. The last is not empty."""

    __slots__ = ("cells", "number")

    def __init__(self, number: int, cells: Sequence[Any]) -> None:
        self.number, self.cells = number, cells


def columns_of(
    lines: list[Line],
    mark: str | None,
    switches: Switches,
    warn: Callable[[int, str], None],
    is_sheet: bool = False,
) -> list[Column]:
    """`mark` is the decimal mark, where the cells leave that open. In a sheet, no delimiter can have split a cell."""
    header, *rows = without_title(lines) or [Line(1, [])]
    header = Line(header.number, list(map(text_in, header.cells)))
    if not (names := _column_names(header, rows)):
        raise Error("there is no header row: it is empty", None, 1)
    by_column = list(zip_longest(*(row.cells for row in rows), fillvalue=""))
    by_column += [("",) * len(rows)] * (len(header.cells) - len(by_column))
    written = [Cells(by_column[at]) for at in names]
    sure = {cells.marks[0] for cells in written if len(cells.marks) == 1}
    shown = next(iter(sure)) if len(sure) == 1 else None
    numbers = [header.number, *(row.number for row in rows)]
    values = [cells.typed(shown, mark, numbers[1:], switches) for cells in written]
    for position, warning in odd_rows({name: by_column[at] for at, name in names.items()}, values):
        warn(rows[position].number, warning)
    for number, warning in _left_out([] if is_sheet else lines, header, by_column, names, values):
        warn(number, warning)
    keys = [recognised(normalize("NFC", name)) for name in names.values()]
    settle_column(keys, switches.dates)
    if len(set(keys)) < len(keys):
        raise Error("two columns have the same date, time or amount", None, header.number)
    return [Column(key, at, numbers, cells) for key, at, cells in zip(keys, names, values)]


def records_of(columns: list[Column]) -> tuple[Record, ...]:
    labels, columns = (None, columns) if columns[0].name else (columns[0].cells, columns[1:])
    names, made = [column.name for column in columns], []
    with no_collection():
        for values in watched(zip(*(column.cells for column in columns))):
            made.append(record := Record(zip(names, values)))
            record.is_row = True
    for record, label in zip(made, labels or ()):
        record.label = label
    return tuple(made)


def is_header(header: Line, rows: list[Line]) -> bool:
    """Numbers and dates can head a grid, whose corner is empty."""
    return _is_grid(header, rows) or not all(map(_ONLY_NUMBERS.fullmatch, header.cells))


def _is_grid(header: Line, rows: list[Line]) -> bool:
    corner = _corner(header)
    if corner < 0 or not rows:
        return False
    firsts = [text_in(row.cells[corner]) for row in rows if corner < len(row.cells)]
    return not all(map(_ONLY_NUMBERS.fullmatch, firsts)) or isinstance(
        recognised(header.cells[corner + 1]), Quantity
    )


def _corner(header: Line) -> int:
    return next((at for at, name in enumerate(header.cells) if name), 0) - 1


def without_title(lines: list[Line]) -> list[Line]:
    """A title is narrower than most of the table. Over one column, a gap below it tells it apart."""
    if not lines:
        return lines
    widths = Counter(len(line.cells) for line in lines)
    is_one_column = widths[1] > 3 * (len(lines) - widths[1])
    usual = max(widths, key=lambda width: (widths[width] if width > 1 or is_one_column else 0, width))
    if usual == 1:
        gaps = [at for at in range(1, min(len(lines) - 1, 4)) if lines[at].number > lines[at - 1].number + 1]
        return lines[gaps[0] :] if gaps and not text_in(lines[0].cells[0]).isidentifier() else lines
    first = next(at for at, line in enumerate(lines) if len(line.cells) >= usual)
    if usual > 2 and not any(lines[first].cells[:-1]):  # a title that stands over the last column
        first = next(
            (
                at
                for at, line in enumerate(lines[:_TITLE_LINES])
                if at > first and len(line.cells) >= usual and any(line.cells[:-1])
            ),
            first,
        )
    return lines[first:]


def _column_names(header: Line, rows: list[Line]) -> dict[int, str]:
    names = {at: name for at, name in enumerate(header.cells) if name}
    is_grid = _is_grid(header, rows)
    names = {_corner(header): ""} | names if is_grid else names
    if repeated := [name for name, count in Counter(names.values()).items() if count > 1]:
        raise Error(f"the column '{repeated[0]}' is repeated", None, header.number)
    if names and not is_grid and all(map(_ONLY_NUMBERS.fullmatch, names.values())):
        raise Error("the first row must name the columns, but holds numbers", None, header.number)
    for row in rows:
        if len(row.cells) > len(header.cells):
            message = f"this row has {len(row.cells)} cells but the header {len(header.cells)}"
            raise Error(f"{message}; {_ADVICE}", None, row.number)
    return names


def _left_out(
    lines: list[Line],
    header: Line,
    written: list[tuple[Any, ...]],
    names: dict[int, str],
    columns: list[list[Any]],
) -> Iterator[tuple[int, str]]:
    """What was skipped, but may have been meant as data: its line, and what to say of it."""
    above = [line for line in lines[: -len(written[0]) - 1] if line.number == header.number - 1]
    if above and not any(
        not _ONLY_NUMBERS.fullmatch(name) and not any(type(cell) is str for cell in column)
        for name, column in zip(names.values(), columns)
    ):
        yield above[0].number, f"this is skipped as a title; if it is the header, {_ADVICE}"
    for at in [at for at, name in enumerate(header.cells) if at not in names][:_MOST_REPORTED]:
        cells = list(map(text_in, written[at]))
        is_row_number = at == 0 and any(
            cells == [str(n + first) for n in range(len(cells))] for first in (0, 1)
        )
        if any(cells) and not is_row_number:
            yield header.number, f"column {at + 1} has no name, so it is not read"
