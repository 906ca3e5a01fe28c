"""The error for an assertion that is false: it shows the record, and where that stands in the data."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby, islice
from typing import Any

from ...core.runtime.errors import Error
from ...grammar.tree import Statement
from ..data.places import Column, in_sheet
from ..data.records import Record
from ..model.meaning.labels import label
from ..model.source_texts import SourceTexts

_MOST_FIELDS, _LONGEST_VALUE = 12, 40  # More would bury the message.


def failure(
    statement: Statement,
    items: Sequence[tuple[Any, int]],
    bindings: str,
    columns: Iterable[Column],
    texts: SourceTexts,
) -> Error:
    """`items` has what each binder stands at, with its position."""
    start = f"the assertion '{statement.name}' is false" if statement.name else "an assertion is false"
    records = [(item, position) for item, position in items if isinstance(item, Record)]
    if not records:
        return statement.at.error(start + bindings)
    message = f"{start} for {' and '.join(_in_words(record) for record, _ in records)}{bindings}"
    places = [place for record, position in records if (place := _place(record, position, columns))]
    if not places:
        numbers = " and ".join(str(position) for _, position in records)
        return statement.at.error(f"{message}, at position {numbers} of the list, from 0")
    (column, row), *others = places
    message += "".join(f"; see also row {at} of {other.sheet or other.file}" for other, at in others)
    error = Error(in_sheet(column.sheet, row, column.number) + message, column.file, row)
    error.needed_by = texts.placed(statement.at.error("the model asserts it here"))
    return error


def _in_words(record: Record) -> str:
    fields = [
        f"{label(key)} {label(x)[:_LONGEST_VALUE] if x is not None else '_'}" for key, x in record.items()
    ]
    return f"({', '.join(islice([*filter(None, [record.label and label(record.label)]), *fields], _MOST_FIELDS))})"


def _place(record: Record, position: int, columns: Iterable[Column]) -> tuple[Column, int] | None:
    """The first column of its table, and its row. Of equal rows, the one at its position is taken."""
    for _, table in groupby(columns, lambda column: (column.file, column.sheet)):
        own = [column for column in table if column.name in record]
        if own and len(own) == len(record):
            for at in (position, *range(len(own[0].cells))):
                if all(at < len(x.cells) and x.cells[at] == record[x.name] for x in own):
                    return own[0], own[0].rows[at + 1]
    return None
