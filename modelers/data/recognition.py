"""Strings as the dates, times and amounts that they spell."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from .amounts import Amount, priced, settle_amounts
from .dates import Date, dated, settle_dates
from .times import timed

_HAS_DIGIT = re.compile("[0-9]").search


def recognised(text: str) -> str:
    """A `Quantity` if the text spells one, and else the text itself."""
    return priced(timed(dated(text))) if _HAS_DIGIT(text) else text


def all_recognised(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(all_recognised, value))
    return recognised(value) if type(value) is str else value


def settle_column(cells: Collection[Any], date_order: str, mark: str | None = None) -> None:
    """Cells that can be read in two ways follow the others in their column, and else these defaults."""
    settle_dates([cell for cell in cells if type(cell) is Date], date_order)
    settle_amounts([cell for cell in cells if type(cell) is Amount], mark)
