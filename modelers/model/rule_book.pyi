from collections.abc import Iterator, Sequence
from typing import Any

from ...core.store.store import Rules
from ..data.records import Number, Record
from .ground_rule import GroundRule

class RuleBook(Rules):
    """By name, or by number. A `GroundRule` that it gives is a copy."""

    def __iter__(self) -> Iterator[str]: ...
    def __contains__(self, name: object) -> bool: ...
    def __getitem__(self, name: str) -> GroundRule: ...
    def values(self) -> Iterator[GroundRule]: ...
    def append(self, rule: GroundRule) -> int: ...
    def number_of(self, name: str) -> int: ...
    def at(self, number: int) -> GroundRule: ...
    def name(self, number: int) -> str: ...
    def summary(self, number: int) -> tuple[str, int | None, Number, int]:
        """Its name, line, factor and priority."""

    def is_cost(self, number: int) -> bool: ...
    def records(self, number: int) -> list[Record]:
        """Those that its binders stood at."""

    def cost_spans(self) -> dict[int, list[Any]]:
        """For each priority: the scale that makes its costs whole, and their least and greatest total."""

    def conjuncts(self) -> tuple[Sequence[int], Sequence[int]]:
        """The handles of the conditions that the rules ask for, and the number of each one's rule."""
