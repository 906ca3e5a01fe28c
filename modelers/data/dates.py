"""Strings that spell a day, or a day and a time."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from functools import cache

from ...core.runtime.errors import Error
from .doubts import doubt
from .quantities import Quantity, Relation
from .records import Number
from .times import DAY, HOUR, MINUTE, Time, clock, timed

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
SERIAL_DAYS = range(20_000, 80_000)  # Spreadsheets count the days from 1954 to 2119 so.
_MONTHS = "january february march april may june july august september october november december"
_TIME = r"(?P<time>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:[ \u00a0\u202f]*[ap]\.?m\.?)?)"
_ZONE = r"(?: ?(?P<zone>Z|UTC|(?P<sign>[-+])(?P<hours>[01]\d)(?::?(?P<minutes>[0-5]\d))?))?"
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
_SHORTEST, _LONGEST = 6, 55  # characters
_LAST_CENTURY = 69  # and later years of two digits, as POSIX has it


class Date(Quantity):
    """`days` has its number if the day comes first, and if the month does. They differ only while that is open."""

    noun = "date"
    fields: tuple[int, int, int]  # the year, and then the other two as written
    days: tuple[int, int]
    seconds: Number  # since midnight
    offset: int | None  # the seconds by which its time zone is ahead of UTC, if it names one
    is_whole_day: bool  # Neither it nor its column has a time of day.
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
        if type(other) is int and other in SERIAL_DAYS:
            doubt("serial", f'the number {other} never equals the date "{self}"{serial_advice(other)}', other)
        if self is other or not isinstance(other, str):
            return self is other
        if type(other := dated(other)) is not Date:
            return False
        self._doubt_if_unlike(other)
        if hash(other) != hash(self) and (self.offset is None or other.offset is None):
            return False
        if (self.is_open or other.is_open) and self.ends_in_year and other.ends_in_year:
            return (self.fields, self.seconds) == (other.fields, other.seconds)
        return self.related(operator.eq, other)

    def related(self, relation: Relation, other: Date) -> bool:
        """The calendar is not needed where both readings agree."""
        self._doubt_if_unlike(other)
        known = self.order or other.order if self.ends_in_year and other.ends_in_year else None
        readings = [known == MONTH_FIRST] if known else [0, 1]
        seconds = seconds_later(self, other)
        verdicts = {relation(DAY * (self.days[at] - other.days[at]) + seconds, 0) for at in readings}
        return verdicts.pop() if len(verdicts) == 1 else relation(self.day, other.day)

    def _doubt_if_unlike(self, other: Date) -> None:
        if (self.seconds and other.is_whole_day) or (other.seconds and self.is_whole_day):
            moment, day = (self, other) if self.seconds else (other, self)
            fault = (
                f'"{moment}" has a time, but is compared with the day "{day}", which stands for its midnight'
            )
            doubt("time of day", f"{fault}; date(d) gives the day alone", moment)
        elif (self.offset is None) != (other.offset is None) and not (
            self.is_whole_day or other.is_whole_day
        ):
            doubt("zone", f'only one of "{self}" and "{other}" has a time zone, so their clocks are compared')


def seconds_later(late: Date, early: Date) -> Number:
    """By their times alone. The zones count only if both have one."""
    shift = 0 if late.offset is None or early.offset is None else late.offset - early.offset
    return late.seconds - early.seconds - shift


def serial_advice(value: object) -> str:
    """The end of a message about a value that stands where a date should."""
    is_serial = type(value) is int and value in SERIAL_DAYS
    return "; if it is a spreadsheet's serial number, format its column as dates" if is_serial else ""


def dated(text: str) -> str:
    """A `Date` if it spells one; else the text itself."""
    if type(text) is not str or not _SHORTEST <= len(text) <= _LONGEST or not _MAY_BE_DATE(text):
        return text
    for spelling in _spellings():
        if match := spelling.fullmatch(text):
            return _date_of(match) or text
    return text


def numbered(day: int, seconds: Number = 0, offset: int | None = None) -> str:
    """A date that was never written."""
    from datetime import date

    try:
        text = date.fromordinal(day + seconds // DAY).isoformat()
    except (ValueError, OverflowError):
        raise Error("this date is outside the years 1 to 9999") from None
    if seconds % DAY or offset is not None:
        text += f"T{clock(seconds % DAY, always_has_seconds=True)}"
    return dated(text if offset is None else f"{text}{'' if offset < 0 else '+'}{clock(offset)}")


def settle_dates(column: Sequence[Date], fallback: str) -> None:
    shown = {date.order for date in column} - {None}
    order = shown.pop() if len(shown) == 1 else None if shown else fallback
    has_times = any(date.seconds for date in column)
    for date in column:
        date.settle(order)
        date.is_whole_day &= not has_times


@cache
def _spellings() -> list[re.Pattern[str]]:
    time = rf"(?:(?:T|,? ){_TIME}{_ZONE})?"
    return [re.compile(_WEEKDAY + spelling + time, re.IGNORECASE | re.ASCII) for spelling in _SPELLINGS]


def _date_of(match: re.Match[str]) -> Date | None:
    parts, made = match.groupdict(), Date(match[0])
    year, made.ends_in_year = int(parts["y"]), "a" in parts
    if len(parts["y"]) == 2:
        year += 1900 if year >= _LAST_CENTURY else 2000
    a, b = (int(parts["a"]), int(parts["b"])) if made.ends_in_year else (int(parts["d"]), _month(parts["m"]))
    day_first, month_first = _day_number(year, b, a), made.ends_in_year and _day_number(year, a, b)
    time = parts["time"] and timed(parts["time"])
    if (time and type(time) is not Time) or not (day_first or month_first):
        return None
    made.fields, made.seconds = (year, a, b), time.seconds if time else 0
    offset = HOUR * int(parts["hours"] or 0) + MINUTE * int(parts["minutes"] or 0)
    made.offset = (-offset if parts["sign"] == "-" else offset) if parts["zone"] else None
    made.is_whole_day = parts["time"] in (None, "00:00:00")  # pandas writes its days so.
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
