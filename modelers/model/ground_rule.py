"""A rule with all its indices bound."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ...core.runtime.errors import Error
from ..data.amounts import Amount
from ..data.records import Number
from .meaning.building import as_condition, as_number, conjunction
from .meaning.evaluation import Evaluation
from .meaning.money import Figures
from .meaning.values import Truth, as_whole, described, total_part

KINDS = ("hard", "soft", "minimize", "maximize")  # in the store's order


class GroundRule:
    """One binding of a `hard`, `soft`, `minimize` or `maximize` statement."""

    __slots__ = ("body", "currency", "defined", "kind", "line", "name", "number", "priority", "weight")

    def __init__(
        self, kind: str, name: str, line: int | None, body: Any, weight: Any = 1, priority: Any = 0
    ) -> None:
        self.kind, self.name, self.line = kind, name, line
        figures = Figures()
        self.weight, self.priority = as_weight(figures.of(weight)), as_whole(priority, "a priority")
        self.number = -1  # Only one that comes from a model's book has its place there.
        defined: list[Truth] = []
        if kind in ("hard", "soft"):
            self.body = as_condition(body)
        else:
            self.body = as_number(total_part(figures.of(body), defined))
        self.currency = figures.currency  # of its cost
        self.defined = conjunction(defined) if defined else True  # a cost term that is undefined is forbidden

    @property
    def must_hold(self) -> Truth:
        return self.body if self.kind == "hard" else self.defined

    @property
    def factor(self) -> Number:
        return -self.weight if self.kind == "maximize" else self.weight

    def amount(self, value_of: Evaluation) -> Number:
        """What `factor` is multiplied by: 1 for a broken soft rule, or the value of a cost term."""
        return int(not value_of(self.body)) if self.kind == "soft" else value_of(self.body)


def as_weight(weight: Any) -> Number:
    if type(weight) is Amount:
        return weight.number
    if not isinstance(weight, (int, Fraction)):
        raise Error(f"a weight must be a constant number, not {described(weight)}").about(weight)
    return weight + 0
