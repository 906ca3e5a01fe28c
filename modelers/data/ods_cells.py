"""The corrections to an .ods file."""

from __future__ import annotations

import re
from itertools import product
from xml.parsers import expat

from ...core.runtime.deadline import checkpoint
from ...core.runtime.switches import Switches
from .clock_cells import from_iso
from .corrections import Corrections, check_cells

_MANY_REPEATS = re.compile(rb'-repeated="\d{3,}"[^>/]*>(?!<table:table-cell[^>]*/></table:table-row)')
_NO_TIME_OF_DAY = re.compile(rb'time-value="(?!PT(?:[01]\d|2[0-3])H\d\dM)')


def corrections_in(xml: bytes, switches: Switches) -> dict[str, Corrections]:
    """By sheet."""
    walk = _Walk(switches)
    if b":formula=" in xml or _MANY_REPEATS.search(xml) or _NO_TIME_OF_DAY.search(xml):
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = walk.start, walk.text
        parser.Parse(xml, True)
    return walk.corrections


class _Walk:
    """Its cells have no addresses, so they are counted."""

    def __init__(self, switches: Switches) -> None:
        self.corrections: dict[str, Corrections] = {}
        self._switches, self._sheet = switches, Corrections()
        self._row = self._next_row = self._column = self._width = 0
        self._open: tuple[int, int] | None = None  # a cell whose text is wanted

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet = self.corrections[attributes.get("table:name", "")] = {}
            self._next_row = self._width = 0
        elif tag == "table:table-row":
            checkpoint()
            self._row, self._column = self._next_row, 0
            self._next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        place, self._open = (self._row, self._column), None
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        if has_value := "office:value-type" in attributes:
            self._width = max(self._width, self._column)
            check_cells(self._width * self._next_row, self._switches)
        if attributes.get("calcext:value-type") == "error":
            self._sheet[place], self._open = "", place
        elif "table:formula" in attributes and not has_value:
            self._sheet[place] = None
        elif time := from_iso(attributes.get("office:time-value", "")):
            places = product(range(self._row, self._next_row), range(place[1], self._column))
            self._sheet.update(dict.fromkeys(places, time))

    def text(self, text: str) -> None:
        if self._open:
            self._sheet[self._open] = f"{self._sheet[self._open]}{text.strip()}"
