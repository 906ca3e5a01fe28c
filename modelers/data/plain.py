"""Outside values as a model's own: exact numbers, strings, tuples and records."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any
from unicodedata import normalize

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..decimals import decimal
from .dates import Date, dated, settle_column
from .places import Column
from .records import Blank, Modelled, Number, Record, Wrapper, folded, simplest

Warn = Callable[[str], None]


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
    open_dates: list[Date] = []
    made = _plain(value, switches, 0, open_dates)
    if open_dates:
        _settle([made], switches.dates)
    return made


def _settle(column: Sequence[Any], fallback: str) -> None:
    """Values in like places are a column: the items of lists, the keys of records, and each field."""
    settle_column(column, fallback)
    lists, records = [x for x in column if type(x) is tuple], [x for x in column if type(x) is Record]
    fields: dict[Any, list[Any]] = {}
    for key, value in chain.from_iterable(record.items() for record in records):
        fields.setdefault(key if len(records) > 1 or type(value) in (tuple, Record) else None, []).append(
            value
        )
    for inner in filter(None, (list(chain(*lists)), list(chain(*records)), *fields.values())):
        _settle(inner, fallback)


def _plain(value: Any, switches: Switches, depth: int, open_dates: list[Date]) -> Any:
    if type(value) in (int, bool, range, type(None), Record, Date, Blank) or isinstance(value, Modelled):
        return value
    if isinstance(value, str):
        text = dated(normalize("NFC", str.__str__(value)))
        open_dates += [text] if type(text) is Date and text.is_open else []
        return text
    if isinstance(value, type) and not isinstance(value, Iterable):
        raise Error(f"expected values, such as range(10) or a list, not the type {value.__name__}")
    if depth > switches.max_depth:
        raise Error(too_deep(switches))
    if isinstance(value, Wrapper):
        return value.model_value()
    if isinstance(value, float | Decimal | Fraction) or (
        getattr(getattr(value, "dtype", None), "kind", "") == "f" and not value.shape
    ):
        return _number(value, switches)
    if hasattr(value, "adj") and hasattr(value, "edges"):
        value = {
            "nodes": list(value),
            "edges": list(value.edges()),
            "neighbours": {v: list(value.adj[v]) for v in value},
        }
    elif hasattr(value, "to_dict") and hasattr(value, "index"):
        value = _from_pandas(value)
    elif hasattr(value, "tolist") and not (
        getattr(value.dtype, "kind", "") == "f" if hasattr(value, "dtype") else False
    ):
        return _plain(value.tolist(), switches, depth + 1, open_dates)
    elif hasattr(value, "isoformat"):
        return None if value != value else dated(value.isoformat())
    elif hasattr(value, "__index__") and not hasattr(value, "__len__"):
        return operator.index(value)
    checkpoint()
    if isinstance(value, Mapping):
        return Record(
            (_plain(k, switches, depth + 1, open_dates), _plain(v, switches, depth + 1, open_dates))
            for k, v in value.items()
        )
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = [_plain(item, switches, depth + 1, open_dates) for item in value]
        is_unordered = isinstance(value, Set) and type(value) in (set, frozenset)
        return tuple(
            sorted(items, key=lambda x: (0, x) if isinstance(x, int) else (1, repr(x)))
            if is_unordered
            else items
        )
    raise Error(f"a model cannot use a value of the type {type(value).__name__}")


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


def _from_pandas(value: Any) -> Any:
    """A frame is a list of records. A series is a list, or a record if its index has labels."""
    is_numbered = list(value.index) == list(range(len(value)))
    if hasattr(value, "columns"):
        return (value if is_numbered and not any(value.index.names) else value.reset_index()).to_dict(
            "records"
        )
    return value.tolist() if is_numbered else value.to_dict()
