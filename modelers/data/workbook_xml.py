"""What python-calamine passes over in a zipped workbook: its size, error values, and formulas with no value."""

from __future__ import annotations

import posixpath
import re
from io import BytesIO
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .compression import check_size

Flaws = dict[tuple[int, int], str | None]  # by row and column from 0: an error's text, or None for no value
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_CELL = re.compile(rb'<(?:\w+:)?c ([^>]*?)\br="([A-Z]+)(\d+)"([^>]*?)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)<")
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,})\d+"[^>/]*>')
_FAR_ROW = re.compile(rb' r="[A-Z]+(\d{6,})"[^>/]*>')
_NEAR_COLUMNS, _NEAR_ROWS = 26, 100_000  # which those two patterns pass over
_ROW = re.compile(rb' r="[A-Z]+(\d+)"[^>/]*>')


def flaws_in(content: bytes, switches: Switches) -> dict[str, Flaws]:
    """By sheet. Refuses what would unpack past the limits."""
    with ZipFile(BytesIO(content)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), switches)
        parts = {}
        for name in archive.namelist():  # reading each shows that its stated size is true
            checkpoint()
            parts[name] = archive.read(name)
    if "content.xml" in parts:
        return _OpenDocument(parts["content.xml"], switches).flaws
    sheets, may_be_stale = _xlsx_sheets(parts), b'fullCalcOnLoad="1"' in parts["xl/workbook.xml"]
    return {
        name: _in_xlsx_sheet(parts.get(part, b""), may_be_stale, switches) for name, part in sheets.items()
    }


def _check_cells(cells: int, switches: Switches) -> None:
    """The library keeps the whole rectangle up to the last cell."""
    if cells > switches.max_table_size:
        raise Error(
            f"a sheet's cells, up to its last row and column, are {switches.refusal('max_table_size')}"
        )


def _xlsx_sheets(parts: dict[str, bytes]) -> dict[str, str]:
    if "xl/workbook.xml" not in parts:
        raise Error("is an archive, but no .xlsx or .ods workbook")
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        for link in ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    }
    return {
        sheet.get("name", ""): targets[link]
        for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }


def _in_xlsx_sheet(xml: bytes, may_be_stale: bool, switches: Switches) -> Flaws:
    """A program that does not calculate asks for that to be done on opening, and saves 0 for every formula."""
    width = max([_column(letters) + 1 for letters in set(_FAR_COLUMN.findall(xml))], default=_NEAR_COLUMNS)
    if width > _NEAR_COLUMNS:
        _check_cells(width * max(map(int, _ROW.findall(xml))), switches)
    elif (height := max(map(int, _FAR_ROW.findall(xml)), default=0)) * width > switches.max_table_size:
        _check_cells(height * (1 + max(_column(cell[2]) for cell in _CELL.finditer(xml))), switches)
    flaws: Flaws = {}
    zeros: Flaws = {}
    if b't="e"' in xml or _FORMULA.search(xml):
        for before, letters, row, after, inside in _CELL.findall(xml):
            value, kind = _VALUE.search(inside), before + after
            if b't="e"' in kind and value:
                flaws[int(row) - 1, _column(letters)] = value[1].decode()
            elif _FORMULA.search(inside) and not (value and value[1]) and b't="str"' not in kind:
                flaws[int(row) - 1, _column(letters)] = None
            elif may_be_stale and _FORMULA.search(inside):
                zeros[int(row) - 1, _column(letters)], may_be_stale = None, bool(value and value[1] == b"0")
    return flaws | zeros if may_be_stale else flaws


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


class _OpenDocument:
    """Its cells have no addresses, so they are counted, but only if something in it calls for that."""

    def __init__(self, xml: bytes, switches: Switches) -> None:
        self.flaws: dict[str, Flaws] = {}
        self._switches, self._sheet = switches, Flaws()
        self._row = self._next_row = self._column = self._width = 0
        self._open: tuple[int, int] | None = None  # a cell whose text is wanted
        if b":formula=" in xml or re.search(
            rb'-repeated="\d{3,}"[^>/]*>(?!<table:table-cell[^>]*/></table:table-row)', xml
        ):
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
            parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet = self.flaws[attributes.get("table:name", "")] = {}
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
            _check_cells(self._width * self._next_row, self._switches)
        if attributes.get("calcext:value-type") == "error":
            self._sheet[place], self._open = "", place
        elif "table:formula" in attributes and not has_value:
            self._sheet[place] = None

    def _text(self, text: str) -> None:
        if self._open:
            self._sheet[self._open] = f"{self._sheet[self._open]}{text.strip()}"
