"""Arithmetic on dates, constant or picked by variables, and the functions of dates and times."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

from ....core.formula.group_formula import count_of
from ....core.runtime.deadline import watched
from ....core.runtime.errors import Error
from ...data.dates import Date, numbered, seconds_later, serial_advice
from ...data.records import Number, simplest
from ...data.times import DAY, MINUTE, Time, is_zero, time_of
from .building import combination, minus
from .comparison import equal, exceeds
from .linear import possible_values, with_one_term
from .nodes import Node, Variable
from .selection import case_by_case, select
from .values import Choice, described, is_symbolic

_MOST_DAYS = 100_000  # in a list of dates, or among which a variable picks: over 270 years
_WEEK = 7


def is_date(value: Any) -> bool:
    return _is_always(Date, value)


def is_time(value: Any) -> bool:
    return _is_always(Time, value)


def _is_always(kind: type, value: Any) -> bool:
    if not is_symbolic(value):
        return type(value) is kind
    return all(type(case) is kind for case in _outcomes(value))


def _outcomes(value: Any) -> Iterator[Any]:
    if not is_symbolic(value):
        yield value
    elif type(value) is Choice:
        for _, case in value.parts:
            yield from _outcomes(case)
    else:
        yield from value.values


def has_time_of_day(value: Any) -> bool:
    """Of a date or a time, or of a variable that picks one. Its day number then does not say all."""
    return any(type(x) is Time or not x.is_whole_day for x in _outcomes(value))


def by_rank(of_numbers: Callable[[list[Any]], Any], values: Sequence[Any]) -> Any:
    """The least or greatest of dates with times, or of times."""
    ranked = sorted(dict.fromkeys(x for value in values for x in _outcomes(value)), key=cmp_to_key(_order))
    ranks = {x: rank for rank, x in enumerate(ranked)}
    found = with_one_term(of_numbers([_of_each(value, ranks.__getitem__) for value in values]))
    return select([(equal(found, rank), x) for x, rank in ranks.items()])


def _order(a: Any, b: Any) -> int:
    return 1 if exceeds(a, b) else -1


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
        message = f"a date can be taken only from a date, not from {described(number)}{serial_advice(number)}"
        raise Error(message).about(number)
    if net != 1:
        raise Error("dates cannot be added to each other: add a number of days, or subtract two dates")
    if len(dates) == 1 and type(start := dates[0][0]) is Date:
        return date_numbered(total, start.seconds, start.offset)
    if len(dates) == 1 and has_time_of_day(start):
        return _of_each(start, lambda case: date_sum([case if x is start else x for x in values], signs))
    return date_numbered(total)


def time_sum(values: Sequence[Any], signs: Sequence[int]) -> Any:
    """Times and durations add up to a time, and move a date. All the values are one or the other."""
    if (at := next((at for at, value in enumerate(values) if is_symbolic(value)), None)) is not None:
        return _of_each(values[at], lambda case: time_sum([*values[:at], case, *values[at + 1 :]], signs))
    seconds = simplest(sum(sign * _as_time(x).seconds for x, sign in zip(values, signs)))
    if not (dates := [(x, sign) for x, sign in zip(values, signs) if type(x) is Date]):
        return time_of(seconds)
    if len(dates) > 1 or dates[0][1] < 0:
        raise Error("a time can be added to one date only; minutes(a, b) gives the time between two")
    return numbered(dates[0][0].day, seconds, dates[0][0].offset)


def date_numbered(day: Any, seconds: Number = 0, offset: int | None = None) -> Any:
    days = possible_values(day := with_one_term(day)) if isinstance(day, Node) else [day]
    _check_count(count_of(days))
    if not all(isinstance(number, int) for number in days):
        raise Error("only a whole number of days can be added to a date")
    return select([(equal(day, number), numbered(number, seconds, offset)) for number in watched(days)])


def date_range(first: Any, last: Any) -> tuple[Any, ...]:
    days = range(_as_date(first).day, _as_date(last).day + 1)
    _check_count(len(days))
    written = {date.day: date for date in (last, first) if not date.seconds}
    return tuple(written.get(day) or numbered(day) for day in watched(days))


def date(value: Any) -> Any:
    """Without its time, if it has one."""
    return _of_each(value, lambda x: x if _as_date(x).is_whole_day else numbered(x.day))


def weekday(value: Any) -> Any:
    return _of_each(value, lambda x: (_as_date(x).day - 1) % _WEEK)


def minutes(value: Any, end: Any = None) -> Any:
    """Since midnight, or from the first to the second."""
    if end is None:
        return _of_each(value, lambda x: _in_minutes(_as_time(x).seconds))
    if is_time(value) and is_time(end):  # Two variables then need no case for each pair.
        return minus(minutes(end), minutes(value))
    return _of_each(value, lambda a: _of_each(end, lambda b: _minutes_between(_as_time(a), _as_time(b))))


def _minutes_between(start: Date | Time, end: Date | Time) -> Number:
    if type(start) is Date and type(end) is Date:
        return _in_minutes(DAY * (end.day - start.day) + seconds_later(end, start))
    if type(start) is not type(end):
        message = f"expected two times or two dates, not {described(start)} and {described(end)}"
        raise Error(message).about(end, start)
    return _in_minutes(end.seconds - start.seconds)


def _in_minutes(seconds: Number) -> Number:
    return simplest(Fraction(seconds, MINUTE))


def _as_time(value: Any) -> Date | Time:
    if is_zero(value):
        return time_of(0)
    if not isinstance(value, Date | Time):
        raise Error(f'expected a time such as "08:30" or "2:15 PM", not {described(value)}').about(value)
    return value


def _of_each(value: Any, operation: Callable[[Any], Any]) -> Any:
    return case_by_case(value, lambda x: _of_each(x, operation)) if is_symbolic(value) else operation(value)


def _as_date(value: Any) -> Date:
    if type(value) is not Date:
        raise Error(
            f'expected a date such as "2026-03-05", not {described(value)}{serial_advice(value)}'
        ).about(value)
    return value


def _check_count(days: int) -> None:
    if days > _MOST_DAYS:
        raise Error(f"these dates are past the limit of {_MOST_DAYS:,} days")
