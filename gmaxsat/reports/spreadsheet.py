"""CSV in which users' text stays text."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from io import StringIO
from typing import Any

from .findings import Findings
from .tables import text_of


def as_csv(rows: Iterable[Iterable[Any]]) -> str:
    stream = StringIO()
    csv.writer(stream).writerows([_inert(cell) for cell in row] for row in rows)
    return stream.getvalue()


def values_as_csv(result: Findings) -> str:
    """A column for each solution. The byte-order mark makes spreadsheets read it as UTF-8."""
    solutions = [solution["values"] for solution in result.solutions or []] or [result.values]
    header = ["variable", "value", *(f"value {number}" for number in range(2, len(solutions) + 1))]
    return "\ufeff" + as_csv(
        [header, *([str(name), *(values[name] for values in solutions)] for name in result.values)]
    )


def _inert(cell: Any) -> str:
    """A spreadsheet would run a string that starts like a formula."""
    is_risky = isinstance(cell, str) and (
        cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    )
    return f"'{cell}" if is_risky else text_of(cell)
