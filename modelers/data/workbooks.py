"""The sheets of an .xlsx, .xls or .ods file, as lines of cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from io import BytesIO
from itertools import zip_longest
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...core.runtime.deadline import Stopped, checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from . import files, ods_cells, xlsx_cells
from .compression import check_size
from .corrections import Corrections
from .places import in_sheet
from .sheets import PADDING, Line, without_title
from .times import HOUR, MINUTE, clock

_LAST_SECOND = datetime.max.replace(microsecond=0)


class Workbook:
    def __init__(self, path: str, switches: Switches) -> None:
        self.name, content = files.display_name(path), files.unpacked_bytes(path, switches)
        self._xls = None if content.startswith(b"PK") else content
        with self._reading():
            self._corrections = {} if self._xls is not None else _corrections_in(content, switches)
            self._book = CalamineWorkbook.from_filelike(BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def lines(self, name: str) -> list[Line]:
        """Numbers are floats, and all else is text as a spreadsheet would show it, with dates in ISO."""
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        checkpoint()
        if self._xls and any(cell == "" or type(cell) in _WRITERS for row in rows for cell in row):
            from . import xls_cells

            self._corrections[name] = xls_cells.corrections_in(self._xls, name)
        for (row, column), shown in self._corrections.get(name, {}).items():
            if shown is None:
                message = "this formula has no saved value: open the file in a spreadsheet, and save it"
                raise Error(in_sheet(name, row + 1, column) + message, self.name, row + 1, column + 1)
            rows += [[] for _ in range(len(rows), row + 1)]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = shown
        lines = _lines(rows)
        if merged := sheet.merged_cell_ranges:
            _fill_merged(without_title(lines)[1:], merged)
        return lines

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except Error as error:
            raise Error(error.message, self.name) from None
        except PasswordError:
            raise Error("has a password: save it without one", self.name) from None
        except (Stopped, MemoryError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic in the library is no `Exception`
            raise Error(f"cannot be read as a workbook, and may be cut short: {error}", self.name) from None


def _corrections_in(content: bytes, switches: Switches) -> dict[str, Corrections]:
    """Of a zipped workbook, by sheet. Refuses what would unpack past the limits."""
    with ZipFile(BytesIO(content)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), switches)
        parts = {}
        for name in archive.namelist():  # Reading each shows that its stated size is true.
            checkpoint()
            parts[name.replace("\\", "/").lower()] = archive.read(name)
    if "content.xml" in parts:
        return ods_cells.corrections_in(parts["content.xml"], switches)
    return xlsx_cells.corrections_in(parts, switches)


def _lines(rows: list[list[Any]]) -> list[Line]:
    columns = [_shown(column) for column in zip_longest(*rows, fillvalue="")]
    lines = []
    for number, cells in enumerate(zip(*columns), 1):
        while cells and cells[-1] == "":
            cells = cells[:-1]
        if cells:
            lines.append(Line(number, cells))
    return lines


def _shown(column: tuple[Any, ...]) -> list[Any]:
    checkpoint()
    known: dict[Any, str] = {}
    return [
        cell if type(cell) is float else cell.strip(PADDING) if type(cell) is str else _text(cell, known)
        for cell in column
    ]


def _text(cell: Any, known: dict[Any, str]) -> str:
    if isinstance(cell, int):
        return str(cell).lower()
    if cell not in known:
        known[cell] = _WRITERS[type(cell)](cell)
    return known[cell]


def _moment(moment: datetime) -> str:
    rounded = (min(moment, _LAST_SECOND) + timedelta(seconds=0.5)).replace(microsecond=0)
    return rounded.isoformat().removesuffix("T00:00:00")


_WRITERS: dict[type, Callable[[Any], str]] = {
    date: date.isoformat,
    datetime: _moment,
    time: lambda t: clock(HOUR * t.hour + MINUTE * t.minute + t.second + (t.microsecond >= 500_000)),
    timedelta: lambda span: clock(round(span.total_seconds())),
}


def _fill_merged(lines: list[Line], merged: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """Below the header, a merged cell's value holds for all the cells that it covers."""
    by_row = {line.number - 1: line for line in lines}
    for (top, left), (bottom, right) in merged:
        checkpoint()
        if top not in by_row or left >= len(by_row[top].cells):
            continue
        value = by_row[top].cells[left]
        for line in filter(None, map(by_row.get, range(top, min(bottom + 1, lines[-1].number)))):
            cells = [*line.cells, *[""] * (left - len(line.cells))]
            cells[left : right + 1] = [value] * (right + 1 - left)
            line.cells = cells
