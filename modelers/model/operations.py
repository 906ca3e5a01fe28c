"""The language's operators and functions on any values. The grounder and `gmaxsat.Model` both use them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from itertools import chain, pairwise
from typing import Any

from ...core.formula.group_formula import count_of
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..data.amounts import Amount
from ..data.dates import Date
from ..data.recognition import recognised
from ..data.records import Record
from ..data.times import is_zero
from .constraints import records
from .constraints.table import membership
from .meaning import arithmetic, building, calendar, comparison, constants
from .meaning.compounds import Global, Signature
from .meaning.evaluation import Evaluation
from .meaning.money import holds_amounts, on_figures
from .meaning.nodes import Variable
from .meaning.selection import case_by_case, partial, select
from .meaning.values import (
    Choice,
    Partial,
    Truth,
    Varying,
    as_items,
    as_sequence,
    as_whole,
    is_constant,
    is_sequence,
    total_part,
)

Operation = Callable[..., Any]
_NEED_LIFTING = frozenset((Choice, Partial, tuple))


def _lifted(gives_condition: bool) -> Callable[[Operation], Operation]:
    """Let an operation on plain values take ones that may be undefined, or that a variable picks."""

    def lift(operation: Operation) -> Operation:
        @wraps(operation)
        def lifted(*arguments: Any) -> Any:
            if _NEED_LIFTING.isdisjoint(map(type, arguments)):
                return operation(*arguments)
            defined: list[Truth] = []
            totals = total_part(arguments, defined)
            at = next((at for at, argument in enumerate(totals) if type(argument) is Choice), None)
            if at is None:
                result = operation(*totals)
            else:
                result = case_by_case(totals[at], lambda case: lifted(*totals[:at], case, *totals[at + 1 :]))
            if not defined:
                return result
            return (
                building.conjunction([*defined, result])
                if gives_condition
                else partial(result, building.conjunction(defined))
            )

        return lifted

    return lift


_condition, _number = _lifted(True), _lifted(False)


def _arithmetic(operation: Operation) -> Operation:
    return on_figures(_number(operation))


def _relation(operation: Operation) -> Operation:
    """Sums of money that were worked out are compared as numbers. Those that were written may be text."""
    on_values = _condition(operation)
    on_numbers = on_figures(on_values)

    def relation(a: Any, b: Any) -> Any:
        is_worked_out = (type(a) is Partial and a.currency) or (type(b) is Partial and b.currency)
        return on_numbers(a, b) if is_worked_out else on_values(a, b)

    return relation


def _at_least(a: Any, b: Any, strictly: bool = False) -> Truth:
    """Two variable dates compare as numbers, which spares a case for each pair."""
    if type(a) is type(b) is Variable and not a.is_numeric and calendar.are_whole_days(a, b):
        a, b = calendar.day_number(a), calendar.day_number(b)
    return comparison.at_least(a, b, strictly)


RELATIONS: dict[str, Operation] = {
    "==": _relation(comparison.equal),
    "!=": _relation(lambda a, b: building.negation(comparison.equal(a, b))),
    ">=": _relation(_at_least),
    ">": _relation(lambda a, b: _at_least(a, b, True)),
    "<=": _relation(lambda a, b: _at_least(b, a)),
    "<": _relation(lambda a, b: _at_least(b, a, True)),
    "in": _condition(membership),
    "not in": _condition(lambda a, b: building.negation(membership(a, b))),
}
PRODUCTS: dict[str, Operation] = {
    "*": _arithmetic(arithmetic.multiplied),
    "/": on_figures(_number(arithmetic.ratio), is_ratio=True),
    "//": on_figures(_number(arithmetic.divided), is_ratio=True),
    "%": _arithmetic(lambda a, b: arithmetic.divided(a, b, wants_remainder=True)),
}


def power(base: Any, exponent: Any, switches: Switches) -> Any:
    return _arithmetic(lambda a, b: arithmetic.power(a, b, switches))(base, exponent)


def signed_sum(values: Sequence[Any], signs: Sequence[int]) -> Any:
    """`+` also joins lists, and strings."""
    if -1 not in signs and all(is_sequence(x) or isinstance(x, Varying) for x in values):
        return tuple(chain.from_iterable(map(as_sequence, values)))
    are_moments = all(calendar.is_time(x) or calendar.is_date(x) or is_zero(x) for x in values)
    if are_moments and any(map(calendar.is_time, values)):
        return calendar.time_sum(values, signs)
    if -1 not in signs and all(isinstance(x, str) for x in values) and set(map(type, values)) != {Amount}:
        return recognised("".join(values))
    if holds_amounts(tuple(values)):
        return on_figures(lambda *figures: signed_sum(figures, signs))(*values)
    if Partial not in map(type, values) and any(map(calendar.is_date, values)):
        return calendar.date_sum(values, signs)
    if any(type(value) in (Choice, Partial) for value in values):
        return _number(lambda *totals: signed_sum(totals, signs))(*values)
    return building.combination(zip(values, signs))


def _total(values: Any) -> Any:
    items = as_sequence(values)
    if all(calendar.is_time(x) or is_zero(x) for x in items) and any(map(calendar.is_time, items)):
        if not is_constant(items):
            raise Error("to add up times that variables pick, make each a number with minutes(t)")
        return calendar.time_sum(items, [1] * len(items))
    return building.plus(*items)


def interval(low: Any, high: Any) -> Sequence[Any]:
    if Date in (type(low), type(high)):
        return calendar.date_range(low, high)
    return range(as_whole(low), as_whole(high) + 1)


def conditional(condition: Any, if_true: Any, if_false: Any) -> Any:
    truth = building.as_condition(condition)
    if isinstance(truth, bool):
        return if_true if truth else if_false
    return select([(truth, if_true), (building.negation(truth), if_false)])


def paired(join: Callable[[Any, Any], Any], parts: Sequence[Any]) -> Any:
    """By halves, so that a long chain of an associative operator does not nest deeply."""
    half = len(parts) // 2
    return join(paired(join, parts[:half]), paired(join, parts[half:])) if half else parts[0]


def _extreme(of_numbers: Operation, wants_greatest: bool) -> Operation:
    def extreme(first: Any, *others: Any) -> Any:
        values = (first, *others) if others else as_sequence(first)
        if not values:
            raise Error("this list is empty, so it has no least or greatest")
        if all(isinstance(x, str) for x in values) or all(is_sequence(x) and is_constant(x) for x in values):
            return _sorted_end(values, wants_greatest)
        are_dates = all(map(calendar.is_date, values))
        if (are_dates or all(map(calendar.is_time, values))) and any(map(calendar.has_time_of_day, values)):
            return calendar.by_rank(of_numbers, values)
        if are_dates:
            return calendar.date_numbered(of_numbers(list(map(calendar.day_number, values))))
        return of_numbers(values)

    of_values = _number(extreme)
    of_amounts = on_figures(of_values)

    def as_written(first: Any, *others: Any) -> Any:
        values = (first, *others) if others else first
        are_strings = type(values) is tuple and all(isinstance(value, str) for value in values)
        return (of_values if are_strings else of_amounts)(first, *others)

    return as_written


def _sorted_end(values: Sequence[Any], wants_greatest: bool) -> Any:
    best = values[0]
    for value in values:
        best = value if comparison.exceeds(*((value, best) if wants_greatest else (best, value))) else best
    return best


def _length(values: Any) -> int:
    return (
        len(values)
        if type(values) is Record or isinstance(values, str)
        else count_of(values if isinstance(values, range) else as_sequence(values))
    )


def _range(first: Any, stop: Any = None, step: Any = 1) -> range:
    if as_whole(step) == 0:
        raise Error("the step of a range cannot be 0")
    return range(as_whole(first)) if stop is None else range(as_whole(first), as_whole(stop), step)


def _call_of(record: Any) -> Operation:
    """On constants alone, it is worked out at once."""

    def call(*arguments: Any) -> Any:
        made = record.of(*arguments)
        return made.evaluate(Evaluation()) if is_constant(made.parts) else made

    lifted = _condition(call) if issubclass(record, Global) else _number(call)
    return on_figures(lifted) if record.signature.takes_amounts else lifted


def _or_varying(name: str, of_list: Operation) -> Operation:
    """Few models have sequences, so what folds those is imported late."""

    def fold(items: Any, *others: Any) -> Any:
        if others or not isinstance(items, Varying):
            return of_list(items, *others)
        from .sequences.aggregates import aggregate

        return aggregate(name, items, _FOLDS["sum"])

    return fold


def _on_sequences(name: str) -> Operation:
    def call(*arguments: Any) -> Any:
        from .sequences import queries

        return getattr(queries, name)(*arguments)

    return call


_FOLDS: dict[str, Operation] = {
    "all": _condition(lambda xs: building.conjunction(as_sequence(xs))),
    "any": _condition(lambda xs: building.disjunction(as_sequence(xs))),
    "count": _number(lambda xs: building.plus(*map(building.as_condition, as_sequence(xs)))),
    "sum": _arithmetic(_total),
    "min": _extreme(arithmetic.minimum, wants_greatest=False),
    "max": _extreme(arithmetic.maximum, wants_greatest=True),
    "len": lambda xs: len(xs) if type(xs) is tuple else _number(_length)(xs),
}
SEQUENCE_ARGUMENTS = {
    "sequence": (1, 1),
    "legs": (1, 3),
    "owner": (2, 2),
    "position": (2, 2),
    "times": (4, 4),
}
SIGNATURES: dict[str, Signature] = {record.signature.name: record.signature for record in records()}
FUNCTIONS: dict[str, Operation] = {
    **{name: _or_varying(name, of_list) for name, of_list in _FOLDS.items()},
    **{name: _on_sequences(name) for name in SEQUENCE_ARGUMENTS},
    "abs": _arithmetic(lambda a: arithmetic.magnitude(a)),
    "range": _range,
    "all_equal": _condition(
        lambda xs: building.conjunction([comparison.equal(a, b) for a, b in pairwise(as_items(xs))])
    ),
    "date": _number(calendar.date),
    "weekday": _number(calendar.weekday),
    "minutes": _number(calendar.minutes),
    **constants.FUNCTIONS,
    **{record.signature.name: _call_of(record) for record in records()},
}
# A model that declares one of these names cannot call it.
HIDDEN_BY_NAMES = ("date", "weekday", "minutes", *constants.FUNCTIONS)
