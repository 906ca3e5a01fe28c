"""Which variables merely name an expression. Putting those back in gives a model as a person would write it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...core.runtime.deadline import watched
from ...core.runtime.errors import Error
from ..model.meaning.arithmetic import maximum
from ..model.meaning.building import combination, times
from .items import Constraint, Items
from .literals import Declared
from .predicates import predicate

ValueOf = Callable[[Any], Any]  # of an argument
Sum = tuple[list[tuple[Any, int]], int]  # terms with their factors, and a constant


class Definition(NamedTuple):
    constraints: Sequence[Constraint]  # that it makes needless
    value: Callable[[ValueOf], Any]
    total: Sum | None = None  # if it is one


def variables_of(constraint: Constraint) -> list[Declared]:
    return [
        x
        for argument in constraint.arguments
        for x in (argument if type(argument) is list else (argument,))
        if type(x) is Declared
    ]


def checked_uses(items: Items) -> Counter[Declared]:
    """How often each variable stands in a constraint."""
    used, room = list[Declared](), items.switches.max_ground_size - len(items.variables)
    for constraint in watched(items.constraints):
        name, arguments, line, _ = constraint
        try:
            predicate(name, len(arguments)).check(name, arguments)
        except Error as error:
            raise Error(error.message, None, line) from None
        room -= 1 + max([len(x) for x in arguments if type(x) in (list, tuple)], default=0)
        if room < 0:
            raise Error(f"here the model's size is {items.switches.refusal('max_ground_size')}", None, line)
        used += variables_of(constraint)
    return Counter(used)


def definitions_in(items: Items, uses: Counter[Declared]) -> dict[Declared, Definition]:
    """As the annotations say, and else each function's result and the objective. They may form circles."""
    found: dict[Declared, Definition] = {}
    spare = []
    for constraint in watched(items.constraints):
        target = constraint.defined
        if target and target not in found and (definition := _solved(constraint, target)):
            found[target] = definition
        elif not constraint.name.endswith("_imp"):
            spare.append(constraint)
    for constraint in watched(spare):
        result = predicate(constraint.name, len(constraint.arguments)).result
        named = None if result is None else constraint.arguments[result]
        named = items.objective if constraint.name == "int_lin_eq" else named
        if type(named) is Declared and named not in found and (definition := _solved(constraint, named)):
            found[named] = definition
    return found | _tight_bounds(items, uses, found)


def _solved(constraint: Constraint, target: Declared) -> Definition | None:
    name, arguments = constraint.name, constraint.arguments
    meaning = predicate(name, len(arguments))
    if name in ("int_eq", "bool_eq") and target in arguments:
        return Definition([constraint], lambda value_of: value_of(arguments[arguments[0] is target]))
    if name == "int_lin_eq" and (total := _rest(constraint, target)):
        return Definition([constraint], lambda value_of: _added(total, value_of), total)
    if meaning.result is None or arguments[meaning.result] is not target:
        return None
    others = [*arguments[: meaning.result], *arguments[meaning.result + 1 :]]
    return Definition([constraint], lambda value_of: meaning.meaning(*map(value_of, others)))


def _linear(constraint: Constraint) -> Sum:
    if constraint.name == "int_le":
        return list(zip(constraint.arguments, (1, -1))), 0
    factors, members, constant = constraint.arguments
    return list(zip(members, factors)) if len(members) == len(factors) else [], constant


def _rest(constraint: Constraint, target: Declared, factors: Sequence[int] = (1, -1)) -> Sum | None:
    """What the target is compared with, if it stands there once, and with one of these factors."""
    terms, constant = _linear(constraint)
    own = [factor for member, factor in terms if member is target]
    if len(own) != 1 or own[0] not in factors:
        return None
    return [(member, -own[0] * factor) for member, factor in terms if member is not target], own[0] * constant


def _added(total: Sum, value_of: ValueOf) -> Any:
    return combination([(total[1], 1), *((value_of(member), factor) for member, factor in total[0])])


def declared_span(total: Sum) -> tuple[float, float]:
    low: float = total[1]
    high = low
    for member, factor in total[0]:
        values = member.domain if type(member) is Declared else (member,)
        if not values:
            return -float("inf"), float("inf")
        ends = (values[0], values[-1]) if isinstance(values, range) else (min(values), max(values))
        low, high = low + min(factor * end for end in ends), high + max(factor * end for end in ends)
    return low, high


def _tight_bounds(
    items: Items, uses: Counter[Declared], defined: dict[Declared, Definition]
) -> dict[Declared, Definition]:
    """A makespan or a penalty that only has to reach some sums is, at an optimum, the greatest of them."""
    signs = {
        x: sign for x, sign in _costs(items, uses, defined).items() if not isinstance(x.domain, frozenset)
    }
    bounding: dict[Declared, list[tuple[Constraint, Sum]]] = {x: [] for x in signs if x not in defined}
    for constraint in watched(items.constraints if bounding else ()):
        if constraint.name in ("int_le", "int_lin_le"):
            target = next((x for x in variables_of(constraint) if x in bounding), None)
            if target and (rest := _rest(constraint, target, [-signs[target]])):
                bounding[target].append((constraint, rest))
    return {
        x: _greatest(x, signs[x], found)
        for x, found in bounding.items()
        if found and len(found) == uses[x] - (x is not items.objective)
    }


def _costs(items: Items, uses: Counter[Declared], defined: dict[Declared, Definition]) -> dict[Declared, int]:
    """1 for the variables that should be low, and -1 for those that should be high."""
    objective = items.objective
    if not isinstance(objective, Declared):
        return {}
    if objective not in defined:
        return {objective: items.sign}
    total, domain = defined[objective].total, objective.domain
    if total is None or uses[objective] > 1 or isinstance(domain, frozenset):
        return {}
    low, high = declared_span(total)
    if domain is not None and (low < domain.start if items.sign > 0 else high >= domain.stop):
        return {}  # the objective may not get as good as its terms would let it
    terms = [(x, factor) for x, factor in total[0] if type(x) is Declared and factor]
    return {x: 1 if factor * items.sign > 0 else -1 for x, factor in terms}


def _greatest(target: Declared, sign: int, bounding: list[tuple[Constraint, Sum]]) -> Definition:
    def value(value_of: ValueOf) -> Any:
        own = (
            [target.domain[0 if sign > 0 else -1]]
            if isinstance(target.domain, range) and target.domain
            else []
        )
        ends = [*own, *(_added(total, value_of) for _, total in bounding)]
        return times(maximum([times(end, sign) for end in ends]), sign)

    return Definition([constraint for constraint, _ in bounding], value)
