"""Ground expressions. Each kind can evaluate itself on values, apart from how it is encoded.

Nodes are equal when they have the same structure, so that a repeated subexpression is encoded once.
All of them are total: `values.Partial` carries what may be undefined.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from ...data.amounts import Amount
from ...data.records import Modelled, Number

Terms: TypeAlias = "tuple[tuple[Node, Any], ...]"  # each node with its coefficient


class Node(Modelled):
    __slots__ = ("_hash", "parts")
    low: Any  # bounds on its value as a number
    high: Any

    def __init__(self, *parts: Any) -> None:
        self.parts = parts
        self._hash = hash((type(self), parts))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            type(other) is type(self) and hash(other) == self._hash and other.parts == self.parts
        )

    def evaluate(self, value_of: Evaluation) -> Any:
        raise NotImplementedError


class Evaluation:
    """The value of any node, given those of the variables by name."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self._known: dict[int, tuple[Node, Any]] = {}

    def __call__(self, node: Any) -> Any:
        if not isinstance(node, Node):
            return tuple(map(self, node)) if isinstance(node, tuple) else node
        known = self._known.get(id(node))
        if known is None:
            known = self._known[id(node)] = (node, node.evaluate(self))
        return known[1]

    def total(self, terms: Terms) -> Any:
        return sum([coefficient * self(node) for node, coefficient in terms])


class Condition(Node):
    __slots__ = ()
    low, high = 0, 1


Truth: TypeAlias = Condition | bool


class Term(Node):
    """A whole number from `low` to `high`. One that is no variable says how it is encoded."""

    __slots__ = ("high", "low")

    def possible(self) -> Sequence[Any]:
        return range(self.low, self.high + 1)

    def expansion(self) -> Any:
        """An equal sum of simpler nodes, if there is one."""
        return None

    def cost_expansion(self) -> Any:
        """The same, for where it is paid for."""
        return self.expansion()

    def bound(self, stand_in: Variable, above: bool) -> Truth | None:
        """A condition that makes `stand_in` at least (or at most) this term, and that equality meets.

        None if the expansion serves, or the formula keeps the term whole.
        """
        return None


class Decision:
    """What has a value of its own. One with no name is auxiliary."""

    __slots__ = ()
    name: str
    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def evaluate(self, value_of: Evaluation) -> Any:
        return value_of.values[self.name]


class Flag(Decision, Condition):
    __slots__ = ("name",)
    values = (False, True)

    def __init__(self, name: str = "") -> None:
        self.name = name


class Variable(Decision, Term):
    """Its values rise if they are whole numbers. If they are not, it is symbolic and has no bounds."""

    __slots__ = ("equalities", "is_numeric", "name", "positions", "values")

    def __init__(
        self, values: Sequence[Any], name: str = "", positions: dict[Any, int] | None = None
    ) -> None:
        self.name, self.values = name, values
        self.equalities: dict[Any, Truth] = {}  # with constants
        self.is_numeric = isinstance(values, range) or set(map(type, values)) <= {int}
        self.positions = positions or (
            {} if isinstance(values, range) else {v: at for at, v in enumerate(values)}
        )
        if self.is_numeric:
            self.low, self.high = values[0], values[-1]

    def possible(self) -> Sequence[Any]:
        return self.values

    def position(self, value: Any) -> int | None:
        if self.positions:
            return self.positions.get(value)
        if type(value) is Amount:
            value = value.number
        return self.values.index(value) if isinstance(value, int) and value in self.values else None


def span_of(terms: Terms, constant: Number = 0) -> tuple[Any, Any]:
    low = high = constant
    for node, coefficient in terms:
        if coefficient > 0:
            low, high = low + coefficient * node.low, high + coefficient * node.high
        else:
            low, high = low + coefficient * node.high, high + coefficient * node.low
    return low, high


class Linear(Node):
    """`constant + sum(coefficient * node)`, over terms and conditions. The numbers may be fractions."""

    __slots__ = ("high", "low")

    def __init__(self, terms: Terms, constant: Number) -> None:
        super().__init__(terms, constant)
        self.low, self.high = span_of(terms, constant)

    def evaluate(self, value_of: Evaluation) -> Any:
        return value_of.total(self.parts[0]) + self.parts[1]


class Not(Condition):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return not value_of(self.parts[0])


class And(Condition):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return all(map(value_of, self.parts))


class Or(Condition):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return any(map(value_of, self.parts))


class Iff(Condition):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return bool(value_of(self.parts[0])) == bool(value_of(self.parts[1]))


class Is(Condition):
    """(term, constant). Most rules are made of these, so a variable makes each once, and they compare by identity."""

    __slots__ = ("opposite",)
    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __init__(self, term: Node, constant: Any) -> None:
        self.parts = (term, constant)
        self.opposite: Not | None = None

    def evaluate(self, value_of: Evaluation) -> bool:
        return bool(value_of(self.parts[0]) == self.parts[1])


class Same(Condition):
    """(variable, variable), of which one is symbolic"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return bool(value_of(self.parts[0]) == value_of(self.parts[1]))


class Reaches(Condition):
    """(term, least value)"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return bool(value_of(self.parts[0]) >= self.parts[1])


class Inequality(Condition):
    """(terms, least total), in whole numbers"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return bool(value_of.total(self.parts[0]) >= self.parts[1])


class Equality(Condition):
    """(terms, total), in whole numbers"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        return bool(value_of.total(self.parts[0]) == self.parts[1])


class Global(Condition):
    """A condition with a meaning of its own, encoded through simpler ones."""

    __slots__ = ()

    def decomposition(self, truth: bool) -> Truth:
        """A condition that its auxiliary variables can meet just when this one has that truth.

        One that the formula always keeps whole has only its `violation`.
        """
        assert not truth
        return self.violation()

    def violation(self) -> Truth:
        raise NotImplementedError


def variables_in(value: Any) -> list[str]:
    names, seen, waiting = [], set(), [value]
    while waiting:
        if isinstance(item := waiting.pop(), tuple):
            waiting += item
        elif isinstance(item, Node) and id(item) not in seen:
            seen.add(id(item))
            if isinstance(item, Decision):
                names.append(item.name)
            else:
                waiting += item.parts
    return names[::-1]
