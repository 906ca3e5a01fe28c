"""The error values in an .xls file, which python-calamine gives as empty cells."""

from __future__ import annotations

from io import StringIO

import xlrd

from ...core.runtime.deadline import checkpoint
from .workbook_xml import Flaws


def errors_in(content: bytes, name: str) -> Flaws:
    """None are found in a file that xlrd cannot read."""
    try:
        sheet = xlrd.open_workbook(
            file_contents=content, logfile=StringIO(), on_demand=True, ragged_rows=True
        ).sheet_by_name(name)
    except Exception:  # it has no one class for a damaged file
        return {}
    errors: Flaws = {}
    for row in range(sheet.nrows):
        checkpoint()
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                errors[row, column] = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
    return errors
