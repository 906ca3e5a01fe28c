from collections.abc import Callable, Collection, Sequence
from random import Random
from typing import Any, TypeAlias

from ...core.runtime.errors import Error
from ...grammar.tree import Syntax
from ..model.ground_rule import GroundRule
from ..model.rule_book import RuleBook

General: TypeAlias = Callable[..., Any]
FOLDS: tuple[str, ...]

class Meter:
    spent: int
    next_check: int  # `check` is called once this much is spent.
    folded: int
    depth: int  # of the loops that are watched
    def running(self) -> list[tuple[int, int, int]]:
        """For each of those: its rounds, how many are done, and what was spent before it."""

    def listed(self, items: tuple[Any, ...]) -> tuple[Any, ...]:
        """A range in a list costs nothing until something writes it out, so its items are counted apart."""

class Cell:
    """Where a binder keeps its current value. Nothing recurses, so one for each binder is enough."""

    value: Any
    reads: int  # the places in the text that mention it

class Step:
    cells: frozenset[Cell]  # that its value depends on
    def __call__(self) -> Any: ...

class Constant(Step):
    def __init__(self, value: Any) -> None: ...

class Read(Step):
    def __init__(self, cell: Cell) -> None: ...

class Kept(Step):
    """It runs the inner step only when one of its cells has changed, which moves that out of the loops within."""

    def __init__(self, inner: Step, meter: Meter) -> None: ...

class Listing(Step):
    def __init__(self, parts: Sequence[Step], meter: Meter) -> None: ...

class Apply(Step):
    """Calls the function on the values of the parts. An error with no place gets this one."""

    def __init__(self, general: General, parts: Sequence[Step], at: Syntax) -> None: ...

class Whole(Apply):
    """A whole number passes as it is."""

class Interval(Apply): ...

class Index(Apply):
    """Its function takes the container, and a tuple of the indices."""

class Field(Apply):
    """Its parts are the record and a constant name. Its function takes the record."""

class Choose(Apply):
    """Its parts are a test and two values. A constant test runs only one of those."""

class Add(Apply):
    def __init__(self, general: General, parts: Sequence[Step], at: Syntax, signs: Sequence[int]) -> None: ...

class Multiply(Apply):
    """Its function takes the position of an operator, and the two sides of that. So does `Compare`'s."""

    def __init__(
        self, general: General, parts: Sequence[Step], at: Syntax, symbols: Sequence[str]
    ) -> None: ...

class Compare(Apply):
    def __init__(
        self, general: General, parts: Sequence[Step], at: Syntax, symbols: Sequence[str], meter: Meter
    ) -> None: ...

class Fold(Apply):
    def __init__(
        self, general: General, parts: Sequence[Step], at: Syntax, name: str, meter: Meter
    ) -> None: ...

class Call(Apply):
    """Of a function that the model declares. Each result is kept, by its arguments."""

    def __init__(self, function: Any, parts: Sequence[Step], at: Syntax, meter: Meter) -> None: ...

class Test(Step):
    """A value as a condition."""

    def __init__(self, inner: Step, at: Syntax, is_denied: bool = False) -> None: ...

class Junction(Step):
    """Of tests. A constant that decides it guards those after it."""

    def __init__(self, parts: Sequence[Step], is_any: bool) -> None: ...

class EqualityIndex:
    def __init__(self, keys: Sequence[Step], probes: Sequence[Step]) -> None: ...

class Binder:
    def __init__(
        self,
        at: Syntax,
        pattern: Cell | list[Any],
        source: Step,
        filters: Sequence[tuple[Syntax, Step]],
        is_independent: bool,
        index: EqualityIndex | None,
    ) -> None:
        """It is independent if its list does not depend on the binders before it."""

class Loops:
    is_labelled: bool  # Its items become parts of names.
    current: list[tuple[Any, int]]  # each binder's item, and the position of that
    def __init__(self, binders: Sequence[Binder], meter: Meter) -> None: ...
    def each(self, function: Callable[[], None]) -> None:
        """Calls it under each binding."""

    def axes(self) -> list[Sequence[Any]] | None:
        """The lists, if the bindings are their whole product and there are any."""

    def expect(self, units_each: int = 1) -> None:
        """Refuses at once what the lengths of the lists alone put past the limit."""

    def probe(self, random: Random) -> tuple[int, int]:
        """Sets the cells to a random binding. Estimates the items that a run visits, and the bindings that it has."""

class Comprehension(Step):
    def __init__(self, loops: Loops, element: Step, at: Syntax, own_cells: Collection[Cell]) -> None: ...

class Tabulation:
    """The values of a step for each item, or for each pair of a tail and a head."""

    def __init__(self, pattern: Cell | list[Any], element: Step, meter: Meter, at: Syntax) -> None: ...
    def __call__(
        self, tails: Sequence[Any], heads: Sequence[Any] | None, skips_diagonal: bool = False
    ) -> list[Any]: ...

class RuleWriter:
    def __init__(self, book: RuleBook, loops: Loops, body: Step, weight: Step, priority: Step) -> None: ...
    def write(
        self,
        kind: int,
        name: str,
        line: int,
        general: Callable[[Any, Any, int], GroundRule],
        placed: Callable[[Error], Error],
        on_many: Callable[[], int],
    ) -> None:
        """`on_many` is called first, and again whenever the book has as many rules as it last returned."""

def cells_in(pattern: Cell | list[Any]) -> frozenset[Cell]: ...
def located(error: Error, syntax: Syntax) -> Error:
    """The innermost expression that fails gives the place."""
