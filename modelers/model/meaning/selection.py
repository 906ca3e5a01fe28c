"""Values that a condition or a variable index picks."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from operator import itemgetter
from typing import Any

from ....core.constraints.element import Element as KeptElement
from ....core.formula import invariants
from ....core.formula.constraints import Constraint, opposite
from ....core.formula.group_formula import count_of
from ....core.runtime.errors import Error, suggestion
from ...data.records import Blank, Record, folded
from .arrays import Array
from .building import combination, conjunction, disjunction, implication, negation
from .comparison import at_least, cases_of, equal
from .compounds import Compound, Encoder, Translator
from .evaluation import Evaluation
from .labels import label
from .linear import in_whole_numbers, possible_values, unscaled, with_one_term
from .nodes import Condition, Is, Linear, Node, Variable, whole_span
from .values import (
    Choice,
    Partial,
    Truth,
    Varying,
    as_sequence,
    described,
    is_symbolic,
    spread,
    total_part,
    unwrapped,
)

Cases = Sequence[tuple[Truth, Any]]
_SPARSEST_TABLE = 8  # entries for each that can be looked up


class Select(Compound):
    """(condition, whole number) pairs, of which exactly one holds."""

    __slots__ = ()

    def __init__(self, *cases: tuple[Truth, Any]) -> None:
        super().__init__(*cases)
        span = whole_span([value for _, value in cases])
        assert span
        self.low, self.high = span

    def evaluate(self, value_of: Evaluation) -> Any:
        return next(value_of(value) for condition, value in self.parts if value_of(condition))

    def possible(self) -> Sequence[Any]:
        return tuple(sorted({value for _, value in self.parts})) if self._is_table() else super().possible()

    def expansion(self) -> Any:
        if not self._is_table():
            return None
        return combination(
            [(self.low, 1), *((condition, value - self.low) for condition, value in self.parts)]
        )

    def cost_expansion(self) -> Any:
        """A table on two variables, as a price on each pair of values: bounds on a stand-in would say far less."""
        if self._is_table() or (table := self.as_table()) is None or len(table[0]) > 2:
            return self.expansion()
        pairs = [(conjunction((a, b)), value - self.low) for a, row in self.parts for b, value in row.parts]
        return combination([(self.low, 1), *pairs])

    def constant_cases(self) -> Cases | None:
        return self.parts if self._is_table() else None

    def kept(self, stand_in: Variable, above: bool, encoder: Encoder) -> Constraint:
        literals = [-encoder.literal(condition, False) for condition, _ in self.parts]
        if above:
            result, items = encoder.exact(stand_in), [encoder.at_least(value) for _, value in self.parts]
        else:
            numbers = (stand_in, *(value for _, value in self.parts))
            result, *items = (opposite(encoder.at_most(x)) for x in numbers)
        return KeptElement(result, tuple(zip(literals, items)))

    def invariant(self, translator: Translator) -> int:
        if (lookup := self._lookup(translator)) is not None:
            return lookup
        if self._is_table():
            return super().invariant(translator)
        place = translator.sum(*translator.total((case[0], at) for at, case in enumerate(self.parts)))
        inputs = [place, *(translator.node(value) for _, value in self.parts)]
        return translator.invariants.add_function(invariants.ELEMENT, inputs, self.magnitude)

    def _lookup(self, translator: Translator) -> int | None:
        if (found := self.as_table()) is None:
            return None
        (variables, entries), made = found, translator.invariants
        inputs = list(map(translator.node, variables))
        factors, size, shift = [], 1, 0
        for low, high in map(made.ranges.__getitem__, inputs):
            factors.append(size)
            shift, size = shift + size * low, size * (high - low + 1)
        if size > _SPARSEST_TABLE * len(entries) or abs(shift) > size**2:
            return None
        invariants.check_fits(self.magnitude)
        table, positions = [0] * size, [None if x.is_numeric else x.positions for x in variables]
        for key, entry in entries.items():
            table[sum([f * (at[x] if at else x) for f, at, x in zip(factors, positions, key)]) - shift] = (
                entry
            )
        return made.add(
            invariants.LOOKUP, inputs, factors, made.table_start(table) - shift, 0, self.magnitude
        )

    def as_table(self) -> tuple[tuple[Variable, ...], dict[tuple[Any, ...], int]] | None:
        """If it looks a constant up by variables alone: those, and the constant for all their values."""
        index, inner, entries = None, None, {}
        for condition, value in self.parts:
            if type(condition) is not Is or type((asked := condition.parts)[0]) is not Variable:
                return None
            row = ((), {(): value}) if type(value) is int else type(value) is Select and value.as_table()
            if not row or (index is not None and (index, inner) != (asked[0], row[0])):
                return None
            index, inner = asked[0], row[0]
            entries.update({(asked[1], *key): entry for key, entry in row[1].items()})
        return None if index is None or inner is None else ((index, *inner), entries)

    def _is_table(self) -> bool:
        return {int}.issuperset(map(type, map(itemgetter(1), self.parts)))


class Lookup(Compound):
    """(index, whole numbers), where the index is worked out from variables and is never out of range.

    It is quick to make, and gets its cases only when a formula is asked for.
    """

    __slots__ = ()

    def __init__(self, index: Any, entries: tuple[int, ...]) -> None:
        super().__init__(index, entries)
        reached = entries[index.low : index.high + 1]
        self.low, self.high = min(reached), max(reached)

    def evaluate(self, value_of: Evaluation) -> Any:
        return self.parts[1][value_of(self.parts[0])]

    def possible(self) -> Sequence[Any]:
        index, entries = self.parts
        return tuple(sorted(set(entries[index.low : index.high + 1])))

    def expansion(self) -> Any:
        return combination([(self.low, 1), *((case, x - self.low) for case, x in self._cases(self.low))])

    def constant_cases(self) -> Cases:
        return self._cases(None)

    def _cases(self, left_out: int | None) -> Cases:
        index, entries = self.parts
        term = with_one_term(index)
        return [(equal(term, at), entries[at]) for at in possible_values(term) if entries[at] != left_out]

    def invariant(self, translator: Translator) -> int:
        """One on a distance from 0 becomes a table on both sides of that."""
        (index, entries), made = self.parts, translator.invariants
        invariants.check_fits(self.magnitude)
        signed = getattr(index, "signed", None)
        inputs, factors, constant = translator.total([(index if signed is None else signed, 1)])
        table = entries if signed is None else entries[:0:-1] + entries
        start = made.table_start(table) + len(table) - len(entries)
        invariants.check_fits(
            sum(abs(x) * made.magnitudes[node] for node, x in zip(inputs, factors)) + abs(constant)
        )
        return made.add(invariants.LOOKUP, inputs, factors, start + constant, 0, self.magnitude)


def _is_lookup(entries: Any, index: Node) -> bool:
    is_whole = isinstance(index, Compound) or (type(index) is Linear and index.size > 1 and index.scale == 1)
    if not is_whole or type(entries) is not tuple or not 0 <= index.low < index.high < len(entries):
        return False
    return {int}.issuperset(map(type, entries))


def bound_by_cases(cases: Cases, stand_in: Variable, above: bool) -> Truth:
    return conjunction(
        implication(condition, at_least(stand_in, value) if above else at_least(value, stand_in))
        for condition, value in cases
    )


def partial(value: Any, defined: Truth) -> Any:
    return value if defined is True else Partial(value, defined)


def select(cases: Cases, is_exhaustive: bool = True) -> Any:
    """The value of the case that holds; at most one does. If none does, it is undefined."""
    possible = [case for case in cases if case[0] is not False]
    if is_exhaustive and len(possible) > 1 and whole_span([value for _, value in possible]):
        return Select(*possible)
    if cases and all(isinstance(value, Condition | bool) for _, value in cases):
        return disjunction([conjunction(case) for case in possible])
    totals, requirements = [], []
    for condition, value in possible:
        defined: list[Truth] = []
        totals.append((condition, unwrapped(value, defined)))
        requirements += [implication(condition, conjunction(defined))] if defined else []
    if not is_exhaustive:
        requirements.append(disjunction([condition for condition, _ in totals]))
        totals.append((negation(requirements[-1]), totals[0][1] if totals else cases[0][1] if cases else 0))
    return partial(_picked([case for case in totals if case[0] is not False]), conjunction(requirements))


def _picked(cases: Cases) -> Any:
    if len(cases) == 1:
        return cases[0][1]
    if any(isinstance(value, Varying) for _, value in cases):
        raise Error("a variable cannot pick a sequence: loop over them all, and test each with 'if ... else'")
    if not all(isinstance(value, Node | int | Fraction) and not is_symbolic(value) for _, value in cases):
        return Choice(*cases)
    scale, values = in_whole_numbers([value for _, value in cases])
    return unscaled(Select(*zip((condition for condition, _ in cases), values)), scale)


def case_by_case(value: Any, operation: Callable[[Any], Any]) -> Any:
    return select([(condition, operation(case)) for condition, case in cases_of(value)])


def item(container: Any, indices: Sequence[Any]) -> Any:
    """`container[i, j]`. In a list or a record that is `container[i][j]`."""
    defined: list[Truth] = []
    container, indices = unwrapped(container, defined), total_part(tuple(indices), defined)
    if is_symbolic(container):
        found = _item_of_each(container, indices)
    elif isinstance(container, Array):
        found = _cell(container, tuple(spread(indices)))
    else:
        found = (
            container.item_at(indices[0])
            if isinstance(container, Varying)
            else _member(container, indices[0])
        )
        found = item(found, indices[1:]) if len(indices) > 1 else found
    if defined and isinstance(found, Condition | bool):
        return conjunction([*defined, found])
    return partial(found, conjunction(defined))


def _item_of_each(container: Any, indices: Sequence[Any]) -> Any:
    """Rows may differ in length, so an index that is out of range for only some of them is undefined there."""
    cases, errors = [], []
    for condition, case in cases_of(container):
        try:
            cases.append((condition, item(case, indices)))
        except Error as error:
            errors.append(error)
    if not cases:
        raise errors[0]
    return select(cases, is_exhaustive=not errors)


def _cell(array: Array, key: tuple[Any, ...]) -> Any:
    if not any(isinstance(index, Node) for index in key) and (cell := array.at(key)) is not None:
        return cell
    if array.size and len(key) > array.arity:
        raise Error(
            f"'{array.name}' takes {array.arity} {'index' if array.arity == 1 else 'indices'}, not {len(key)}"
        )
    if any(isinstance(index, Node) for index in key):
        if len(key) < array.arity:
            return _chosen({start[: len(key)]: array.at(start[: len(key)]) for start in array.cells}, key)
        return _chosen(array.cells, key)
    words = [index for cell in list(array.cells)[:5000] for index in cell if isinstance(index, str)]
    strangers = [index for index in key if isinstance(index, str) and index not in words]
    hint = suggestion(strangers[0], words) if strangers else ""
    if strangers and not words:
        hint = f': "{strangers[0]}" is a string'
    raise Error(f"there is no {array.name}[{label(key)}]{hint}").about(
        *strangers, *(x for x in key if type(x) is Blank)
    )


def _member(container: Any, index: Any) -> Any:
    if isinstance(container, Record):
        if isinstance(index, Node):
            by_number = {int(k): v for k, v in container.items() if isinstance(k, str) and _is_numeral(k)}
            return _chosen({(key,): value for key, value in (by_number | container).items()}, (index,))
        for key in (index, label(index)):  # JSON has only strings for keys
            if key in container:
                return container[key]
        if container.is_row and isinstance(index, str) and (header := header_for(container, index)):
            return container[header]
        if index == "name" and container.label is not None:
            return container.label
        hint = suggestion(label(index), map(label, container)) or f"; it has {label(tuple(container)[:12])}"
        raise Error(f"this record has no '{label(index)}'{hint}").about(index)
    if not isinstance(container, tuple | range):
        raise Error(f"expected a list, a record or an array before this, not {described(container)}").about(
            container
        )
    if (isinstance(index, str) or is_symbolic(index)) and (rows := _by_first_cell(container)):
        if isinstance(index, str) and index not in rows:
            hint = suggestion(index, map(label, rows))
            raise Error(f"no row of this table starts with '{index}'{hint}").about(index)
        return _member(rows, index)
    if isinstance(index, Node) and _is_lookup(container, index):
        return Lookup(index, tuple(container))
    if isinstance(index, Node):
        return _chosen({(at,): value for at, value in enumerate(as_sequence(container))}, (index,))
    if not isinstance(index, int):
        raise Error(f"a list takes a whole number as its index, not {described(index)}").about(index)
    if not 0 <= index < count_of(container):
        is_table = bool(container) and type(container[0]) is Record and container[0].is_row
        hint = (
            "; a number is a row's position, so find an id with 'for r in rows if r.id == ...'"
            if is_table
            else ""
        )
        raise Error(
            f"the index {label(index)} is out of range: this list has {count_of(container)} items, from 0{hint}"
        )
    return container[index]


def header_for(row: Record, name: str) -> str | None:
    """The one that differs from the name only in letter case or spaces."""
    alike = [header for header in row if folded(header) == folded(name)]
    return alike[0] if len(alike) == 1 else None


def _by_first_cell(rows: Any) -> Record | None:
    if not rows or not all(type(row) is Record and row.is_row for row in (rows[0], rows[-1])):
        return None
    if rows[0].table is None or rows[0].table[0] is not rows:
        made = Record()
        for row in rows:
            if (
                made.setdefault(first := next(iter(row.values())) if row.label is None else row.label, row)
                is not row
            ):
                raise Error(f"two rows of this table start with '{label(first)}'").about(first)
        rows[0].table = (rows, made)
    found: Record = rows[0].table[1]
    return found


def _is_numeral(text: str) -> bool:
    return text.removeprefix("-").isdecimal() and len(text) < 20 and str(int(text)) == text


def _chosen(options: Mapping[tuple[Any, ...], Any], key: tuple[Any, ...]) -> Any:
    """The option whose key equals `key`, some of which is variable."""
    indices = [with_one_term(index) for index in key]
    if not any(isinstance(index, Choice) for index in indices):
        ranges = [possible_values(index) for index in indices]
        if (count := prod(map(count_of, ranges))) <= len(options):
            options = {found: options[found] for found in product(*ranges) if found in options} or options
        cases = [(conjunction(map(equal, indices, found)), value) for found, value in options.items()]
        return select(cases, is_exhaustive=sum(condition is not False for condition, _ in cases) == count)
    return select(
        [(conjunction(map(equal, indices, found)), value) for found, value in options.items()], False
    )
