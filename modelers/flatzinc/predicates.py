"""What each FlatZinc predicate means: the standard ones, and those of our library."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from ...core.runtime.errors import Error, suggestion
from ..model.constraints.table import Table
from ..model.meaning import arithmetic, building
from ..model.meaning.building import (
    as_condition,
    as_number,
    conjunction,
    disjunction,
    minus,
    negation,
    plus,
)
from ..model.meaning.comparison import at_least, equal, exceeds
from ..model.meaning.linear import bounds, with_one_term
from ..model.meaning.values import Truth, is_constant
from ..model.operations import FUNCTIONS, paired
from . import meanings, partial_functions
from .declarations import Domain
from .meanings import Comparing, Implied, weighted
from .packed_rows import PackedRows, unpacked

Meaning = Callable[..., Any]
KINDS = {
    "i": "an integer",
    "b": "a Boolean",
    "c": "a constant integer",
    "s": "a constant set",
    "I": "an array of integers",
    "B": "an array of Booleans",
    "C": "an array of constant integers",
    "T": "an array of constant integers",  # It arrives packed, unless a number is too large for that.
}


class Predicate(NamedTuple):
    signature: str  # a letter of `KINDS` for each argument
    meaning: Meaning
    result: int | None = (
        None  # the argument that equals the meaning of the others; else the meaning must hold
    )


def within(value: Any, domain: Domain) -> Truth:
    if isinstance(domain, range):
        return conjunction((at_least(value, domain.start), exceeds(domain.stop, value)))
    value, (low, high) = with_one_term(value), bounds(value)
    members = sorted(member for member in domain if low <= member <= high)
    if high - low < 2 * len(members):
        return conjunction([negation(equal(value, x)) for x in range(low, high + 1) if x not in domain])
    return disjunction([equal(value, member) for member in members])


@lru_cache(8)  # Many constraints may share one large table.
def _rows(cells: Sequence[int] | bytes, width: int) -> PackedRows | tuple[tuple[int, ...], ...]:
    count = len(unpacked(cells) if isinstance(cells, bytes) else cells)
    if width < 1 or count % width:
        raise Error(f"a table of {count} values cannot have {width} columns")
    return PackedRows(cells, width) if isinstance(cells, bytes) else tuple(zip(*[iter(cells)] * width))


def _table(items: Sequence[Any], cells: Sequence[int] | bytes) -> Any:
    rows, numbers = _rows(cells, len(items)), tuple(map(as_number, items))
    return numbers in rows if is_constant(numbers) else bool(rows) and Table(numbers, rows)


def _regular(items: Sequence[Any], symbols: int, cells: Sequence[int], start: int, accepting: Domain) -> Any:
    rows = list(enumerate(_rows(cells, symbols), 1))
    moves = [(state, symbol, after) for state, row in rows for symbol, after in enumerate(row, 1) if after]
    return FUNCTIONS["regular"](items, tuple(moves), start, tuple(x for x, _ in rows if x in accepting))


def _from(positions: Sequence[Any], first: int) -> tuple[Any, ...]:
    return tuple(minus(position, first) for position in positions)


def _disjunctive(starts: Sequence[Any], lengths: Sequence[Any]) -> Truth:
    return conjunction(
        [*(at_least(length, 0) for length in lengths), FUNCTIONS["no_overlap"](starts, lengths)]
    )


def _strictly_disjunctive(starts: Sequence[Any], lengths: Sequence[Any]) -> Truth:
    """Even an empty task may not stand inside another."""
    whole, pairs = _disjunctive(starts, lengths), combinations(zip(starts, lengths), 2)
    if all(bounds(length)[0] > 0 for length in lengths):
        return whole
    apart = [
        disjunction((at_least(b, plus(a, a_length)), at_least(a, plus(b, b_length))))
        for (a, a_length), (b, b_length) in pairs
        if min(bounds(a_length)[0], bounds(b_length)[0]) <= 0
    ]
    return conjunction([whole, *apart])


_RELATIONS = {
    **{f"int_{name}": Predicate("ii", Comparing(name)) for name in meanings.RELATIONS},
    **{f"int_lin_{name}": Predicate("CIc", Comparing(name)) for name in meanings.RELATIONS},
    "set_in": Predicate("is", within),
    "bool_eq": Predicate("bb", building.equivalence),
    "bool_ne": Predicate("bb", building.exclusion),
    "bool_xor": Predicate("bb", building.exclusion),
    "bool_le": Predicate("bb", building.implication),
    "bool_lt": Predicate("bb", lambda a, b: conjunction((negation(a), b))),
    "bool_and": Predicate("bb", lambda *both: conjunction(both)),
    "bool_or": Predicate("bb", lambda *both: disjunction(both)),
    "bool_clause": Predicate("BB", meanings.clause),
    "bool_lin_le": Predicate("CBc", Comparing("le")),
    "array_bool_and": Predicate("B", conjunction),
    "array_bool_or": Predicate("B", disjunction),
    "array_bool_xor": Predicate("B", lambda flags: paired(building.exclusion, (False, *flags))),
    "fzn_all_different_int": Predicate("I", FUNCTIONS["all_different"]),
    "fzn_disjunctive": Predicate("II", _disjunctive),
    "fzn_disjunctive_strict": Predicate("II", _strictly_disjunctive),
    "fzn_cumulative": Predicate("IIIi", FUNCTIONS["cumulative"]),
    "gmaxsat_circuit": Predicate("Ic", lambda xs, first: FUNCTIONS["circuit"](_from(xs, first))),
    "gmaxsat_subcircuit": Predicate("Ic", lambda xs, first: FUNCTIONS["optional_circuit"](_from(xs, first))),
    "gmaxsat_inverse": Predicate(
        "IIcc", lambda xs, ys, i, j: FUNCTIONS["inverse"](_from(xs, j), _from(ys, i))
    ),
    "gmaxsat_no_overlap_2d": Predicate("IIII", FUNCTIONS["no_overlap_2d"]),
    "gmaxsat_regular": Predicate("IcCcs", _regular),
    "gmaxsat_table": Predicate("IT", _table),
}
_BOOL_ELEMENT = Predicate(
    "iBb", lambda index, flags: partial_functions.element(index, list(map(as_condition, flags))), 2
)
_FUNCTIONS = {
    "bool2int": Predicate("bi", as_number, 1),
    "bool_not": Predicate("bb", negation, 1),
    "bool_lin_eq": Predicate("CBi", weighted, 2),
    "int_abs": Predicate("ii", arithmetic.magnitude, 1),
    "int_plus": Predicate("iii", plus, 2),
    "int_times": Predicate("iii", meanings.product, 2),
    "int_div": Predicate("iii", partial_functions.quotient, 2),
    "int_mod": Predicate("iii", partial_functions.remainder, 2),
    "int_pow": Predicate("iii", partial_functions.power, 2),
    "int_pow_fixed": Predicate("ici", partial_functions.power, 2),
    "int_max": Predicate("iii", FUNCTIONS["max"], 2),
    "int_min": Predicate("iii", FUNCTIONS["min"], 2),
    "array_int_maximum": Predicate("iI", FUNCTIONS["max"], 0),
    "array_int_minimum": Predicate("iI", FUNCTIONS["min"], 0),
    "array_int_element": Predicate("iCi", partial_functions.element, 2),
    "array_var_int_element": Predicate("iIi", partial_functions.element, 2),
    "array_bool_element": _BOOL_ELEMENT,
    "array_var_bool_element": _BOOL_ELEMENT,
    "fzn_nvalue": Predicate("iI", FUNCTIONS["distinct"], 0),
}
_REIFIED_BY_COUNT = ("bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or", "array_bool_xor")
_ALL = _RELATIONS | _FUNCTIONS


@cache
def predicate(name: str, count: int) -> Predicate:
    """`NAME_reif` has one more argument that equals NAME's truth, and `NAME_imp` one that implies it."""
    stem = name.removesuffix("_imp") if name.endswith("_imp") else name.removesuffix("_reif")
    if (plain := _ALL.get(stem)) is None:
        if "set" in name:
            raise Error(f"'{name}' is on set variables, which gmaxsat does not have")
        hint = suggestion(name, _ALL) or "; flatten the model with 'minizinc --solver gmaxsat'"
        raise Error(f"there is no constraint '{name}' here{hint}")
    arity = len(plain.signature)
    if name.endswith("_imp"):
        found = Predicate(plain.signature + "b", Implied(plain))
    elif stem != name or (name in _REIFIED_BY_COUNT and count > arity):
        found = Predicate(plain.signature + "b", meanings.Truth(plain), arity)
    else:
        found = plain
    if count != len(found.signature):
        raise Error(f"'{name}' takes {len(found.signature)} arguments, not {count}")
    return found
