"""Values as they stand between the brackets of a name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ....core.runtime.errors import Error
from ...data.records import Record, folded
from ...decimals import decimal

LONGEST_LIST = 10_000_000  # A longer range can be a domain, but is never written out.


def written_out(items: Sequence[Any]) -> Sequence[Any]:
    if isinstance(items, range) and items[LONGEST_LIST:]:
        raise Error(f"this list is past the limit of {LONGEST_LIST:,} items")
    return items


def label(value: Any) -> str:
    """No spaces are added, and no quotes."""
    if isinstance(value, str):
        return str.__str__(value)
    if type(value) is int and value.bit_length() < 64:  # `str` refuses very long numbers.
        return str(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | Fraction):
        return f"{Decimal(decimal(value)):f}"
    if isinstance(value, tuple | range):
        return ",".join(map(label, written_out(value)))
    return getattr(value, "name", "") or "_"


class Position(str):
    """The label of a record, which also knows what a reader would call that record."""

    caption: str


def caption_of(record: Record) -> str:
    """Its name or id, or else its first field."""
    named = (value for key, value in record.items() if folded(str(key)) in ("name", "id"))
    return label(next(named, next(iter(record.values()), "")) if record.label is None else record.label)


def captioned_labels_of(item: Any, position: int) -> Iterator[str]:
    if isinstance(item, Record):
        (own := Position(position)).caption = caption_of(item)
        yield own
    elif isinstance(item, tuple):
        yield from (text for part in item for text in captioned_labels_of(part, position))
    else:
        yield from labels_of(item, position)


def labels_of(item: Any, position: int) -> Iterator[str]:
    """Of an item of a list that is bound to a name. A record shows as its position in the list."""
    if isinstance(item, tuple | range):
        for part in written_out(item):
            yield from labels_of(part, position)
    else:
        yield str(position) if isinstance(item, Record) else label(item)
