"""Arithmetic on dates, constant or picked by variables, and the functions of dates and times."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ....core.formula.group_formula import count_of
from ....core.runtime.deadline import watched
from ....core.runtime.errors import Error
from ...data.dates import Date, numbered, seconds_in
from ...data.records import simplest
from .comparison import equal
from .linear import combination, possible_values, with_one_term
from .nodes import Node, Variable
from .selection import case_by_case, select
from .values import Choice, described, is_symbolic

_MOST_DAYS = 100_000  # in a list of dates, or among which a variable picks: over 270 years
_WEEK = 7


def is_date(value: Any) -> bool:
    if not is_symbolic(value):
        return type(value) is Date
    return all(map(is_date, (case for _, case in value.parts) if type(value) is Choice else value.values))


def are_whole_days(*variables: Variable) -> bool:
    return all(type(x) is Date and not x.is_open and not x.seconds for each in variables for x in each.values)


def day_number(value: Any) -> Any:
    return _of_each(value, lambda date: _as_date(date).day)


def date_sum(values: Sequence[Any], signs: Sequence[int]) -> Any:
    """A date plus days is a date, and a date less a date is a number of days."""
    dates = [(value, sign) for value, sign in zip(values, signs) if is_date(value)]
    total = combination([(day_number(x) if is_date(x) else x, sign) for x, sign in zip(values, signs)])
    if not (net := sum(sign for _, sign in dates)):
        return total
    if net < 0 and len(dates) < len(values):
        number = next(value for value in values if not is_date(value))
        raise Error(f"a date can be taken only from a date, not from {described(number)}").about(number)
    if net != 1:
        raise Error("dates cannot be added to each other: add a number of days, or subtract two dates")
    return date_numbered(total, getattr(dates[0][0], "seconds", 0) if len(dates) == 1 else 0)


def date_numbered(day: Any, seconds: int = 0) -> Any:
    days = possible_values(day := with_one_term(day)) if isinstance(day, Node) else [day]
    _check_count(count_of(days))
    if not all(isinstance(number, int) for number in days):
        raise Error("only a whole number of days can be added to a date")
    return select([(equal(day, number), numbered(number, seconds)) for number in watched(days)])


def date_range(first: Any, last: Any) -> tuple[Any, ...]:
    days = range(_as_date(first).day, _as_date(last).day + 1)
    _check_count(len(days))
    written = {date.day: date for date in (last, first) if not date.seconds}
    return tuple(written.get(day) or numbered(day) for day in watched(days))


def date(value: Any) -> Any:
    """Without its time, if it has one."""
    return _of_each(value, lambda x: numbered(x.day) if _as_date(x).seconds else x)


def weekday(value: Any) -> Any:
    return _of_each(value, lambda x: (_as_date(x).day - 1) % _WEEK)


def minutes(value: Any) -> Any:
    return _of_each(value, _minutes_in)


def _minutes_in(value: Any) -> Any:
    seconds = value.seconds if type(value) is Date else seconds_in(value) if isinstance(value, str) else None
    if seconds is None:
        raise Error(f'expected a time such as "08:30" or "2:15 PM", not {described(value)}').about(value)
    return simplest(Fraction(seconds, 60))


def _of_each(value: Any, operation: Callable[[Any], Any]) -> Any:
    return case_by_case(value, lambda x: _of_each(x, operation)) if is_symbolic(value) else operation(value)


def _as_date(value: Any) -> Date:
    if type(value) is not Date:
        raise Error(f'expected a date such as "2026-03-05", not {described(value)}').about(value)
    return value


def _check_count(days: int) -> None:
    if days > _MOST_DAYS:
        raise Error(f"these dates are past the limit of {_MOST_DAYS:,} days")
