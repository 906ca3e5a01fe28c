"""Strings that spell a percentage or a sum of money."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from ...core.runtime.errors import Error
from ..decimals import decimal
from .decimal_marks import NUMERALS, without_grouping
from .quantities import Quantity, Relation
from .records import Number, simplest

_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MXN MYR "
    "NGN NOK NZD PKR PLN RON SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
_SIGN = r"(?:[A-Z]{1,2}(?=[$¥]))?[$£¥€₩₪₫₱₴₹₺₽฿￥]"
_WORD = rf"{_CODES.replace(' ', '|')}|kr\.?|zł|Kč|円|元"
_FIGURE = r"(?P<figure>[0-9.,](?:[0-9.,'’\s]*[0-9])?)"
_SPELLINGS = (
    rf"(?P<sign>[-+])?{_FIGURE}\s?(?P<unit>[%％]|{_SIGN}|{_WORD})",
    rf"(?P<sign>[-+])?(?P<unit>{_SIGN}|(?:{_WORD})(?=\s))\s*(?P<inner_sign>-)?{_FIGURE}",
)
_SAME_CURRENCY = {"EUR": "€", "GBP": "£", "INR": "₹", "US$": "USD", "￥": "¥", "kr.": "kr", "円": "JPY"}
_GROUPED_BY_COMMAS = ("$", "£", "¥", "₹", "USD", "JPY")  # So $1,200 needs no other cell to settle it.
_MAY_BE_AMOUNT = re.compile(r"[%％$£¥€₩₪₫₱₴₹₺₽฿￥円元łč]|[A-Z]{3}|kr").search
_LONGEST = 40  # characters


class Amount(Quantity):
    """80% is 0.8, and $450 is 450 in the currency $."""

    noun = "percentage or sum of money"
    currency: str | None
    readings: dict[str, Number]  # It has one for each decimal mark that its text allows.
    is_written = True
    _hash: int

    @property
    def is_open(self) -> bool:
        return len(set(self.readings.values())) > 1

    @property
    def number(self) -> Number:
        if self.is_open:
            advice = "save numbers without thousands marks, or with two decimals"
            raise Error(f"'{self}' may have a decimal mark or a thousands mark: {advice}").about(self)
        return next(iter(self.readings.values()))

    def __hash__(self) -> int:
        """That of its number. Where the text alone leaves two, it is the larger's, however it is settled."""
        return self._hash

    def __eq__(self, other: object) -> bool:
        if type(other) is int or type(other) is Fraction:
            return other in self.readings.values() and other == self.number
        if not isinstance(other, str) or type(other := priced(other)) is not Amount:
            return False
        if str.__eq__(self, other) and self.is_written and other.is_written:
            return True
        if self.currency != other.currency or set(self.readings.values()).isdisjoint(other.readings.values()):
            return False
        return self.related(operator.eq, other)

    def related(self, relation: Relation, other: Amount) -> bool:
        shared_currency(self.currency, other.currency, self, other)
        return relation(self.number, other.number)


def priced(text: str) -> str:
    """An `Amount` if the text spells one, and else the text itself."""
    if type(text) is not str or len(text) > _LONGEST or not _MAY_BE_AMOUNT(text):
        return text
    is_in_brackets = text[0] + text[-1] == "()"  # Accountants write a negative sum so.
    inner = (text[1:-1] if is_in_brackets else text).replace("−", "-")
    if not (match := next(filter(None, (spelling.fullmatch(inner) for spelling in _spellings())), None)):
        return text
    unit, figure = _SAME_CURRENCY.get(match["unit"], match["unit"]), match["figure"]
    is_share = unit in "%％"
    if is_share and is_in_brackets:
        return text
    sign = -1 if is_in_brackets or "-" in (match["sign"], match.groupdict().get("inner_sign")) else 1
    readings = {
        mark: simplest(sign * Fraction(without_grouping(figure, mark)) / (100 if is_share else 1))
        for mark, numeral in NUMERALS.items()
        if numeral.fullmatch(figure)
    }
    if not readings:
        return text
    amount = Amount(text)
    amount.currency, amount.readings = None if is_share else unit, readings
    if is_share:  # Shares of a thousand percent are far rarer than three decimals.
        _settle(amount, "," if "," in figure else ".")
    elif unit in _GROUPED_BY_COMMAS and "," in figure and match.start("unit") < match.start("figure"):
        _settle(amount, ".")
    amount._hash = hash(sign * max(sign * reading for reading in amount.readings.values()))
    return amount


def in_currency(number: Number, currency: str) -> Amount:
    """A sum that was worked out. It prints as a plain number."""
    amount = Amount(f"{decimal(number):f}" if isinstance(number, Fraction) else number)
    amount.currency, amount.readings, amount.is_written = currency, {".": number}, False
    amount._hash = hash(number)
    return amount


def shared_currency(first: str | None, second: str | None, *subjects: object) -> str | None:
    """A plain number goes with any currency."""
    if first and second and first != second:
        advice = "give all sums in one currency, or as plain numbers"
        raise Error(f"the currencies {first} and {second} do not mix; {advice}").about(*subjects)
    return first or second


def settle_amounts(amounts: Iterable[Amount], usual: str | None = None) -> None:
    """A column has one decimal mark. `usual` is that of its file, for where its own cells leave it open."""
    amounts = list(amounts)
    shown = {mark for amount in amounts if len(amount.readings) == 1 for mark in amount.readings}
    if mark := shown.pop() if len(shown) == 1 else None if shown else usual:
        for amount in amounts:
            _settle(amount, mark)


def _settle(amount: Amount, mark: str) -> None:
    if amount.is_open:
        amount.readings = {mark: amount.readings[mark]}


@cache
def _spellings() -> list[re.Pattern[str]]:
    return list(map(re.compile, _SPELLINGS))
