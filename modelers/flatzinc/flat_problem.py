"""A ground model that came from FlatZinc: it prints what its file asks for, and may maximise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...core.formula.invariants import Grid
from ...core.formula.strategies import Item, Strategy
from ...core.runtime.caching import cached_property
from ...core.runtime.switches import Switches
from ..model.declared_arrays import grid_of
from ..model.ground_model import ModelProblem
from ..model.meaning.building import negation
from ..model.meaning.comparison import equal
from ..model.meaning.nodes import Node
from ..model.objective import Objective
from ..problem import Cost, Price, Rule, Values
from .declarations import Annotation, Output

_TRUTHS = ("false", "true")


class FlatProblem(ModelProblem):
    format = "fzn"

    def __init__(self, switches: Switches, sign: int, is_decision: bool) -> None:
        super().__init__(switches)
        self.sign, self.is_decision = sign, is_decision
        self.outputs: list[Output] = []
        self.search: list[Annotation] = []  # as the solve item asks for it, on our own nodes
        self._grids: list[Grid] = []  # also of the arrays that are not printed
        self.printed_arrays: dict[str, dict[tuple[str, ...], str]] = {}
        self.derived: dict[str, Any] = {}
        self._declared_least: dict[Objective, int] = {}  # It says nothing of costs that are added later.

    @property
    def arrays(self) -> Mapping[str, Mapping[tuple[str, ...], str]]:
        return self.printed_arrays

    def grids(self) -> Iterable[Grid]:
        return self._grids

    def strategies(self) -> Sequence[Strategy]:
        from .annotations import strategies_in

        return list(strategies_in(self.search, self.compiler)) if self.search else ()

    def branched(self) -> Sequence[Sequence[int]]:
        from .annotations import branched_in

        slots: dict[Node, int] = {
            x: slot for slot, x in enumerate(self.variables.values() if self.search else ())
        }
        named = ([slots[x] for x in numbers if x in slots] for numbers in branched_in(self.search))
        return list(filter(None, named))

    def add_grid(self, slots: Mapping[tuple[int, ...], int]) -> None:
        self._grids.append(grid_of(slots))

    def outward(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        if not self.derived:
            return values
        value_of = self.evaluation(values)
        return {**values, **{name: value_of(value) for name, value in self.derived.items()}}

    def price(self, values: Mapping[str, Any]) -> Price:
        price = super().price(values)
        if self.derived:
            value_of = self.evaluation(values)
            wrong = (x for x, value in self.derived.items() if x in values and values[x] != value_of(value))
            price.broken_hard.extend(Rule(f"definition[{x}]") for x in wrong)
        return price

    def particulars(self, rules: Sequence[str], values: Mapping[str, Any]) -> Iterator[Values]:
        """Its rules were made by a program, so there is nothing to tell in the user's words."""
        return ({} for _ in rules)

    def blamed(self, rules: Sequence[str], values: Mapping[str, Any]) -> Iterator[list[str]]:
        return iter(())

    def declare_least(self, cost: int) -> None:
        """The objective's domain often ends at its optimum, which its terms' own ranges do not show."""
        self._declared_least = {self.objective: min(cost, self.objective.most)}

    @property
    def least_cost(self) -> int:
        return max(self.objective.least, self._declared_least.get(self.objective, self.objective.least))

    def source_cost(self, cost: int) -> Cost:
        return self.sign * cost

    def scale_note(self) -> str | None:
        return "scale by -1, since the source maximises" if self.sign < 0 else None

    def exclusion(self, values: Mapping[str, Any]) -> list[int]:
        """Solutions that print the same are the same."""
        value_of = self.evaluation(values)
        printed = [item for output in self.outputs for item in output.items]
        return [self.literal(negation(equal(item, value_of(item)))) for item in printed]

    def listed_items(self) -> list[Item]:
        from .annotations import item_of

        printed = dict.fromkeys(item for output in self.outputs for item in output.items)
        return [item_of(item, self.compiler) for item in printed if isinstance(item, Node)]

    def identity(self, values: Mapping[str, Any]) -> tuple[Any, ...]:
        return tuple(self.printed(values))

    def printed(self, values: Mapping[str, Any]) -> list[str]:
        value_of, lines = self.evaluation(values), []
        for template, items, is_bool in self._printed_lines:
            numbers = value_of(items)
            lines.append(template % (tuple([_TRUTHS[bool(x)] for x in numbers]) if is_bool else numbers))
        return lines

    @cached_property
    def _printed_lines(self) -> list[tuple[str, tuple[Any, ...], bool]]:
        return [(output.template(), tuple(output.items), output.is_bool) for output in self.outputs]
