from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any

from ...core.store.store import Rules
from ..data.records import Number, Record
from ..problem import Violation
from .ground_rule import GroundRule

class RuleBook(Rules):
    """By name, or by number. A `GroundRule` that it gives is a copy."""

    def __iter__(self) -> Iterator[str]: ...
    def __contains__(self, name: object) -> bool: ...
    def __getitem__(self, name: str) -> GroundRule: ...
    def values(self) -> Iterator[GroundRule]: ...
    def append(self, rule: GroundRule) -> int: ...
    def extend(
        self,
        kind: int,
        name: str,
        line: int,
        axes: Sequence[Sequence[Any]],
        bodies: Iterable[Any],
        weights: Iterable[Any],
        priority: int,
        general: Callable[[Any, Any], GroundRule],
    ) -> None:
        """A rule for each combination of indices. `general` takes each body and weight that is not plain."""

    def without(self, dropped: Collection[int]) -> RuleBook:
        """The other rules keep their names."""

    def statements(self) -> dict[tuple[str, int | None], list[int]]:
        """The numbers of the rules, by their name before any indices and by their line."""

    def used_slots(self, slots: int) -> bytearray:
        """Whether a rule depends on each variable."""

    def number_of(self, name: str) -> int: ...
    def at(self, number: int) -> GroundRule: ...
    def name(self, number: int) -> str: ...
    def line(self, number: int) -> int | None: ...
    def violations(self, numbers: list[int], amounts: list[Any]) -> tuple[list[Violation], dict[int, Number]]:
        """Of rules with these amounts. The second has the cost at each priority."""

    def is_cost(self, number: int) -> bool: ...
    def records(self, number: int) -> list[Record]:
        """Those that its binders stood at."""

    def cost_spans(self) -> dict[int, list[Any]]:
        """For each priority: the scale that makes its costs whole, and their least and greatest total."""

    def conjuncts(self) -> tuple[Sequence[int], Sequence[int]]:
        """The handles of the conditions that the rules ask for, and the number of each one's rule."""
