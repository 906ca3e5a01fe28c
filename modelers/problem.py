"""What every kind of input offers to the rest of gmaxsat."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ..core.formula import GroupFormula

if TYPE_CHECKING:
    from decimal import Decimal

Number: TypeAlias = "int | Decimal"
Cost: TypeAlias = "Number | list[Number]"  # a list, highest first, when there are several priorities
Values: TypeAlias = dict[str, Any]


class Rule(NamedTuple):
    """A hard rule of the source."""

    name: str
    line: int | None = None


class Violation(NamedTuple):
    """A broken soft rule, or a cost term that is not zero. `weight` is what it adds to the cost."""

    name: str
    weight: Number
    line: int | None = None
    priority: int = 0


class Price(NamedTuple):
    cost: int  # on the formula's scale, offset included
    violated: list[Violation]
    broken_hard: list[Rule]  # empty for a solution; a cost that reaches the source's top is one too


class Problem(ABC):
    """A source problem, with the group formula that has its optimum.

    For each solution of the formula, `price(decode(solution))` is feasible and costs no more than the
    formula says; for an optimal one it costs the same.
    """

    format: str  # "dsl", "wcnf", "opb", ...
    file: str | None = None
    warnings: Sequence[str] = ()

    @property
    @abstractmethod
    def formula(self) -> GroupFormula: ...

    @abstractmethod
    def decode(self, assignment: bytes) -> Values:
        """The value of each of the user's variables, and of no other."""

    @abstractmethod
    def price(self, values: Mapping[str, Any]) -> Price:
        """Evaluate values on the source, not on its encoding. A missing or impossible one is an `Error`."""

    @abstractmethod
    def literals_of(self, name: str, value: Any) -> list[int] | None:
        """Literals of `formula` that are all true just when this variable has this value.

        None if there is no such variable or value.
        """

    def source_cost(self, cost: int) -> Cost:
        """A cost or a lower bound of the formula, as the source's own objective."""
        return cost

    def shown(self, values: Mapping[str, Any]) -> Values:
        """What the source asks to have printed with a solution."""
        return {}

    def competition_lines(self, values: Mapping[str, Any]) -> list[str] | None:
        """The `v` lines, for the formats that have a competition."""
        return None
