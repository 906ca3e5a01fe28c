from collections.abc import Iterable
from collections.abc import Iterable, Sequence
from typing import Any

from ...core.formula.invariants import Invariants
from ...core.formula.routes import Routes
from ...core.store.store import Rules, Store
from .meaning.compounds import Total
from .meaning.values import Truth

class Translation:
    """Its methods raise `TooLargeError` where a number does not fit a machine word."""

    invariants: Invariants
    def __init__(self, store: Store, routes: Iterable[Routes]) -> None: ...
    def add_rules(self, rules: Rules, units: dict[int, int]) -> None: ...
    def require(self, condition: Truth) -> None: ...
    def node(self, number: Any) -> int: ...
    def total(self, terms: Iterable[tuple[Any, int]]) -> Total: ...
    def sum(self, inputs: Sequence[int], factors: Sequence[int], constant: int) -> int: ...
