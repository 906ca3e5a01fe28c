"""Strings that spell a time of day or a duration. Both are a number of seconds, so they compare with each other."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cache

from ..decimals import decimal
from .doubts import doubt
from .quantities import Quantity, Relation
from .records import Number, simplest

MINUTE, HOUR, DAY = 60, 3600, 86400
_NUMBER = r"\d{1,15}(?:[.,]\d{1,9})?"
_HALF_DAY = r"\s*(?P<half>[ap])\.?\s?m\.?"
_CLOCK = r"(?P<hours>\d{1,7}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d{1,9})?))?"
_SPELLINGS = (
    rf"(?P<sign>[-+])?{_CLOCK}(?:{_HALF_DAY}|\s?(?:h|hrs?|uhr))?",
    rf"(?P<hours>\d\d?)(?:\.(?P<minutes>[0-5]\d))?{_HALF_DAY}",
    r"(?P<sign>-)?(?P<hours>\d{1,4})\s?(?-i:h)\s?(?P<minutes>[0-5]\d)",
    # Python and pandas write their durations in these two ways. The sign of the days is theirs alone.
    rf"(?P<days>-?\d{{1,9}}) days?,? \+?{_CLOCK}",
    rf"(?-i:(?P<sign>-)?P(?=.*[TD])(?:(?P<days>-?\d{{1,9}})D(?=T))?T(?=\d)(?:(?P<hours>{_NUMBER})H)?"
    rf"(?:(?P<minutes>{_NUMBER})M)?(?:(?P<seconds>{_NUMBER})S)?)",
    # Alone, "2d", "5m" and "1990s" more often mean a room, a length and a decade.
    rf"(?!\S*\d\s?[dms]$)(?P<sign>-)?(?=\d)(?:(?P<days>{_NUMBER})\s?(?:days?|(?-i:d)),?\s?)?"
    rf"(?:(?P<hours>{_NUMBER})\s?(?:hours?|hrs?|(?-i:h)),?\s?)?"
    rf"(?:(?P<minutes>{_NUMBER})\s?(?:minutes?|mins?\.?|(?-i:m)),?\s?)?"
    rf"(?:(?P<seconds>{_NUMBER})\s?(?:seconds?|secs?|(?-i:s)))?",
    r"(?P<hours>\d{1,4})(?-i:h)(?P<minutes>\d\d?)(?-i:m)(?:(?P<seconds>\d\d?)(?-i:s))?",
)
_UNITS = {"days": DAY, "hours": HOUR, "minutes": MINUTE, "seconds": 1}
_MAY_BE_TIME = re.compile(r"[-+]?(?:[0-9][0-9.,]*+\s?[:aApPdDhHmMsS]|P[-0-9T])").match
_LONGEST = 50  # characters


class Time(Quantity):
    noun = "time"
    seconds: Number

    def __hash__(self) -> int:
        return hash((self.noun, self.seconds))

    def __eq__(self, other: object) -> bool:
        if type(other) is int or type(other) is Fraction:
            doubt("time", f'the time "{self}" never equals a number; minutes(t) makes it one', self)
        return isinstance(other, str) and type(time := timed(other)) is Time and time.seconds == self.seconds

    def related(self, relation: Relation, other: Time) -> bool:
        return relation(self.seconds, other.seconds)


def timed(text: str) -> str:
    """A `Time` if the text spells one, and else the text itself."""
    if type(text) is not str or len(text) > _LONGEST or not _MAY_BE_TIME(text):
        return text
    for spelling in _spellings():
        if (match := spelling.fullmatch(text)) and (seconds := _seconds_in(match.groupdict())) is not None:
            time = Time(text)
            time.seconds = seconds
            return time
    return text


def time_of(seconds: Number) -> Time:
    """A time that was never written."""
    time = Time(clock(seconds))
    time.seconds = seconds
    return time


def is_zero(value: object) -> bool:
    """A sum of no durations is the number 0, so that number goes with times."""
    return type(value) is int and value == 0


def clock(seconds: Number, always_has_seconds: bool = False) -> str:
    """Such as 08:30, 36:00 or -01:30:05."""
    minutes, rest = divmod(max(seconds, -seconds), MINUTE)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
    if not rest and not always_has_seconds:
        return text
    return f"{text}:{int(rest):02}" + (f"{decimal(rest % 1):f}"[1:] if rest % 1 else "")


@cache
def _spellings() -> list[re.Pattern[str]]:
    return [re.compile(spelling.replace(r"\d", "[0-9]"), re.IGNORECASE) for spelling in _SPELLINGS]


def _seconds_in(parts: dict[str, str | None]) -> Number | None:
    written = {unit: text for unit in _UNITS if (text := parts.get(unit))}
    if any(re.search(r"^[1-9]\d{0,2},\d{3}$", text) for unit, text in written.items() if unit != "seconds"):
        return None  # The comma in "1,200 h" may group thousands.
    counts = {
        unit: int(text) if text.isdigit() else Fraction(text.replace(",", "."))
        for unit, text in written.items()
    }
    if half := parts.get("half"):
        if counts["hours"] > 12 or parts.get("sign"):
            return None
        counts["hours"] = counts["hours"] % 12 + (12 if half in "pP" else 0)
    seconds = simplest(sum(_UNITS[unit] * count for unit, count in counts.items()))
    return -seconds if parts.get("sign") == "-" else seconds
