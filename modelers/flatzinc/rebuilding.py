"""FlatZinc's items to variables, rules and costs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

from ...core.formula.group_formula import count_of
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ..model.ground_rule import GroundRule
from ..model.meaning.arrays import Array
from ..model.meaning.building import as_condition, as_number, conjunction, negation, plus, times
from ..model.meaning.comparison import at_least
from ..model.meaning.linear import bounds, possible_values
from ..model.meaning.nodes import And, Condition, Linear, Or, Term
from ..model.meaning.values import Truth, unwrapped
from ..model.variable_domains import BOOL
from ..problem import Limit
from .definitions import Definition, checked_uses, declared_span, definitions_in, variables_of
from .flat_problem import FlatProblem
from .items import Items
from .literals import Declared
from .open_integers import OpenIntegers
from .predicates import predicate, within

_DEEPEST = 40  # definitions within definitions; a longer chain is cut by a variable
_MOST_COPIES = 400  # terms that are written out again for the further uses of one definition
_LOOSEST = 16  # times the declared span, from which an expression's own bounds are too poor to encode it by
_NARROW = 1000  # a span that is cheap however loose


class Rebuilding:
    def __init__(self, items: Items, open_integers: OpenIntegers | None = None, limit: int = 0) -> None:
        """Integers that have no bounds stay within the limit: by default the user's, or else the widest of ours."""
        self.problem = FlatProblem(items.switches, items.sign, is_decision=items.objective is None)
        self._items, self._uses = items, checked_uses(items)
        self._definitions = definitions_in(items, self._uses)
        self._values: dict[Declared, Any] = {}
        self._depths: dict[Declared, int] = {}
        self._needless: set[int] = set()  # constraints, by identity
        self._unbounded: list[str] = []
        self._open = open_integers or OpenIntegers(items)
        self._limit = limit or items.switches.int_bound or self._open.limits()[-1]
        self._names = {x: name for name, _, _, x in reversed(list(self._cells())) if type(x) is Declared}
        # Only a successor that is a plain variable from 0 gets the moves of a tour.
        circuits = [c.arguments for c in items.constraints if c.name == "gmaxsat_circuit"]
        self._firsts = {x: first for successors, first in circuits for x in successors}
        powers = [c for c in items.constraints if c.name.startswith("int_pow")]
        # An expression's bounds may be looser than the declared ones, which a power would magnify.
        for variable in (
            x for c in powers for x in c.arguments[:2] if type(x) is Declared and x.domain is not None
        ):
            self._definitions.pop(variable, None)
        self._line = 0  # of the item in hand
        self._own_names: dict[Declared, str] = {}  # of those that stay variables

    def run(self) -> FlatProblem:
        try:
            for variable in self._items.variables:
                self._resolve(variable)
            for constraint in self._items.constraints:
                checkpoint()
                if id(constraint) not in self._needless:
                    name, arguments, self._line, _ = constraint
                    condition = predicate(name, len(arguments)).condition(list(map(self._value, arguments)))
                    self._require(f"{name}@{self._line}", self._line, condition)
        except Error as error:
            raise Error(error.message, None, self._line) from None
        self._add_costs()
        self._add_outputs()
        self._add_hint()
        if self._unbounded:
            self._add_limit(self._unbounded)
        return self.problem

    def _add_limit(self, names: list[str]) -> None:
        items, integers, limit = self._items, self._open, self._limit
        which = f"'{names[0]}' has" if len(names) == 1 else f"'{names[0]}' and {len(names) - 1} more have"
        caveat = f"{which} no bounds, so the answer and any proof hold only within ±{limit:,}"
        if items.switches.int_bound:
            self.problem.warn(caveat)
            return
        self.problem.limit = Limit(
            f"{caveat}: declare bounds, or --set int_bound=N",
            partial(integers.suffices, limit),
            lambda: (Rebuilding(items, integers, x).run() for x in integers.limits() if x < limit),
        )

    def _cells(self) -> Iterator[tuple[str, str | None, tuple[str, ...], Any]]:
        """What is printed: its name, its array and labels there, and its variable or value."""
        for array, shape, members, _ in self._items.outputs:
            for place, member in zip(product(*shape or ()) if members else (), members):
                labels = tuple(map(str, place))
                yield (
                    (f"{array}[{','.join(labels)}]" if shape else array),
                    array if shape else None,
                    labels,
                    member,
                )

    def _value(self, argument: Any) -> Any:
        if type(argument) is list:
            return tuple([self._values[x] if type(x) is Declared else x for x in argument])
        return self._values[argument] if type(argument) is Declared else argument

    def _resolve(self, root: Declared) -> None:
        """Depth first, on a stack of its own: definitions form chains as long as the file."""
        waiting, inputs = [root], dict[Declared, list[Declared]]()
        while waiting:
            checkpoint()
            variable = waiting[-1]
            if variable in self._values:
                waiting.pop()
            elif (definition := self._definitions.get(variable)) is None:
                self._add_variable(variable)
            elif variable in inputs:
                self._line = definition.constraints[0].line
                self._define(variable, definition, inputs[variable])
            else:
                found = [x for constraint in definition.constraints for x in variables_of(constraint)]
                inputs[variable] = [x for x in found if x is not variable]
                is_circular = any(x in inputs and x not in self._values for x in inputs[variable])
                if is_circular or len(found) - len(inputs[variable]) > len(definition.constraints):
                    self._add_variable(variable)
                else:
                    waiting += [x for x in inputs[variable] if x not in self._values]

    def _define(self, variable: Declared, definition: Definition, inputs: Sequence[Declared]) -> None:
        needs: list[Truth] = []
        value = unwrapped(definition.value(self._value), needs)
        value = as_condition(value) if variable.is_bool else as_number(value)
        depth = 1 + max([self._depths.get(x, 0) for x in inputs], default=0)
        if depth > _DEEPEST or (
            variable is not self._items.objective and self._is_better_named(variable, value)
        ):
            self._add_variable(variable)
            return
        self._values[variable], self._depths[variable] = value, depth
        self._needless.update(map(id, definition.constraints))
        needs.append(_in_domain(variable, value, definition))
        self._require(
            f"domain[{self._names.get(variable, variable.name)}]", variable.line, conjunction(needs)
        )

    def _is_better_named(self, variable: Declared, value: Any) -> bool:
        if type(value) in (Linear, And, Or):
            size = len(value.parts[0] if type(value) is Linear else value.parts)
            return (size - 2) * (self._uses[variable] - 2) > _MOST_COPIES and size > 2
        if not isinstance(value, Term) or not isinstance(variable.domain, range):
            return False
        return bool(value.high - value.low > max(_NARROW, _LOOSEST * count_of(variable.domain)))

    def _add_variable(self, variable: Declared) -> None:
        name, domain = self._names.get(variable, variable.name), variable.domain
        self._line = variable.line
        first = self._firsts.get(variable, 0)
        if domain is None:
            self._unbounded += [name] if self._open.is_open(variable) else []
            domain = self._open.domain(variable, self._limit)
        if not domain:
            self._require(f"domain[{name}]", variable.line, False)
            domain = range(1)
        values: Sequence[int] = (
            range(domain.start - first, domain.stop - first)
            if isinstance(domain, range)
            else tuple([value - first for value in domain])
        )
        self._own_names[variable] = name = f"{name}{-first:+}" if first else name
        made = self.problem.add_variable(name, BOOL if variable.is_bool else values)
        self._values[variable] = plus(made, first) if first else made

    def _require(self, name: str, line: int, condition: Truth) -> None:
        if condition is not True:
            self.problem.add_rule(GroundRule("hard", name, line, condition))

    def _add_costs(self) -> None:
        """Each condition that is paid for becomes a soft rule, and so a group."""
        items, add = self._items, self.problem.add_rule
        cost = times(self._value(items.objective or 0), items.sign)
        terms, constant = (
            cost.parts if type(cost) is Linear else ((), cost) if type(cost) is int else (((cost, 1),), 0)
        )
        for number, (term, factor) in enumerate(terms, 1):
            name = f"objective[{number}]"
            if isinstance(term, Condition):
                add(
                    GroundRule(
                        "soft", name, items.solve_line, negation(term) if factor > 0 else term, abs(factor)
                    )
                )
                constant += min(factor, 0)
            else:
                add(
                    GroundRule(
                        "minimize" if factor > 0 else "maximize", name, items.solve_line, term, abs(factor)
                    )
                )
        if constant:
            add(GroundRule("minimize", "objective[constant]", items.solve_line, constant))

    def _add_outputs(self) -> None:
        problem, own = self.problem, self._own_names
        problem.outputs = [x._replace(items=self._value(list(x.items))) for x in self._items.outputs]
        by_indices: dict[str, dict[tuple[int, ...], Any]] = {}
        for name, array, labels, member in self._cells():
            if name not in problem.variables:
                problem.derived[name] = self._value(member)
            if array is None:
                problem.names[name] = self._value(member)
                continue
            problem.printed_arrays.setdefault(array, {})[labels] = name
            by_indices.setdefault(array, {})[tuple(map(int, labels))] = self._value(member)
            if member in own:
                problem.variable_arrays.setdefault(array, {})[labels] = own[member]
        problem.names |= {array: Array(array, cells) for array, cells in by_indices.items()}
        for array, members in self._items.arrays.items():
            if cells := {(str(at),): own[x] for at, x in enumerate(members, 1) if x in own}:
                problem.variable_arrays[array] = dict(cells.items())

    def _add_hint(self) -> None:
        given = [(x, value) for x, value in self._items.warm_start.items() if x in self._own_names]
        hint = {
            self._own_names[x]: value if x.is_bool else value - self._firsts.get(x, 0) for x, value in given
        }
        self.problem.hint = hint or None


def _in_domain(variable: Declared, value: Any, definition: Definition) -> Truth:
    """True wherever that follows already, since a bound on a long sum would only slow the search."""
    domain, (low, high) = variable.domain, bounds(value)
    if domain is None:
        return True
    if isinstance(domain, frozenset):
        values = possible_values(value) if isinstance(value, Term) else range(low, high + 1)
        return (count_of(values) <= len(domain) and domain.issuperset(values)) or within(value, domain)
    if definition.total:
        low, high = declared_span(definition.total)
    reaches = low >= domain.start or at_least(value, domain.start)
    return conjunction((reaches, high < domain.stop or at_least(domain.stop - 1, value)))
