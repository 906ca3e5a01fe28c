"""What data is made of, besides strings and tuples."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, TypeAlias

Number: TypeAlias = int | Fraction


class Record(dict[Any, Any]):
    """Never changed once it is built, so it can be an index or a function's argument."""

    _hash: int | None = None
    is_row = False  # of a table, whose headers match in any letter case
    label: Any = None  # of a grid's row: its name, which is none of its keys
    table: tuple[Any, Record] | None = None  # of a first row: its list, and the rows by their first cells

    def __eq__(self, other: object) -> bool:
        return dict.__eq__(self, other) is True and self.label == getattr(other, "label", None)

    def __hash__(self) -> int:  # type: ignore[override]
        if self._hash is None:
            self._hash = hash((self.label, frozenset(self.items())))
        return self._hash


class Series(Record):
    """A pandas series with the row numbers that filtering or sorting left. As a list, it is its values."""

    members: tuple[Any, ...]


class Blank:
    """An empty cell among numbers. It stands for None, but an error can tell which cell it was."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return other is None or type(other) is Blank

    def __hash__(self) -> int:
        return hash(None)


class Misfit(str):
    """Likewise, text among numbers or quantities, or a cell that may say "no value"."""

    __slots__ = ()


def as_given(value: Any) -> Any:
    """For users, who get plain strings and None."""
    if isinstance(value, str):
        return str.__str__(value)
    return tuple(map(as_given, value)) if type(value) is tuple else None if type(value) is Blank else value


def folded(name: str) -> str:
    """Of a header or a sheet, as it is matched with a model's names."""
    return "_".join(name.casefold().split())


class Wrapper:
    """What stands for a part of a model in a user's program."""

    __slots__ = ()

    def model_value(self) -> Any:
        raise NotImplementedError


def simplest(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number
