"""Rows that may not be what they are read as, such as those added for the eye. They are only reported."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from .cells import ERROR_VALUE

_NUMBERS = frozenset((int, Fraction))
_TOTAL = re.compile(
    r"(grand |sub-?)?(total[set]?|totaal|sum(me|ma|a)?|somme|gesamt(summe)?)\W*", re.IGNORECASE
)


def odd_rows(
    texts: Mapping[str, Sequence[str]], columns: Sequence[Sequence[Any]]
) -> Iterator[tuple[int, str]]:
    """The position of each, and what to say of it."""
    names, rows = tuple(texts), columns[0]
    if len(names) > 1 and names[0] in texts[names[0]] and names in (written := list(zip(*texts.values()))):
        yield written.index(names), "this row repeats the header, and is read as data"
    for name, cells in texts.items():
        for shown in islice(
            filter(ERROR_VALUE.fullmatch, (x for x in dict.fromkeys(cells) if type(x) is str)), 1
        ):
            yield cells.index(shown), f"the column '{name}' holds the error {shown}, which is read as text"
    yield from islice(_merged_ids(texts[names[0]], columns[0]), 1)
    if len(rows) < 3:
        return
    firsts = [column[0] for column in columns if _NUMBERS.issuperset(map(type, column[1:]))]
    if any(firsts) and not any(map(_is_number, firsts)):
        yield 0, "this row has words above columns of numbers; if they are units, delete it"
    if _ends_in_totals(columns):
        yield len(rows) - 1, "this row adds up those above it, and is read as data; if it is none, delete it"


def _merged_ids(texts: Sequence[str], values: Sequence[Any]) -> Iterator[tuple[int, str]]:
    """A first column of cells that all differ holds ids, which must still differ as numbers."""
    if len(set(values)) < len(texts) == len(set(texts)):
        spellings: dict[Any, str] = {}
        for position, (text, value) in enumerate(zip(texts, values)):
            if (first := spellings.setdefault(value, text)) != text:
                yield position, f"'{text}' is read as the same value as '{first}' above it"


def _ends_in_totals(columns: Sequence[Sequence[Any]]) -> bool:
    """A label and one sum show it. With no label, it takes a sum in each column that is filled."""
    if not any(isinstance(x[-1], str) and (not x[-1] or _TOTAL.fullmatch(x[-1])) for x in columns):
        return False
    filled = [column for column in columns if column[-1] not in (None, "")]
    sums = [
        _is_number(column[-1]) and column[-1] == sum(filter(_is_number, column[:-1])) for column in filled
    ]
    if any(isinstance(column[-1], str) and _TOTAL.fullmatch(column[-1]) for column in filled):
        return any(sums)
    return all(sums) and any(column[-1] == "" and all(column[:-1]) for column in columns)


def _is_number(value: Any) -> bool:
    return type(value) in _NUMBERS
