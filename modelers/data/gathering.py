"""Gathers a model's data from files and Python values. A later source overrides an earlier one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from . import files
from .csv_records import read_csv
from .graphs import read_col, read_edge_list, read_graphml
from .nesting import make_room
from .plain import Data, plain
from .records import Record
from .structured import read_json, read_toml

READERS = {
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
        value = load(path, switches, data)
        if not isinstance(value, Record):
            value = Record({os.path.basename(path).partition(".")[0]: value})
        _merge(value, data)
    elif isinstance(source, Mapping):
        for name, value in source.items():
            is_file = isinstance(value, os.PathLike)
            data.values[str(name)] = (
                load(os.fspath(value), switches, data) if is_file else plain(value, switches)
            )
    elif hasattr(source, "adj"):
        _merge(plain(source, switches), data)
    elif source is not None:
        raise Error(
            f"data is a mapping of params to values, a file or a graph, not a {type(source).__name__}"
        )
    return data


def load(path: str, switches: Switches, data: Data) -> Any:
    """The file's value. Its warnings go to `data`."""
    make_room(switches)
    content, name = files.read_bytes(path, switches), files.display_name(path)
    files.check_code_page(content, name)
    text = files.as_text(content)
    suffix = files.suffix(path)
    if suffix not in READERS and not text.lstrip().startswith(("{", "[")) and suffix != "txt":
        raise Error(f"the suffix names no kind of data: {', '.join(READERS)}", name)
    reader = READERS.get(suffix) or (read_json if text.lstrip().startswith(("{", "[")) else read_csv)
    data.warnings += [f"{name}: {doubt}" for doubt in files.doubts_on_code_page(content, text)]
    if not text.strip():
        data.warnings.append(f"{name}: {files.EMPTY}")
    try:
        return plain(
            reader(text, switches, lambda warning: data.warnings.append(f"{name}: {warning}")), switches
        )
    except Error as error:
        error.file = name
        if text.encode() != content:
            error.message += "; the file is not UTF-8, which may be the cause"
        raise


def _merge(record: Record, data: Data) -> None:
    data.values.update(record)
    if tuple(record) == _GRAPH_PARTS:
        data.optional.update(_GRAPH_PARTS)
