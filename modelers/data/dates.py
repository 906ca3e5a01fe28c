"""Strings that spell a day. Each is still its text, but equals other spellings of its day, and orders by time."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from ...core.runtime.errors import Error
from .records import Misfit

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_MONTHS = "january february march april may june july august september october november december"
_TIME = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?(?:\s*([ap])\.?m\.?)?"
_SPELLINGS = (  # with a and b for a day and a month in either order
    r"(?P<y>\d{4})(?:[-/.]|\s?年\s?)(?P<m>\d\d?)(?:[-/.]|\s?月\s?)(?P<d>\d\d?)日?",
    r"(?P<a>\d\d?)(?P<mark>[-/]|\. ?)(?P<b>\d\d?)(?P=mark)(?P<y>\d{4})",
    r"(?P<a>\d\d?)/(?P<b>\d\d?)/(?P<y>\d\d)",
    r"(?P<a>\d\d)\.(?P<b>\d\d)\.(?P<y>\d\d)",
    r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[- ](?P<m>[a-z]{3,9})\.?,?[- ](?P<y>\d{4}|\d\d)",
    r"(?P<m>[a-z]{3,9})\.? (?P<d>\d\d?)(?:st|nd|rd|th)?,? (?P<y>\d{4})",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_MAY_BE_DATE = re.compile(r"\d\d?[-/. 年]\D{0,12}\d|\d(?:st|nd|rd|th|,) ").search
_SHORTEST, _LONGEST = 6, 45  # characters
_LAST_CENTURY = 69  # and later years of two digits, as POSIX has it


class Date(str):
    """`days` has its number if the day comes first, and if the month does. They differ only while that is open."""

    fields: tuple[int, int, int]  # the year, and then the other two as written
    days: tuple[int, int]
    seconds: int  # since midnight
    ends_in_year: bool
    order: str | None  # as its own numbers show, or its column's

    @property
    def is_open(self) -> bool:
        return self.days[0] != self.days[1]

    @property
    def day(self) -> int:
        if self.is_open:
            raise Error(
                f"'{self}' may have its day or its month first: give --set dates=day-first or dates=month-first"
            ).about(self)
        return self.days[0]

    def settle(self, order: str | None) -> None:
        if self.is_open and order in (DAY_FIRST, MONTH_FIRST):
            day = self.days[order == MONTH_FIRST]
            self.days, self.order = (day, day), order

    def __hash__(self) -> int:
        """The same for every spelling, and whichever of the two comes first."""
        year, a, b = self.fields
        return hash((year, a + b, a * b))

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, str):
            return self is other
        if type(other := dated(other)) is not Date or hash(other) != hash(self):
            return False
        if (self.is_open or other.is_open) and self.ends_in_year and other.ends_in_year:
            return (self.fields, self.seconds) == (other.fields, other.seconds)
        return self._compared(operator.eq, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __lt__(self, other: str) -> bool:
        return self._compared(operator.lt, other)

    def __le__(self, other: str) -> bool:
        return self._compared(operator.le, other)

    def __gt__(self, other: str) -> bool:
        return self._compared(operator.gt, other)

    def __ge__(self, other: str) -> bool:
        return self._compared(operator.ge, other)

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str.__str__(self),)

    def _compared(self, relation: Callable[[Any, Any], bool], other: str) -> bool:
        """The calendar is not needed where both readings agree."""
        if type(other) is Misfit:
            raise Error(
                f'expected a date, not "{other}"' if other else "expected a date, not an empty cell"
            ).about(other)
        if type(other) is not Date:
            return relation(str.__str__(self), other)
        known = self.order or other.order if self.ends_in_year and other.ends_in_year else None
        readings = [known == MONTH_FIRST] if known else [0, 1]
        verdicts = {
            relation((self.days[at], self.seconds), (other.days[at], other.seconds)) for at in readings
        }
        return verdicts.pop() if len(verdicts) == 1 else relation(self.day, other.day)


def dated(text: str) -> str:
    """A `Date` if it spells one; else the text itself."""
    if type(text) is not str or not _SHORTEST <= len(text) <= _LONGEST or not _MAY_BE_DATE(text):
        return text
    for spelling in _spellings():
        if match := spelling.fullmatch(text):
            return _date_of(match) or text
    return text


def with_dates(value: Any) -> Any:
    return tuple(map(with_dates, value)) if type(value) is tuple else dated(value)


def numbered(day: int, seconds: int = 0) -> str:
    """A date that was never written."""
    from datetime import datetime, timedelta

    try:
        moment = datetime.fromordinal(day) + timedelta(seconds=seconds)
    except (ValueError, OverflowError):
        raise Error("this date is outside the years 1 to 9999") from None
    return dated(moment.isoformat() if seconds else moment.date().isoformat())


def settle_column(cells: Iterable[Any], fallback: str) -> None:
    dates = [cell for cell in cells if type(cell) is Date]
    shown = {date.order for date in dates} - {None}
    order = shown.pop() if len(shown) == 1 else None if shown else fallback
    for date in dates:
        date.settle(order)


def seconds_in(text: str) -> int | None:
    """Since midnight, if it spells a time."""
    if not (match := re.fullmatch(_TIME, text.strip(), re.IGNORECASE | re.ASCII)):
        return None
    hours, minutes, seconds = (int(number or 0) for number in match.groups()[:3])
    if minutes > 59 or seconds > 59 or (match[4] and hours > 12):
        return None
    if match[4]:
        hours = hours % 12 + (12 if match[4] in "pP" else 0)
    return 3600 * hours + 60 * minutes + seconds


@cache
def _spellings() -> list[re.Pattern[str]]:
    time = rf"(?:(?:T|,? )(?P<time>{_TIME}))?"
    return [re.compile(_WEEKDAY + spelling + time, re.IGNORECASE | re.ASCII) for spelling in _SPELLINGS]


def _date_of(match: re.Match[str]) -> Date | None:
    parts, made = match.groupdict(), Date(match[0])
    year, made.ends_in_year = int(parts["y"]), "a" in parts
    if len(parts["y"]) == 2:
        year += 1900 if year >= _LAST_CENTURY else 2000
    a, b = (int(parts["a"]), int(parts["b"])) if made.ends_in_year else (int(parts["d"]), _month(parts["m"]))
    day_first, month_first = _day_number(year, b, a), made.ends_in_year and _day_number(year, a, b)
    seconds = seconds_in(parts["time"]) if parts["time"] else 0
    if seconds is None or not (day_first or month_first):
        return None
    made.fields, made.seconds = (year, a, b), seconds
    made.days = (day_first or month_first, month_first or day_first)
    is_shown = made.ends_in_year and not (day_first and month_first)
    made.order = (DAY_FIRST if day_first else MONTH_FIRST) if is_shown else None
    return made


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((at for at, name in enumerate(_MONTHS.split(), 1) if name.startswith(text.lower())), 0)


def _day_number(year: int, month: int, day: int) -> int:
    """0 if there is no such day."""
    from datetime import date

    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return 0
