"""Gathers a model's data from files and Python values. A later source overrides an earlier one."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from . import files
from .csv_records import read_csv
from .graphs import read_col, read_edge_list, read_graphml
from .nesting import make_room
from .places import Column, in_sheet
from .plain import Data, Warn, plain
from .records import Record, folded
from .sheets import Line, columns_of, records_of
from .structured import read_json, read_toml

if TYPE_CHECKING:
    from .workbooks import Workbook

READERS: dict[str, Callable[[str, Switches, Warn], Any]] = {
    "json": read_json,
    "toml": read_toml,
    "csv": read_csv,
    "tsv": read_csv,
    "col": read_col,
    "graphml": read_graphml,
    "edges": read_edge_list,
    "edgelist": read_edge_list,
}
_GRAPH_PARTS = ("nodes", "edges", "neighbours")


def gather(source: Any, switches: Switches, data: Data | None = None) -> Data:
    """`source` is a file, a graph, a mapping of names to values or paths, or a list of those."""
    data = data or Data()
    make_room(switches)
    if isinstance(source, Data):
        return source
    if isinstance(source, list | tuple):
        for part in source:
            gather(part, switches, data)
    elif isinstance(source, str | os.PathLike):
        path = os.fspath(source)
        if files.suffix(path) in files.WORKBOOKS:
            _offer_sheets(path, switches, data)
            return data
        value = load(path, switches, data)
        if not isinstance(value, Record):
            value = Record({_stem(path): value})
        _merge(value, data)
    elif isinstance(source, Mapping):
        for name, value in source.items():
            is_file = isinstance(value, os.PathLike)
            read = load(os.fspath(value), switches, data, str(name)) if is_file else plain(value, switches)
            data.give(str(name), read)
    elif hasattr(source, "adj"):
        _merge(plain(source, switches), data)
    elif source is not None:
        raise Error(
            f"data is a mapping of params to values, a file or a graph, not a {type(source).__name__}"
        )
    return data


def load(path: str, switches: Switches, data: Data, param: str = "") -> Any:
    """The file's value; of a workbook, that of the param's sheet. Its warnings go to `data`."""
    make_room(switches)
    if files.suffix(path) in files.WORKBOOKS:
        return _one_sheet(path, switches, data, param)
    content, name = files.read_bytes(path, switches), files.display_name(path)
    files.check_code_page(content, name)
    text = files.as_text(content)
    suffix = files.suffix(path)
    if suffix not in READERS and not text.lstrip().startswith(("{", "[")) and suffix != "txt":
        raise Error(f"the suffix names no kind of data: {', '.join([*READERS, *files.WORKBOOKS])}", name)
    reader = READERS.get(suffix) or (read_json if text.lstrip().startswith(("{", "[")) else read_csv)
    data.warnings += [f"{name}: {doubt}" for doubt in files.doubts_on_code_page(content, text)]
    if not text.strip():
        data.warnings.append(f"{name}: {files.EMPTY}")
    try:
        value = reader(text, switches, lambda warning: data.warnings.append(f"{name}: {warning}"))
        return _table(value, name, None, data) if reader is read_csv else plain(value, switches)
    except Error as error:
        error.file = name
        if text.encode() != content:
            error.message += "; the file is not UTF-8, which may be the cause"
        raise


def _merge(record: Record, data: Data) -> None:
    for name, value in record.items():
        data.give(str(name), value)
    if tuple(record) == _GRAPH_PARTS:
        data.optional.update(_GRAPH_PARTS)


def _stem(path: str) -> str:
    return os.path.basename(path).partition(".")[0]


def _table(columns: list[Column], file: str, sheet: str | None, data: Data) -> tuple[Record, ...]:
    data.columns += [column._replace(file=file, sheet=sheet) for column in columns]
    return records_of(columns)


def _offer_sheets(path: str, switches: Switches, data: Data) -> None:
    """Each goes to the param of its name. A workbook's only sheet also goes by the file's name, as CSV does."""
    from .workbooks import Workbook

    book = Workbook(path, switches)
    for sheet in book.sheets:
        names = (sheet, _stem(path)) if book.visible == [sheet] else (sheet,)
        data.sheets |= dict.fromkeys(map(folded, names), partial(_sheet, book, sheet, switches, data))
        data.spare += [names] if sheet in book.visible else []


def _one_sheet(path: str, switches: Switches, data: Data, param: str) -> Any:
    from .workbooks import Workbook

    book = Workbook(path, switches)
    fitting = [sheet for sheet in book.sheets if folded(sheet) == folded(param)]
    if len(fitting := fitting or [sheet for sheet in book.visible if book.lines(sheet)]) != 1:
        raise Error(f"there is no sheet '{param}', only {', '.join(map(repr, book.sheets))}", book.name)
    return _sheet(book, fitting[0], switches, data)


def _sheet(book: Workbook, sheet: str, switches: Switches, data: Data) -> Any:
    """A list of records; or, if it holds one number or date and nothing else, that."""

    def warn(row: int, warning: str) -> None:
        data.warnings.append(f"{book.name}: sheet '{sheet}', row {row}: {warning}")

    lines = book.lines(sheet)
    try:
        if len(lines) == 1 and lines[0].cells.count("") == len(lines[0].cells) - 1:
            (column,) = columns_of([Line(0, [sheet]), Line(1, lines[0].cells[-1:])], ".", switches, warn)
            if type(column.cells[0]) is not str:
                return column.cells[0]
        return _table(columns_of(lines, ".", switches, warn, is_sheet=True), book.name, sheet, data)
    except Error as error:
        raise Error(in_sheet(sheet, None, None) + error.message, book.name, error.line) from None
