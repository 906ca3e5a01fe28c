"""Numbers in text, and words for what stands where one was wanted."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import islice
from typing import Any

from ...core.runtime.errors import Error, odd_character
from ...core.runtime.switches import Switches

_DIGITS_AT_ONCE = 4000  # Python refuses to convert many more
_DECIMAL = re.compile(r"\+?(?P<whole>[0-9]*)(?:\.(?P<places>[0-9]*))?(?:[eE](?P<exponent>[+-]?[0-9]+))?")


def whole_number(word: str, switches: Switches, wanted: str = "a whole number") -> int:
    digits = word[1:] if word[:1] in "+-" else word
    if not (digits.isascii() and digits.isdigit()):
        raise Error(f"expected {wanted}, not {described(word)}")
    if len(digits) > switches.max_digits:
        raise Error(f"the digits of this number are {switches.refusal('max_digits')}")
    value = 0
    for start in range(0, len(digits), _DIGITS_AT_ONCE):
        part = digits[start : start + _DIGITS_AT_ONCE]
        value = value * 10 ** len(part) + int(part)
    return -value if word[0] == "-" else value


def weight_in(word: str, switches: Switches, wanted: str = "a weight, 0 or more") -> Any:
    """An int, or an exact fraction for a decimal such as `9.25` or `1e-3`."""
    match = _DECIMAL.fullmatch(word)
    if not match or not (match["whole"] or match["places"]):
        is_decimal_comma = re.fullmatch("[0-9]+,[0-9]+", word)
        raise Error(
            f"expected {wanted}, not {described(word)}"
            + (": write a decimal point" if is_decimal_comma else "")
        )
    places = match["places"] or ""
    exponent = whole_number(match["exponent"] or "0", switches) - len(places)
    if abs(exponent) > switches.max_digits:
        raise Error(f"the digits of this number are {switches.refusal('max_digits')}")
    digits = whole_number(match["whole"] + places, switches)
    if exponent >= 0:
        return digits * 10**exponent
    from fractions import Fraction

    return Fraction(digits, 10**-exponent)


def described(word: str) -> str:
    if not word:
        return "the end of the file"
    odd = next(filter(None, map(odd_character, word)), None)
    return repr(word[:40]) + (f", which has {odd}" if odd else "")


class _Numbers(dict[str, int]):
    """A table has the same few again and again, and looking one up is quicker than converting it."""

    def __init__(self, switches: Switches) -> None:
        self._switches = switches

    def __missing__(self, word: str) -> int:
        number = (
            int(word)
            if word.isascii() and word.isdigit() and len(word) < 30
            else whole_number(word, self._switches)
        )
        return self.setdefault(word, number)


class Words:
    """Text in which line breaks mean nothing. Only an error needs to know where a word stands."""

    def __init__(self, text: str, switches: Switches) -> None:
        self._text = text
        self._words = text.split()
        self._switches, self._known = switches, _Numbers(switches)
        self.at = 0

    @property
    def left(self) -> int:
        return len(self._words) - self.at

    def peek(self) -> str:
        return self._words[self.at] if self.left else ""

    def word(self) -> str:
        self.at += 1
        return self._words[self.at - 1] if self.at <= len(self._words) else ""

    def number(self, wanted: str, least: int | None = None) -> int:
        word = self.word()
        if (value := self._known.get(word)) is None:
            try:
                value = self._known[word] = whole_number(word, self._switches, wanted)
            except Error as error:
                raise self.fault(error.message) from None
        if least is not None and value < least:
            raise self.fault(f"expected {wanted}, {least} or more, not {word}")
        return value

    def numbers(self, count: int, wanted: str) -> list[int]:
        words = self._words[self.at : self.at + count]
        with suppress(Error):
            if len(words) == count:
                numbers = list(map(self._known.__getitem__, words))
                self.at += count
                return numbers
        return [self.number(wanted) for _ in range(count)]

    def fault(self, message: str, at: int | None = None) -> Error:
        """At the word that was read last, unless told another."""
        at = max(0, min(self.at - 1 if at is None else at, len(self._words) - 1))
        match = next(islice(re.finditer(r"\S+", self._text), at, None), None)
        return error_at(message, self._text, match.start() if match else 0)


def error_at(message: str, text: str, position: int) -> Error:
    return Error(message, None, text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position))
