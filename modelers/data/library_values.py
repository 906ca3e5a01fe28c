"""The values of numpy, pandas, networkx and `datetime` as lists, mappings, numbers and text.

None of those libraries is imported, since that takes longer than many models take to solve.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ...core.runtime.errors import Error
from .dates import numbered
from .records import Number, simplest
from .times import DAY, HOUR, MINUTE, clock

_SECONDS_IN = {"W": 7 * DAY, "D": DAY, "h": HOUR, "m": MINUTE, "s": 1} | {
    unit: Fraction(1, 1000**power) for power, unit in enumerate(("ms", "us", "ns", "ps", "fs", "as"), 1)
}
_UNIX_EPOCH = 719_163  # 1970-01-01, as a day's number
_MISSING = ("NAType", "NaTType", "MaskedConstant")


class Labelled(NamedTuple):
    """A series. Unlike a mapping, it may repeat a label."""

    labels: Sequence[Any]
    values: Sequence[Any]
    is_list: bool  # Its labels are only the numbers of its rows.


def is_decimal(value: Any) -> bool:
    is_float = _kind(value) == "f" and not value.shape and type(value).__name__ not in _MISSING
    return is_float or isinstance(value, float | Decimal | Fraction)


def as_builtin(value: Any) -> Any:
    """One step simpler, or the value itself if it is none of theirs."""
    name = type(value).__name__
    if name in _MISSING:
        return None
    if hasattr(value, "adj") and hasattr(value, "edges") and not hasattr(value, "iloc"):
        neighbours = {node: list(value.adj[node]) for node in value}
        return {"nodes": list(value), "edges": list(value.edges()), "neighbours": neighbours}
    if hasattr(value, "iloc"):
        return _rows(value) if value.ndim == 2 else _series(value)
    if type(value).__module__.startswith("pandas") and not hasattr(value, "isoformat"):
        return _from_pandas(value)
    if hasattr(value, "tolist"):
        return _from_numpy(value)
    if hasattr(value, "isoformat"):
        return _without_zone(value).isoformat() if name == "time" else value.isoformat()
    if hasattr(value, "total_seconds"):
        return clock(simplest(DAY * value.days + value.seconds + Fraction(value.microseconds, 10**6)))
    if hasattr(value, "__index__") and not hasattr(value, "__len__"):
        return operator.index(value)
    return value


def _kind(value: Any) -> str:
    return getattr(getattr(value, "dtype", None), "kind", "")


def _without_zone(time: Any) -> Any:
    """With no day, a zone does not say what its offset is."""
    return time.replace(tzinfo=None)


def _from_numpy(value: Any) -> Any:
    """`tolist` would widen short floats, count fine times in their unit, and drop the names of fields."""
    if fields := getattr(getattr(value, "dtype", None), "names", None):
        return list(value) if value.shape else {name: value[name] for name in fields}
    if (kind := _kind(value)) not in ("f", "m", "M"):
        return value.tolist()
    if value.shape:
        return list(value.A if type(value).__name__ == "matrix" else value)
    if value != value:
        return None
    if kind == "m":
        return clock(_seconds_in(value))
    has_length = value.dtype.str.rstrip("]")[-1] not in "YM"
    return str.__str__(numbered(_UNIX_EPOCH, _seconds_in(value if has_length else value.astype("M8[D]"))))


def _seconds_in(value: Any) -> Number:
    written = value.dtype.str.partition("[")[2][:-1]
    if (unit := written.lstrip("0123456789")) not in _SECONDS_IN:
        raise Error(f"a {value.dtype} has no fixed length: give it in days or a finer unit")
    return simplest(int(value.astype("int64")) * int(written.removesuffix(unit) or 1) * _SECONDS_IN[unit])


def _from_pandas(value: Any) -> Any:
    if hasattr(value, "__len__") and hasattr(value, "dtype"):
        return _cells(value)
    if hasattr(value, "start_time"):  # A period stands for the moment at which it starts.
        return value.start_time.isoformat().removesuffix("T00:00:00")
    if hasattr(value, "closed_left"):
        return value.left, value.right
    return value


def _cells(column: Any) -> list[Any]:
    """Of a series, an index or one of pandas' arrays. Only the array behind it keeps a short float as it is."""
    is_short_float = _kind(column) == "f" and getattr(column.dtype, "itemsize", 8) < 8
    if is_short_float:
        return list(column.to_numpy(f"f{column.dtype.itemsize}", na_value=float("nan")))
    if getattr(column.dtype, "categories", None) is not None:
        categorical = getattr(column, "array", column)
        categories = [*_cells(categorical.categories), None]
        return [categories[code] for code in categorical.codes]
    return list(column)


def _is_numbered(index: Any) -> bool:
    return index.inferred_type in ("integer", "empty") and list(index) == list(range(len(index)))


def _series(series: Any) -> Any:
    if _is_numbered(series.index):
        return _cells(series)
    is_list = series.index.inferred_type == "integer" and series.index.name is None
    return Labelled(_cells(series.index), _cells(series), is_list)


def _rows(frame: Any) -> list[dict[Any, Any]]:
    """An index that has a name, or is not 0, 1, 2 and so on, becomes the first columns."""
    if not _is_numbered(frame.index) or any(frame.index.names):
        is_there = all(name is not None and name in frame.columns for name in frame.index.names)
        frame = frame.reset_index(drop=is_there, allow_duplicates=True)
    if repeated := [name for name, count in Counter(frame.columns).items() if count > 1]:
        raise Error(f"the column '{repeated[0]}' is repeated")
    names = _cells(frame.columns)
    return [dict(zip(names, row)) for row in zip(*(_cells(column) for _, column in frame.items()))]
