"""Outside values as a model's own: exact numbers, strings, tuples and records."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any
from unicodedata import normalize

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ...core.store.store import Modelled
from ..decimals import decimal
from .amounts import Amount
from .dates import Date
from .library_values import Labelled, as_builtin, is_decimal
from .places import Column
from .recognition import recognised, settle_column
from .records import Blank, Number, Record, Series, Wrapper, folded, simplest
from .times import Time

Warn = Callable[[str], None]
_WHOLE = frozenset((int,))
_AS_THEY_ARE = frozenset((int, bool, range, type(None), Record, Series, Date, Time, Amount, Blank))


class Data:
    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.required: set[str] = set()  # named one by one, so a model that lacks one is an error
        self.optional: set[str] = set()  # the parts of a graph, which a model need not use
        self.warnings: list[str] = []
        self.columns: list[Column] = []  # of all tables that were read
        self.sheets: dict[
            str, Callable[[], Any]
        ] = {}  # by their folded names; read only if a param wants them
        self.spare: list[tuple[str, ...]] = []  # for each visible sheet, the names that it would serve

    def read_sheet_of(self, name: str) -> None:
        if read := self.sheets.pop(folded(name), None):
            self.values[name] = read()

    def give(self, name: str, value: Any) -> None:
        self.values[name] = value
        self.sheets.pop(folded(name), None)


def too_deep(switches: Switches) -> str:
    return f"the nesting of this data is {switches.refusal('max_depth')}"


def exact_number(text: str, switches: Switches) -> Number:
    """Of a decimal numeral, which may have an exponent."""
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 9 or len(digits.lstrip("+-")) + abs(int(exponent or 0)) > switches.max_digits:
        raise Error(f"the digits of this number are {switches.refusal('max_digits')}")
    return int(text) if len(text) < 20 and text.isdigit() else simplest(Fraction(Decimal(text)))


def plain(value: Any, switches: Switches) -> Any:
    """Takes numpy arrays, pandas frames and networkx graphs too, without importing their libraries."""
    if type(value) in _AS_THEY_ARE:
        return value
    unsettled: list[str] = []
    made = _plain(value, switches, 0, unsettled)
    if unsettled:
        _settle([made], switches.dates)
    return made


def _settle(column: Sequence[Any], fallback: str) -> None:
    """Values in like places are a column: the items of lists, the keys of records, and each field."""
    settle_column(column, fallback)
    lists, records = [x for x in column if type(x) is tuple], [x for x in column if isinstance(x, Record)]
    fields: dict[Any, list[Any]] = {}
    for key, value in chain.from_iterable(record.items() for record in records):
        fields.setdefault(key if len(records) > 1 or isinstance(value, tuple | Record) else None, []).append(
            value
        )
    for inner in filter(None, (list(chain(*lists)), list(chain(*records)), *fields.values())):
        _settle(inner, fallback)


def _plain(value: Any, switches: Switches, depth: int, unsettled: list[str]) -> Any:
    """`unsettled` gets the quantities that need a look at their column."""
    if type(value) in _AS_THEY_ARE or isinstance(value, Modelled):
        return value
    if isinstance(value, str):
        text = recognised(
            value if type(value) is str and value.isascii() else normalize("NFC", str.__str__(value))
        )
        if isinstance(text, Date | Amount) and (text.is_open or (type(text) is Date and text.seconds)):
            unsettled.append(text)
        return text
    if isinstance(value, type) and not isinstance(value, Iterable):
        raise Error(f"expected values, such as range(10) or a list, not the type {value.__name__}")
    if depth > switches.max_depth:
        raise Error(too_deep(switches))
    if isinstance(value, Wrapper):
        return value.model_value()
    if type(value) not in (list, tuple, dict):
        if is_decimal(value):
            return _number(value, switches)
        if (simpler := as_builtin(value)) is not value:
            return _plain(simpler, switches, depth + 1, unsettled)
    checkpoint()

    def inner(item: Any) -> Any:
        if type(item) is int or (
            type(item) is str and item.isidentifier() and item.isascii() and item[0] != "P"
        ):
            return item  # Of such words, only a duration in ISO's spelling is a quantity.
        return _plain(item, switches, depth + 1, unsettled)

    if isinstance(value, Labelled):
        return _labelled(list(map(inner, value.labels)), tuple(map(inner, value.values)), value.is_list)
    if isinstance(value, Mapping):
        return _labelled(list(map(inner, value.keys())), tuple(map(inner, value.values())), is_list=False)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        if _WHOLE.issuperset(map(type, items := tuple(value))) and not isinstance(value, Set):
            return items
        made = list(map(inner, items))
        if type(value) in (set, frozenset):
            made.sort(key=lambda x: (0, x) if isinstance(x, int) else (1, repr(x)))
        return tuple(made)
    raise Error(f"a model cannot use a value of the type {type(value).__name__}")


def _labelled(keys: list[Any], values: tuple[Any, ...], is_list: bool) -> Record:
    """A key that stands for two different values finds neither. Only a list may have one."""
    made = (Series if is_list else Record)(zip(keys, values))
    if len(made) < len(keys):
        for key in {key: None for key, value in zip(keys, values) if made[key] != value}:
            if not is_list:
                raise Error(f"the key '{key}' is repeated, or spelt in two ways, with different values")
            del made[key]
    if type(made) is Series:
        made.members = values
    return made


def _number(value: Any, switches: Switches) -> Number | None:
    """A float means the decimal that it prints as. NaN is how pandas and numpy write an empty cell."""
    if isinstance(value, Fraction):
        if pow(10, value.denominator.bit_length(), value.denominator):
            raise Error(f"{value} is no exact decimal")
        value = decimal(value)
    text = str(value)
    if "inf" in text.lower():
        raise Error("a model's numbers are finite")
    return None if "nan" in text.lower() else exact_number(text, switches)
