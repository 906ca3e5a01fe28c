"""The values that a variable may be declared with."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...core.runtime.errors import Error
from ..data.amounts import Amount
from ..data.records import Blank, Record
from .meaning.values import (
    as_sequence,
    described,
    is_constant,
    is_sequence,
)

BOOL = (False, True)


def checked_domain(domain: Any) -> Sequence[Any]:
    if not is_sequence(domain) or not (isinstance(domain, range) or is_constant(domain)):
        raise Error(f"a domain is 'bool' or a constant list, not {described(domain)}")
    if not domain:
        raise Error("this domain is empty")
    if isinstance(domain, range):
        return domain if domain.step > 0 else domain[::-1]
    members = list(map(_as_member, as_sequence(domain)))
    values = tuple(dict.fromkeys(members))
    if len(values) < len(members):
        _check_amounts(members)
    if odd := [value for value in values if isinstance(value, Fraction | Record | Blank) or value is None]:
        raise Error(f"a domain has whole numbers, strings and tuples, not {described(odd[0])}").about(odd[0])
    if len(values) == 2 and all(isinstance(value, bool) for value in values):
        return BOOL
    return tuple(sorted(values)) if all(type(value) is int for value in values) else values


def _check_amounts(members: Sequence[Any]) -> None:
    """5 equals both $5 and 5 €, which differ, so no value could stand for them all."""
    numbers = {x for x in members if type(x) is int}
    if twin := next((x for x in members if type(x) is Amount and x in numbers), None):
        raise Error(f'this domain has both "{twin}" and its plain number, which are equal').about(twin)


def _as_member(value: Any) -> Any:
    if type(value) is Amount and not value.is_written:
        return value.number
    return tuple(value) if isinstance(value, range) else value
