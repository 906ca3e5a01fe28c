"""CSV as spreadsheets save it: a list of records."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from io import StringIO
from typing import Any, NamedTuple
from unicodedata import normalize

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .odd_rows import odd_rows
from .plain import Warn, exact_number

_GAPS = "[ '’\u00a0\u202f]"
_NUMERALS = {  # by the decimal mark; the other mark, or a gap, may group thousands
    mark: re.compile(
        rf"[+-]?(?:(?:0|[1-9][0-9]*|[1-9][0-9]{{0,2}}(?:(?:[{other}]|{_GAPS})[0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]+)?|[{mark}][0-9]+)(?:[eE][+-][0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_ONLY_NUMBERS = re.compile(r"[-+\d.,; \t]*")
_FENCE = re.compile(r"\A```\w*(?=\n)|(?<=\n)```\s*\Z")  # around a table that was copied from Markdown
_WIDE_NUMERAL = re.compile("[－＋]?[０-９][０-９．，]*")
_TRUTHS = {"true": True, "false": False}
_PADDING = " \t\u00a0\u202f\u200b\ufeff"
_MOST_REPORTED = 10  # warnings for a file; more would bury the answer
_ADVICE = "every column needs a name, and a cell that holds the delimiter needs quotes"


class _Line(NamedTuple):
    number: int
    cells: list[str]


def read_csv(text: str, switches: Switches, warn: Warn) -> list[dict[str, Any]]:
    text = _FENCE.sub("", text)
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    text = "\n" + text[declared.end() :] if declared else text
    readings = {}
    errors = []
    for delimiter in declared[1] if declared else "\t;,|":
        try:
            readings[delimiter] = _lines(text, delimiter)
        except Error as error:
            errors.append(error)
    delimiter = max(readings, key=lambda d: _fit(readings[d]), default="")
    if errors and (not delimiter or _fit(readings[delimiter]) == (0, 0)):
        raise errors[0]
    header, *rows = _without_title(readings[delimiter]) or [_Line(1, [])]
    if not (names := _column_names(header, rows)):
        raise Error("there is no header row: the file is empty", None, 1)
    texts = {name: [_cell(row, at) for row in rows] for at, name in names.items()}
    marks = [_decimal_marks(_numerals(column)) for column in texts.values()]
    sure = {found[0] for found in marks if len(found) == 1}
    usual = sure.pop() if len(sure) == 1 else "." if delimiter == "," else None
    columns = [_typed(column, usual, rows, switches) for column in texts.values()]
    for position, warning in odd_rows(texts, columns):
        warn(f"line {rows[position].number}: {warning}")
    for number, warning in _left_out(readings[delimiter], header, rows, columns):
        warn(f"line {number}: {warning}")
    return [dict(zip(texts, values)) for values in zip(*columns)]


def _lines(text: str, delimiter: str) -> list[_Line]:
    unpadded = re.sub(rf'" +(?=[{re.escape(delimiter)}\n]|$)', lambda m: _closing(m, text), text)
    reader = csv.reader(StringIO(unpadded), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines = []
    try:
        for cells in reader:
            checkpoint()
            cells = [cell.strip(_PADDING) for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            lines += [_Line(reader.line_num, cells)] if cells else []
    except csv.Error as error:
        reason = (
            "a cell is too long" if "limit" in str(error) else "a quoted cell is not closed as it should be"
        )
        raise Error(reason, None, lines[-1].number + 1 if lines else 1) from None
    return lines


def _closing(match: re.Match[str], text: str) -> str:
    """Padding after a quote is dropped only if that quote closes a cell."""
    line_start = text.rfind("\n", 0, match.start()) + 1
    return '"' if text.count('"', line_start, match.start()) % 2 else match[0]


def _fit(lines: list[_Line]) -> tuple[int, int]:
    """How well a delimiter explains the file: the lines that fit under a header of words, then its width."""
    header, *rows = _without_title(lines) or [_Line(1, [])]
    if len(header.cells) < 2 or all(map(_ONLY_NUMBERS.fullmatch, header.cells)):
        return 0, 0
    return 1 + sum(1 < len(row.cells) <= len(header.cells) for row in rows), len(header.cells)


def _without_title(lines: list[_Line]) -> list[_Line]:
    """A title is narrower than most of the table. Over one column, a gap below it tells it apart."""
    if not lines:
        return lines
    widths = Counter(len(line.cells) for line in lines)
    is_one_column = widths[1] > 3 * (len(lines) - widths[1])
    usual = max(widths, key=lambda width: (widths[width] if width > 1 or is_one_column else 0, width))
    if usual == 1:
        gaps = [at for at in range(1, min(len(lines) - 1, 4)) if lines[at].number > lines[at - 1].number + 1]
        return lines[gaps[0] :] if gaps and not lines[0].cells[0].isidentifier() else lines
    return lines[next(at for at, line in enumerate(lines) if len(line.cells) >= usual) :]


def _column_names(header: _Line, rows: list[_Line]) -> dict[int, str]:
    names = {at: name for at, name in enumerate(header.cells) if name}
    if repeated := [name for name, count in Counter(names.values()).items() if count > 1]:
        raise Error(f"the column '{repeated[0]}' is repeated", None, header.number)
    if names and all(map(_ONLY_NUMBERS.fullmatch, names.values())):
        raise Error("the first row must name the columns, but holds numbers", None, header.number)
    for row in rows:
        if len(row.cells) > len(header.cells):
            message = f"this row has {len(row.cells)} cells but the header {len(header.cells)}"
            raise Error(f"{message}; {_ADVICE}", None, row.number)
    return names


def _left_out(
    lines: list[_Line], header: _Line, rows: list[_Line], columns: list[list[Any]]
) -> Iterator[tuple[int, str]]:
    """What was skipped, but may have been meant as data: its line, and what to say of it."""
    above = [line for line in lines[: -len(rows) - 1] if line.number == header.number - 1]
    names = filter(None, header.cells)
    if above and not any(
        not _ONLY_NUMBERS.fullmatch(name) and not any(isinstance(cell, str) for cell in column)
        for name, column in zip(names, columns)
    ):
        yield above[0].number, f"this is skipped as a title; if it is the header, {_ADVICE}"
    for at in [at for at, name in enumerate(header.cells) if not name][:_MOST_REPORTED]:
        cells = [_cell(row, at) for row in rows]
        is_row_number = at == 0 and any(
            cells == [str(n + first) for n in range(len(rows))] for first in (0, 1)
        )
        if any(cells) and not is_row_number:
            yield header.number, f"column {at + 1} has no name, so it is not read"


def _cell(row: _Line, at: int) -> str:
    cell = row.cells[at] if at < len(row.cells) else ""
    return normalize("NFKC", cell) if _WIDE_NUMERAL.fullmatch(cell) else cell.replace("−", "-")


def _numerals(column: list[str]) -> set[str]:
    """The cells to read as numbers. Among mostly words only plain whole ones are, so that ids match across files."""
    filled = [cell for cell in column if cell]
    found = [cell for cell in filled if any(numeral.fullmatch(cell) for numeral in _NUMERALS.values())]
    return {cell for cell in found if 2 * len(found) > len(filled) or cell.removeprefix("-").isdigit()}


def _decimal_marks(numerals: set[str]) -> list[str]:
    return [mark for mark, numeral in _NUMERALS.items() if all(map(numeral.fullmatch, numerals))]


def _typed(column: list[str], usual: str | None, rows: list[_Line], switches: Switches) -> list[Any]:
    """`usual` is the file's decimal mark, for a column that would do with either."""
    if all(cell.lower() in _TRUTHS for cell in column if cell) and any(column):
        return [_TRUTHS.get(cell.lower()) for cell in column]
    numerals = _numerals(column)
    marks = _decimal_marks(numerals)
    mark = marks[0] if len(marks) == 1 else usual if marks else None

    def value(cell: str, line: int) -> Any:
        checkpoint()
        if cell not in numerals:
            return None if numerals and not cell else cell
        if (mark is None or (len(marks) > 1 and "," in cell and mark == ".")) and re.search("[.,]", cell):
            advice = "save numbers without thousands marks"
            raise Error(f"'{cell}' may have a decimal mark or a thousands mark: {advice}", None, line)
        try:
            return exact_number(re.sub(rf"[^-+0-9eE{mark or '.'}]", "", cell).replace(",", "."), switches)
        except Error as error:
            raise Error(error.message, None, line) from None

    return [value(cell, row.number) for cell, row in zip(column, rows)]
