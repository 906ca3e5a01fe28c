"""Rows that may not be what they are read as, such as those added for the eye. They are only reported."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

_TOTAL = re.compile(
    r"(grand |sub-?)?(total[set]?|totaal|sum(me|ma|a)?|somme|gesamt(summe)?)\W*", re.IGNORECASE
)


def odd_rows(
    texts: Mapping[str, Sequence[str]], columns: Sequence[Sequence[Any]]
) -> Iterator[tuple[int, str]]:
    """The position of each, and what to say of it."""
    names, rows = tuple(texts), list(zip(*columns))
    if len(names) > 1 and names in rows:
        yield rows.index(names), "this row repeats the header, and is read as data"
    yield from islice(_merged_ids(texts[names[0]], columns[0]), 1)
    if len(rows) < 3:
        return
    firsts = [column[0] for column in columns if all(map(_is_number, column[1:]))]
    if any(firsts) and not any(map(_is_number, firsts)):
        yield 0, "this row has words above columns of numbers; if they are units, delete it"
    if _ends_in_totals(columns):
        yield len(rows) - 1, "this row adds up those above it, and is read as data; if it is none, delete it"


def _merged_ids(texts: Sequence[str], values: Sequence[Any]) -> Iterator[tuple[int, str]]:
    """A first column of cells that all differ holds ids, which must still differ as numbers."""
    if len(set(texts)) == len(texts):
        spellings: dict[Any, str] = {}
        for position, (text, value) in enumerate(zip(texts, values)):
            if (first := spellings.setdefault(value, text)) != text:
                yield position, f"'{text}' is read as the same value as '{first}' above it"


def _ends_in_totals(columns: Sequence[Sequence[Any]]) -> bool:
    """A label and one sum show it. With no label, it takes a sum in each column that is filled."""
    filled = [column for column in columns if column[-1] not in (None, "")]
    sums = [
        _is_number(column[-1]) and column[-1] == sum(filter(_is_number, column[:-1])) for column in filled
    ]
    if any(isinstance(column[-1], str) and _TOTAL.fullmatch(column[-1]) for column in filled):
        return any(sums)
    return all(sums) and any(column[-1] == "" and all(column[:-1]) for column in columns)


def _is_number(value: Any) -> bool:
    return type(value) in (int, Fraction)
