"""What python-calamine passes over in a workbook: its size, error values, formulas with no value, and some times."""

from __future__ import annotations

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches

# By row and column from 0: the text that a cell shows, or None if it is a formula with no value.
Corrections = dict[tuple[int, int], str | None]


def check_cells(cells: int, switches: Switches) -> None:
    """The library keeps the whole rectangle up to the last cell."""
    if cells > switches.max_table_size:
        raise Error(
            f"a sheet's cells, up to its last row and column, are {switches.refusal('max_table_size')}"
        )
