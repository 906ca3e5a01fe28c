"""Where a value stood in the user's data. It is looked for only once it has caused an error."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import Any, NamedTuple

from ...core.runtime.errors import Error


class Column(NamedTuple):
    """As it was read from a CSV file or a sheet."""

    name: str
    number: int  # from 0
    rows: Sequence[int]  # from 1: the header's, and then each cell's
    cells: Sequence[Any]
    file: str = ""
    sheet: str | None = None


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet shows it. The column counts from 0."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row}"


def in_sheet(sheet: str | None, row: int | None, column: int | None) -> str:
    """The start of a message."""
    if sheet is None:
        return ""
    return (
        f"sheet '{sheet}', cell {cell_name(row, column)}: "
        if row and column is not None
        else f"sheet '{sheet}': "
    )


def at_its_cell(error: Error, columns: Iterable[Column]) -> Error:
    """The error at the cell that it is about, followed by the model's line. A value is known by its identity."""
    for subject in filterfalse(_is_shared, error.subjects):
        for column in columns:
            for row, cell in zip(column.rows, (column.name, *column.cells)):
                if cell is subject:
                    start = in_sheet(column.sheet, row, column.number)
                    where = f", in the column '{column.name}'" if column.name else ""
                    fault, joint, advice = error.message.partition("; ")
                    found = Error(
                        f"{start}{fault}{where}{joint}{advice}",
                        column.file,
                        row,
                        column.number + 1,
                    )
                    found.needed_by = Error(
                        "the model needs it here", error.file, error.line, error.column, error.source_line
                    )
                    return found
    return error


def _is_shared(value: object) -> bool:
    """Python has one object for each small number and single letter, so those may have come from anywhere."""
    if isinstance(value, int):
        return -5 <= value <= 256
    return type(value) is str and len(value) < 2
