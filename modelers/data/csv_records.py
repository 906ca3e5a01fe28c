"""CSV as spreadsheets save it: its delimiter, and its lines of cells."""

from __future__ import annotations

import csv
import re
from io import StringIO

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .places import Column
from .plain import Warn
from .sheets import PADDING, Line, columns_of, is_header, without_title

_FENCE = re.compile(r"\A```\w*(?=\n)|(?<=\n)```\s*\Z")  # around a table that was copied from Markdown


def read_csv(text: str, switches: Switches, warn: Warn) -> list[Column]:
    lines, delimiter = lines_of(text)
    return columns_of(
        lines, "." if delimiter == "," else None, switches, lambda row, x: warn(f"line {row}: {x}")
    )


def lines_of(text: str) -> tuple[list[Line], str]:
    """And the delimiter."""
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
    return readings[delimiter], delimiter


def _lines(text: str, delimiter: str) -> list[Line]:
    unpadded = re.sub(rf'" +(?=[{re.escape(delimiter)}\n]|$)', lambda m: _closing(m, text), text)
    reader = csv.reader(StringIO(unpadded), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines = []
    try:
        for cells in reader:
            checkpoint()
            cells = [cell.strip(PADDING) for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            lines += [Line(reader.line_num, cells)] if cells else []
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


def _fit(lines: list[Line]) -> tuple[int, int]:
    """How well a delimiter explains the file: the lines that fit under a header of words, then its width."""
    header, *rows = without_title(lines) or [Line(1, [])]
    if len(header.cells) < 2 or not is_header(header, rows):
        return 0, 0
    return 1 + sum(1 < len(row.cells) <= len(header.cells) for row in rows), len(header.cells)
