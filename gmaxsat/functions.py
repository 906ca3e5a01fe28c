"""The language's functions, for a `gmaxsat.Model`. They mean what docs/language.md says."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from .api.operators import Expression, applied, value_of, warner
from .modelers.model import typos
from .modelers.model.meaning.selection import item
from .modelers.model.operations import FUNCTIONS, SIGNATURES, conditional

__all__ = [
    "all",
    "all_different",
    "all_equal",
    "any",
    "circuit",
    "count",
    "cumulative",
    "date",
    "distinct",
    "element",
    "inverse",
    "max",
    "min",
    "minutes",
    "no_overlap",
    "no_overlap_2d",
    "optional_circuit",
    "regular",
    "sum",
    "vector",
    "weekday",
    "where",
]


def all(conditions: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["all"], conditions)


def any(conditions: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["any"], conditions)


def count(conditions: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["count"], conditions)


def sum(values: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["sum"], values)


def min(first: Any, *others: Any) -> Expression:
    return applied(FUNCTIONS["min"], first, *others)


def max(first: Any, *others: Any) -> Expression:
    return applied(FUNCTIONS["max"], first, *others)


def all_different(values: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["all_different"], values)


def all_equal(values: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["all_equal"], values)


def distinct(values: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["distinct"], values)


def no_overlap(starts: Iterable[Any], lengths: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["no_overlap"], starts, lengths)


def cumulative(
    starts: Iterable[Any], lengths: Iterable[Any], needs: Iterable[Any], capacity: Any
) -> Expression:
    return applied(FUNCTIONS["cumulative"], starts, lengths, needs, capacity)


def circuit(successors: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["circuit"], successors)


def optional_circuit(successors: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["optional_circuit"], successors)


def inverse(xs: Iterable[Any], ys: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["inverse"], xs, ys)


def no_overlap_2d(
    xs: Iterable[Any], ys: Iterable[Any], widths: Iterable[Any], heights: Iterable[Any]
) -> Expression:
    return applied(FUNCTIONS["no_overlap_2d"], xs, ys, widths, heights)


def regular(values: Iterable[Any], moves: Iterable[Any], start: Any, accepting: Iterable[Any]) -> Expression:
    values = _repeatable(values)
    symbols, moves = value_of(values), value_of(moves)
    warner(values)(*typos.in_moves(symbols, moves))
    return Expression(FUNCTIONS["regular"](symbols, moves, value_of(start), value_of(accepting)))


def date(text: Any) -> Expression:
    return applied(FUNCTIONS["date"], text)


def weekday(day: Any) -> Expression:
    return applied(FUNCTIONS["weekday"], day)


def minutes(time: Any, end: Any = None) -> Expression:
    return applied(FUNCTIONS["minutes"], time, end)


def where(condition: Any, if_true: Any, if_false: Any) -> Expression:
    """The language's `if_true if condition else if_false`."""
    return applied(conditional, condition, if_true, if_false)


def element(values: Any, index: Any, *more_indices: Any) -> Expression:
    """`values[index]`, for a list, a dict or a numpy array and an index that may be a variable."""
    table, indices = value_of(values), value_of((index, *more_indices))
    warn = warner([index])
    warn(*typos.in_lookup(table, indices[0]))
    return Expression(item(table, indices), warn)


def vector(values: Iterable[Any]) -> Expression:
    """A list as an expression: to compare lexicographically, or for a table, as in `vector([x, y]).is_in(pairs)`."""
    values = _repeatable(values)
    return Expression(tuple(value_of(values)), warner(values))


def _repeatable(values: Iterable[Any]) -> Iterable[Any]:
    return list(values) if isinstance(values, Iterator) else values


def __getattr__(name: str) -> Callable[..., Expression]:
    """A global constraint has its function here by itself. Those above are written out for type checkers."""
    if name not in SIGNATURES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return partial(applied, FUNCTIONS[name])
