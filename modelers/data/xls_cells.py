"""The corrections to an .xls file."""

from __future__ import annotations

from io import StringIO

import xlrd

from ...core.runtime.deadline import checkpoint
from .clock_cells import BUILT_IN_CLOCKS, from_days, is_clock
from .corrections import Corrections


def corrections_in(content: bytes, name: str) -> Corrections:
    """Of one sheet. None are found in a file that xlrd cannot read."""
    try:
        book = xlrd.open_workbook(
            file_contents=content, logfile=StringIO(), on_demand=True, ragged_rows=True, formatting_info=True
        )
        sheet = book.sheet_by_name(name)
    except Exception:  # It has no one class for a damaged file.
        return {}
    formats = {
        key for key, x in book.format_map.items() if key in BUILT_IN_CLOCKS or is_clock(x.format_str or "")
    }
    clocks = {number for number, style in enumerate(book.xf_list) if style.format_key in formats}
    corrections = Corrections()
    for row in range(sheet.nrows):
        checkpoint()
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row))):
            if kind == xlrd.XL_CELL_ERROR:
                corrections[row, column] = xlrd.error_text_from_code.get(value, "#N/A")
            elif (
                type(value) is float
                and sheet.cell_xf_index(row, column) in clocks
                and (time := from_days(value))
            ):
                corrections[row, column] = time
    return corrections
