"""Ground expressions. All of them are total: `values.Partial` carries what may be undefined."""

from collections.abc import Sequence
from typing import Any, Literal

from ....core.store.store import Modelled, Store

class Node(Modelled):
    """Nodes are equal when they have the same structure."""

    store: Store
    low: Any  # the bounds on its value as a number
    high: Any
    def __init__(self, *parts: Any) -> None: ...
    @property
    def parts(self) -> tuple[Any, ...]: ...

class Condition(Node): ...

class Flag(Condition):
    """A Boolean variable. An auxiliary one has an empty name."""

    name: str
    values: Sequence[Any]

class Not(Condition): ...
class And(Condition): ...
class Or(Condition): ...

class Is(Condition):
    """(term, constant)"""

class Reaches(Condition):
    """(term, least value)"""

class Comparison(Condition):
    """Of two conditions, of two symbolic variables, or of a sum with a constant."""

    relation: Literal["<->", "same", ">=", "=="]

class Term(Node):
    """A whole number from `low` to `high`."""

    def possible(self) -> Sequence[Any]: ...

class Variable(Term):
    """Its values rise if they are whole numbers. If they are not, it is symbolic and has no bounds."""

    name: str
    values: Sequence[Any]
    positions: dict[Any, int]
    is_numeric: bool
    def position(self, value: Any) -> int | None: ...

class Linear(Node):
    """(terms, constant), where a term is a node with its factor. The numbers may be fractions."""

    size: int  # in terms
    scale: int  # the least that leaves no fraction

def view(store: Store, handle: int) -> Any: ...
def store_in(value: Any) -> Store | None: ...
def whole_span(values: Sequence[Any]) -> tuple[int, int] | None:
    """The least and the greatest that any can be. None unless all are whole numbers, and none is a condition."""

def variables_in(value: Any) -> list[str]: ...
