"""The cells of one column, as numbers, truths, quantities or text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

from ...core.runtime.deadline import watched
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .dates import Date
from .decimal_marks import NUMERALS, without_grouping
from .plain import exact_number
from .quantities import Quantity
from .recognition import recognised, settle_column
from .records import Blank, Misfit

_WIDE_NUMERAL = re.compile("[－＋]?[０-９][０-９．，]*")
_MAY_BE_NUMERAL = re.compile(r"[-+.,0-9]").match
_TRUTHS = {"true": True, "false": False}
_LARGEST_EXACT = 10**15  # of a workbook's whole numbers
ERROR_VALUE = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|Err:\d+")


def text_in(cell: Any) -> str:
    """A workbook's number to the 15 digits that spreadsheets show."""
    return f"{cell:.15g}" if type(cell) is float else cell


class Cells:
    """Each different cell is read once."""

    def __init__(self, cells: Sequence[Any]) -> None:
        self._cells, counts = cells, Counter(cells)
        self._numbers = [cell for cell in counts if type(cell) is float]
        self._texts = {cell: cell if cell.isascii() else _tidy(cell) for cell in counts if type(cell) is str}
        numerals = [cell for cell, text in self._texts.items() if _MAY_BE_NUMERAL(text) and _is_numeral(text)]
        self._filled = len(cells) - counts[""]
        is_mostly_numbers = 2 * sum(map(counts.__getitem__, [*self._numbers, *numerals])) > self._filled
        # Among mostly words only plain whole numbers are numbers, so that ids match across files.
        self._numerals = {
            x for x in numerals if is_mostly_numbers or self._texts[x].removeprefix("-").isdigit()
        }
        texts = [self._texts[cell] for cell in self._numerals]
        self.marks = [mark for mark, numeral in NUMERALS.items() if all(map(numeral.fullmatch, texts))]

    def typed(
        self, shown: str | None, usual: str | None, lines: Sequence[int], switches: Switches
    ) -> list[Any]:
        """A column that would do with either decimal mark takes the one that others show, or else the usual one."""
        values: dict[Any, Any] = {
            x: int(x) if x.is_integer() and abs(x) < _LARGEST_EXACT else exact_number(text_in(x), switches)
            for x in self._numbers
        }
        is_truths = self._filled and not values and all(x.lower() in _TRUTHS for x in self._texts if x)
        for cell, text in watched(self._texts.items()):
            try:
                values[cell] = (
                    self._number(text, shown or usual, switches)
                    if cell in self._numerals
                    else recognised(text)
                )
            except Error as error:
                raise Error(error.message, None, lines[self._cells.index(cell)]) from None
        if is_truths:
            values = {cell: _TRUTHS.get(cell.lower()) for cell in values}
        elif "" in values and (self._numbers or self._numerals):
            values[""] = None
        settle_column(values.values(), switches.dates, shown)
        kinds = [type(x) for x in values.values() if isinstance(x, Quantity)]
        is_mixed = Date in kinds or 2 * len(kinds) >= len(values) or self._numbers or self._numerals
        odd = {
            cell
            for cell in self._texts
            if (x := values[cell]) is None or (type(x) is str and (is_mixed or not x or x[0] in "#-?"))
        }
        if not odd:
            return list(map(values.__getitem__, self._cells))
        return [_own(values[cell]) if cell in odd else values[cell] for cell in self._cells]

    def _number(self, text: str, usual: str | None, switches: Switches) -> Any:
        marks = self.marks
        mark = marks[0] if len(marks) == 1 else usual if marks else None
        if (mark is None or (len(marks) > 1 and "," in text and mark == ".")) and re.search("[.,]", text):
            advice = "save numbers without thousands marks"
            raise Error(f"'{text}' may have a decimal mark or a thousands mark: {advice}")
        return exact_number(without_grouping(text, mark or "."), switches)


def _own(value: str | None) -> Any:
    """An object for this cell alone, so that an error can name it."""
    return Blank() if value is None else Misfit(value)


def _tidy(cell: str) -> str:
    return (
        normalize("NFKC", cell) if _WIDE_NUMERAL.fullmatch(cell) else normalize("NFC", cell).replace("−", "-")
    )


def _is_numeral(text: str) -> bool:
    return any(numeral.fullmatch(text) for numeral in NUMERALS.values())
