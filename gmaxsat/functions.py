"""The language's functions, for a `gmaxsat.Model`. They mean what docs/language.md says."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import product
from typing import Any

from .api.operators import Expression, applied, cell_by_cell, cells_in, is_like_numpy, value_of, warner
from .modelers.data.records import as_given
from .modelers.model import typos
from .modelers.model.meaning.selection import item
from .modelers.model.meaning.values import as_sequence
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
    "each",
    "element",
    "inverse",
    "legs",
    "length",
    "max",
    "min",
    "minutes",
    "no_overlap",
    "no_overlap_2d",
    "optional_circuit",
    "owner",
    "position",
    "regular",
    "sequence",
    "sum",
    "times",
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
    return _extreme("min", first, *others)


def max(first: Any, *others: Any) -> Expression:
    return _extreme("max", first, *others)


def _extreme(name: str, *values: Any) -> Expression:
    if len(values) > 1 and builtins.any(map(cells_in, values)):
        return cell_by_cell(name, FUNCTIONS[name], *values)
    return applied(FUNCTIONS[name], *values)


def all_different(values: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["all_different"], values)


def all_equal(values: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["all_equal"], values)


def distinct(values: Iterable[Any]) -> Expression:
    return applied(FUNCTIONS["distinct"], values)


def no_overlap(starts: Iterable[Any], lengths: Iterable[Any], changes: Any = None) -> Expression:
    return applied(FUNCTIONS["no_overlap"], starts, lengths, changes)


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


def sequence(items: Iterable[Any]) -> Expression:
    """A domain, for `Model.var` and `Model.array`."""
    return applied(FUNCTIONS["sequence"], items)


def legs(route: Expression, *ends: Any) -> Expression:
    return applied(FUNCTIONS["legs"], route, *ends)


def each(items: Expression, function: Callable[..., Any]) -> Expression:
    """The language's `f(s) for s in route`, or `f(a, b) for (a, b) in legs(route)`."""
    from .modelers.model.sequences.lists import mapped_list

    return Expression(mapped_list(value_of(items), _tabulator(function)), warner([items]))


def length(items: Any) -> Expression:
    """The language's `len`, which Python's own cannot give for a sequence."""
    return applied(FUNCTIONS["len"], items)


def owner(routes: Any, stop: Any) -> Expression:
    return applied(FUNCTIONS["owner"], routes, stop)


def position(routes: Any, stop: Any) -> Expression:
    return applied(FUNCTIONS["position"], routes, stop)


def times(
    routes: Any, step: Callable[[Any, Any], Any], earliest: Callable[[Any], Any], first: Any
) -> Expression:
    tables = _tabulator(step), _tabulator(earliest)
    return Expression(FUNCTIONS["times"](value_of(routes), *tables, value_of(first)), warner([routes]))


def _tabulator(function: Callable[..., Any]) -> Callable[..., list[Any]]:
    def tabulate(tails: Any, heads: Any, skips_diagonal: bool = False) -> list[Any]:
        tails = as_given(tuple(tails))
        if heads is None:
            return [value_of(function(stop)) for stop in tails]
        return [
            0 if skips_diagonal and row == column else value_of(function(tail, head))
            for (row, tail), (column, head) in product(enumerate(tails), enumerate(as_given(tuple(heads))))
        ]

    return tabulate


def date(text: Any) -> Expression:
    return applied(FUNCTIONS["date"], text)


def weekday(day: Any) -> Expression:
    return applied(FUNCTIONS["weekday"], day)


def minutes(time: Any, end: Any = None) -> Expression:
    return applied(FUNCTIONS["minutes"], time, end)


def where(condition: Any, if_true: Any, if_false: Any) -> Expression:
    """The language's `if_true if condition else if_false`."""
    if cells_in(condition) or is_like_numpy(if_true) or is_like_numpy(if_false):
        return cell_by_cell("if", conditional, condition, if_true, if_false)
    return applied(conditional, condition, if_true, if_false)


def element(values: Any, index: Any, *more_indices: Any) -> Expression:
    """`values[index]`, for a list, a dict or a numpy array and an index that may be a variable."""
    if is_like_numpy(values):
        found: Expression = values[(index, *more_indices)]
        return found
    if builtins.any(map(is_like_numpy, (index, *more_indices))):
        table = value_of(values)
        return cell_by_cell("[]", lambda *own: item(table, own), index, *more_indices)
    table, indices = value_of(values), value_of((index, *more_indices))
    warn = warner([index])
    warn(*typos.in_lookup(table, indices[0]))
    return Expression(item(table, indices), warn)


def vector(values: Iterable[Any]) -> Expression:
    """A list as an expression: to compare lexicographically, or for a table, as in `vector([x, y]).is_in(pairs)`."""
    values = _repeatable(values)
    return Expression(tuple(as_sequence(value_of(values))), warner(values))


def _repeatable(values: Iterable[Any]) -> Iterable[Any]:
    return list(values) if isinstance(values, Iterator) else values


def __getattr__(name: str) -> Callable[..., Expression]:
    """A global constraint has its function here by itself. Those above are written out for type checkers."""
    if name not in SIGNATURES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return partial(applied, FUNCTIONS[name])
