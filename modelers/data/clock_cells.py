"""Cells that a workbook shows as a time of day, though they hold a day or more, or less than nothing.

python-calamine gives those as days in January 1900, or without their sign, so they are read again from their numbers.
"""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from .times import DAY, Time, clock, timed

BUILT_IN_CLOCKS = frozenset((18, 19, 20, 21, 45, 46, 47))  # the ids of such number formats
_LONGEST_DURATION = 10_000  # days; a larger number is a date, of which only the time is shown
_EPOCH = datetime(1899, 12, 30)
_NO_PLACEHOLDER = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|am/pm|a/p', re.IGNORECASE)


def is_clock(number_format: str) -> bool:
    placeholders = set(_NO_PLACEHOLDER.sub("", number_format.partition(";")[0]).lower())
    return not placeholders.isdisjoint("hs") and placeholders.isdisjoint("dy")


def from_days(days: float) -> str | None:
    """None where the library's own reading stands."""
    return clock(round(days * DAY)) if abs(days) < _LONGEST_DURATION else None


def from_iso(text: str) -> str | None:
    """Strict OOXML and OpenDocument store text such as PT36H30M. Strict OOXML may count the days from 1900."""
    if early := re.fullmatch(r"(1899-12-3[01]|1900-0[12]-\d\d)(?:T(.*))?", text):
        days = max(0, (datetime.fromisoformat(early[1]) - _EPOCH).days - 1)
        text = f"{days} days {early[2] or '00:00'}"
    elif re.fullmatch(r"-?P\d+D", text):
        text += "T0S"
    if type(time := timed(text.removeprefix("T"))) is not Time:
        return None
    seconds = round(time.seconds)
    return from_days(seconds / DAY) or (_EPOCH + timedelta(seconds=seconds)).isoformat().removesuffix(
        "T00:00:00"
    )
