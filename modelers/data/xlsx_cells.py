"""The corrections to an .xlsx file."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.parsers import expat

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .clock_cells import BUILT_IN_CLOCKS, from_days, from_iso, is_clock
from .corrections import Corrections, check_cells

# Walking through every cell doubles the time, so a sheet is walked only if one of these finds something in it.
_FORMULA_OR_ODD_ADDRESS = re.compile(rb'<(?:\w+:)?(?:f[\s>/]|c(?:>|\s(?!r="[A-Z][12]?\d{1,5}")))')
_ERROR_OR_ISO = re.compile(rb"""t=["'][ed]["']""")
_NO_TIME_OF_DAY = rb"""s=["'](?:%b)["'][^>]*>\s*<(?:\w+:)?v>(?:-|0\.99999|[1-9][\d.]*<)"""
_NEAR_CELLS = 26 * 300_000  # The addresses that are not odd span no more.
_ADDRESS = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")


def corrections_in(parts: Mapping[str, bytes], switches: Switches) -> dict[str, Corrections]:
    """By sheet. The names of the parts must be in lower case, since a link may name one in any."""
    if "xl/workbook.xml" not in parts:
        raise Error("is an archive, but no .xlsx or .ods workbook")
    book, clocks = ElementTree.fromstring(parts["xl/workbook.xml"]), _clock_styles(parts.get("xl/styles.xml"))
    may_be_stale = any(x.get("fullCalcOnLoad") in ("1", "true") for x in book.iterfind(".//{*}calcPr"))
    targets = {
        link.get("Id"): posixpath.join("/xl", unquote(link.get("Target", "")).replace("\\", "/").lower())
        for link in ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    }
    found = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next(link for key, link in sheet.items() if key.endswith("}id"))
        xml = parts.get(posixpath.normpath(targets[link]).lstrip("/"), b"")
        if _needs_walk(xml, clocks, switches):
            found[sheet.get("name", "")] = _Walk(clocks, may_be_stale, switches).through(xml)
    return found


def _clock_styles(xml: bytes | None) -> frozenset[str]:
    """The numbers of the cell styles that show a time and no day."""
    if not xml:
        return frozenset()
    styles = ElementTree.fromstring(xml)
    known = dict.fromkeys(map(str, BUILT_IN_CLOCKS), True)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        known[own.get("numFmtId", "")] = is_clock(own.get("formatCode", ""))
    formats = (style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return frozenset(str(number) for number, format in enumerate(formats) if known.get(format))


def _needs_walk(xml: bytes, clocks: frozenset[str], switches: Switches) -> bool:
    if (
        switches.max_table_size < _NEAR_CELLS
        or _ERROR_OR_ISO.search(xml)
        or _FORMULA_OR_ODD_ADDRESS.search(xml)
    ):
        return bool(xml)
    return bool(clocks and re.search(_NO_TIME_OF_DAY % "|".join(clocks).encode(), xml))


class _Walk:
    """A row or a cell with no address follows the one before it."""

    def __init__(self, clocks: frozenset[str], may_be_stale: bool, switches: Switches) -> None:
        self._clocks, self._switches = clocks, switches
        self._corrections = Corrections()
        # A program that does not calculate asks for that to be done on opening, and saves 0 for every formula.
        self._zeros: Corrections | None = {} if may_be_stale else None
        self._row = self._column = -1
        self._height = self._width = 0
        self._cell: dict[str, str] = {}  # the attributes of the one in hand
        self._value, self._has_formula, self._is_in_value = "", False, False

    def through(self, xml: bytes) -> Corrections:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)
        return self._corrections | (self._zeros or {})

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if (tag := tag.rpartition(":")[2]) == "c":
            self._cell, self._value, self._has_formula = attributes, "", False
            self._column += 1
            if address := _ADDRESS.fullmatch(attributes.get("r", "")):
                self._row, self._column = int(address[2]) - 1, _column_number(address[1].upper())
        elif tag == "row":
            checkpoint()
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag in ("v", "f", "is"):
            self._is_in_value, self._has_formula = tag == "v", self._has_formula or tag == "f"
            if self._row >= self._height or self._column >= self._width:
                self._height, self._width = (
                    max(self._height, self._row + 1),
                    max(self._width, self._column + 1),
                )
                check_cells(self._height * self._width, self._switches)

    def _text(self, text: str) -> None:
        if self._is_in_value:
            self._value += text

    def _end(self, tag: str) -> None:
        self._is_in_value = False
        if tag.rpartition(":")[2] == "c":
            self._correct((self._row, self._column), self._cell.get("t", "n"), self._value.strip())

    def _correct(self, place: tuple[int, int], kind: str, value: str) -> None:
        if kind == "e" and value:
            self._corrections[place] = value
        elif self._has_formula and not value and kind not in ("str", "inlineStr"):
            self._corrections[place] = None
        elif self._has_formula and self._zeros is not None:
            self._zeros[place] = None
            self._zeros = self._zeros if value in ("0", "0.0") else None
        is_shown_as_time = self._cell.get("s") in self._clocks
        is_iso = kind == "d" and (is_shown_as_time or "P" in value)
        if is_iso or (kind == "n" and is_shown_as_time):
            with suppress(ValueError):
                if time := from_iso(value) if is_iso else from_days(float(value)):
                    self._corrections[place] = time


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
