"""What data is made of, besides strings and tuples."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, TypeAlias

Number: TypeAlias = int | Fraction


class Record(dict[Any, Any]):
    """Never changed once it is built, so it can be an index or a function's argument."""

    _hash: int | None = None

    def __hash__(self) -> int:  # type: ignore[override]
        if self._hash is None:
            self._hash = hash(frozenset(self.items()))
        return self._hash


class Modelled:
    """A part of a model, which may stand among data as it is."""

    __slots__ = ()


class Wrapper:
    """What stands for a part of a model in a user's program."""

    __slots__ = ()

    def model_value(self) -> Any:
        raise NotImplementedError


def simplest(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number
