"""`sequence`, `legs`, `owner`, `position` and `times`."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from math import lcm
from typing import Any

from ....core.formula.group_formula import count_of
from ....core.formula.invariants import LARGEST
from ....core.runtime.errors import Error
from ...data.records import Record
from ..meaning.arrays import Array
from ..meaning.building import disjunction, negation
from ..meaning.linear import unscaled
from ..meaning.selection import item, partial, select
from ..meaning.values import Several, Truth, as_sequence, described, is_constant, is_sequence, spread
from ..variable_domains import checked_domain
from .family import Clock, Family, SequenceOf
from .lists import Legs, SequenceVariable, Tabulator, rescaled, whole_numbers

MOST_ITEMS = 5000  # The search keeps a number for each pair of them.


def sequence(items: Any) -> SequenceOf:
    if not is_sequence(items) or not (isinstance(items, range) or is_constant(items)):
        raise Error(f"a sequence is made from a constant list, not {described(items)}").about(items)
    if count_of(items) > MOST_ITEMS:
        raise Error(f"a sequence is made from at most {MOST_ITEMS:,} items, not {count_of(items):,}")
    if isinstance(items, tuple) and any(isinstance(x, Record) for x in items):
        raise Error(
            "a sequence holds numbers, strings or tuples: make it from the rows' ids, or their positions"
        )
    return SequenceOf(checked_domain(items) if items else ())


def legs(route: Any, *ends: Any) -> Any:
    """In a view, a sequence may have become a plain list."""
    if type(route) is not SequenceVariable and not (type(route) is tuple and is_constant(route)):
        raise Error(f"'legs' takes one sequence, not {described(route)}").about(route)
    if len(ends) == 1 or not is_constant(ends):
        raise Error("'legs' takes a sequence alone, or with two constants: where it starts and where it ends")
    if isinstance(route, tuple):
        return tuple(pairwise([*ends[:1], *route, *ends[1:]])) if route else ()
    if ends:
        route.family.ends.setdefault(route.number, (ends[0], ends[1]))
    return Legs(route, ends)


def owner(routes: Any, stop: Any) -> Any:
    family, indices = _sequences_in(routes, "owner")

    def of(node: int) -> Any:
        if len(indices) == family.nobody and all(type(x) is int and x == at for at, x in indices.items()):
            return partial(family.owners[node], negation(family.holds(family.nobody, node)))
        return select([(family.holds(at, node), index) for at, index in indices.items()], is_exhaustive=False)

    return _for_stop(family, stop, of)


def position(routes: Any, stop: Any) -> Any:
    family, indices = _sequences_in(routes, "position")
    places = family.positions()

    def is_held(node: int) -> Truth:
        if len(indices) == family.nobody:
            return negation(family.holds(family.nobody, node))
        return disjunction([family.holds(at, node) for at in indices])

    return _for_stop(family, stop, lambda node: partial(places[node], is_held(node)))


def times(routes: Any, step: Tabulator, earliest: Tabulator, first: Any) -> Array:
    family, indices = _sequences_in(routes, "times")
    if not is_constant(first):
        raise Error(f"the place before a sequence's first is a constant, not {described(first)}")
    items = family.items
    wholes = list(map(_whole, (earliest(items, None), step([first], items), step(items, items, True))))
    scale = lcm(*(own for own, _ in wholes))
    try:
        opens, firsts, steps = (rescaled(whole, scale) for whole in wholes)
        clock = Clock(frozenset(indices), list(opens), list(firsts), steps)
        if (
            max([clock.latest(), *(-min(numbers, default=0) for numbers in (opens, firsts, steps))])
            >= LARGEST
        ):
            raise OverflowError
    except OverflowError:
        raise Error("the numbers of 'times' are too large: they must add up to less than 10^17") from None
    variables = family.times_by(clock, scale)
    return Array("times", {tuple(spread([x])): unscaled(time, scale) for x, time in zip(items, variables)})


def _whole(values: list[Any]) -> Any:
    if (whole := whole_numbers(values)) is not None:
        return whole
    odd = next((x for x in values if type(x) is not Several and not hasattr(x, "denominator")), 0)
    if odd == 0:
        raise Error("the numbers of 'times' are too large: they must add up to less than 10^17")
    hint = "; minutes(t) makes a time a number" if isinstance(odd, str) else ""
    raise Error(f"the functions of 'times' must give constant numbers, not {described(odd)}{hint}").about(odd)


def _sequences_in(routes: Any, function: str) -> tuple[Family, dict[int, Any]]:
    """Their family, and the index of each by its number there. One by itself has the index that it was given."""
    cells: dict[Any, Any]
    if type(routes) is SequenceVariable:
        cells = {routes.parts[3] or (0,): routes}
    elif type(routes) is Array:
        cells = dict[Any, Any](routes.cells)
    else:
        cells = {(at,): x for at, x in enumerate(as_sequence(routes) if is_sequence(routes) else ())}
    if not cells or not all(type(x) is SequenceVariable for x in cells.values()):
        raise Error(f"'{function}' takes a sequence, or an array of them, not {described(routes)}").about(
            routes
        )
    if len(families := {x.family for x in cells.values()}) > 1:
        raise Error(f"'{function}' takes sequences of one array")
    return families.pop(), {x.number: key[0] if len(key) == 1 else key for key, x in cells.items()}


def _for_stop(family: Family, stop: Any, of: Callable[[int], Any]) -> Any:
    if not is_constant(stop):
        return item(
            Array(family.name, {tuple(spread([x])): of(at) for x, at in family.nodes.items()}), [stop]
        )
    if stop not in family.nodes:
        raise Error(f"{described(stop)} is none of the items of '{family.name}'").about(stop)
    return of(family.nodes[stop])
