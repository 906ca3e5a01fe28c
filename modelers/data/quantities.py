"""What dates, times and amounts share, and the order of any two strings."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, ClassVar, Self

from ...core.runtime.errors import Error
from .doubts import doubt
from .records import Misfit

Relation = Callable[[Any, Any], bool]
_LOOKS_LIKE_QUANTITY = re.compile(r"\W{0,4}\d|\w{1,9}[.,]?\W{1,2}\d").match
_ONE_NUMBER = re.compile(r"([^\d(−-]*)(\d+)([.,]\d+|)(\D*)").fullmatch


class Quantity(str):
    """A string that spells a value. It prints as it was written, but equals other spellings of that value."""

    noun: ClassVar[str]

    def related(self, relation: Relation, other: Self) -> bool:
        raise NotImplementedError

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str.__str__(self),)


def in_order(relation: Relation, a: str, b: str) -> bool:
    """Two quantities of one kind compare by value. Other strings compare as text."""
    if type(a) is type(b) and isinstance(a, Quantity) and isinstance(b, Quantity):
        return a.related(relation, b)
    for one, other in ((a, b), (b, a)):
        if isinstance(one, Quantity) and isinstance(other, Misfit | Quantity):
            found = f'"{other}"' if other else "an empty cell"
            raise Error(f'expected a {one.noun} to compare with "{one}", not {found}').about(other)
    if _LOOKS_LIKE_QUANTITY(a) and _LOOKS_LIKE_QUANTITY(b) and not _are_aligned(a, b):
        message = f'"{a[:40]}" and "{b[:40]}" are ordered as text; to order them by size, make them numbers'
        doubt("order", message, *(x for x in (a, b) if not isinstance(x, Quantity)))
    return relation(str.__str__(a), str.__str__(b))


def _are_aligned(a: str, b: str) -> bool:
    """Text order is the order of size if the two differ only in one number, digit for digit."""
    first, second = _ONE_NUMBER(a), _ONE_NUMBER(b)
    if not first or not second:
        return str.__eq__(a, b)
    return first.group(1, 4) == second.group(1, 4) and first.span(3) == second.span(3)
