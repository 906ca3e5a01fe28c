"""A problem in the forms that engines take: its formula, and its variables with their invariants."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .formula import pricing
from .formula.assignments import integers_in
from .formula.clauses import is_true
from .formula.group_formula import GroupFormula, is_boolean, is_mostly_domains, most_cost, size_of
from .formula.invariants import Invariants
from .formula.strategies import Place, Strategy
from .runtime.caching import cached_property

if TYPE_CHECKING:
    from .oracles.integer_oracle import IntegerOracle


class Source:
    """A formula by itself. Its variables are its domains and its other Booleans, and a value is a position."""

    is_model = False  # A model has variables of its own, and makes its formula only when asked.
    has_formula = True  # With long sequences it would be large, and prove nothing, so they are only annealed.
    strategies: Sequence[Strategy] = ()
    branched: Sequence[Sequence[int]] = ()  # These are the variables that each strategy names.
    spare_oracle: IntegerOracle | None = None  # It has the formula loaded, for whoever asks first.

    def __init__(self, formula: GroupFormula) -> None:
        self.formula = formula
        self.least_cost, self.most_cost = formula.offset, most_cost(formula)
        if formula.top is not None:
            self.most_cost = min(self.most_cost, formula.top - 1)

    @cached_property
    def size(self) -> int:
        return size_of(self.formula)

    @cached_property
    def invariants(self) -> Invariants | None:
        """None if the annealing cannot take it."""
        from .presolve.domain_invariants import invariants_of

        return invariants_of(self.formula, self._domains) if is_boolean(self.formula) else None

    @cached_property
    def places(self) -> Sequence[Place]:
        return [*(dict(enumerate(domain)) for domain in self._domains), *range(len(self.formula.integers))]

    @cached_property
    def decisions(self) -> Sequence[int]:
        """The variables from which the others follow, as far as is known."""
        if self.is_model or not is_mostly_domains(self.formula):
            return range(len(self.places))
        return [at for at, domain in enumerate(self._domains) if domain[0] != -domain[1]]

    @cached_property
    def _domains(self) -> list[list[int]]:
        from .presolve.cost_network import covering_domains

        return covering_domains(self.formula)

    def values_in(self, assignment: bytes) -> list[int]:
        integers = integers_in(self.formula, assignment)
        return [
            integers[place]
            if isinstance(place, int)
            else next(value for value, literal in place.items() if is_true(assignment, literal))
            for place in self.places
        ]

    def assignment_of(self, values: Sequence[int]) -> bytes | None:
        """None for a model, whose formula has more variables than it has."""
        if self.is_model:
            return None
        truths = bytearray(self.formula.variables + 1)
        for domain, value in zip(self._domains, values):
            for position, literal in enumerate(domain):
                truths[abs(literal)] = (literal > 0) == (position == value)
        return bytes(truths)

    def price(self, assignment: bytes | None, values: Sequence[int] | None) -> int | None:
        """Of a solution that is not trusted. None if it is no solution."""
        is_solution = assignment is not None and pricing.is_feasible(self.formula, assignment)
        return pricing.cost(self.formula, assignment) if assignment is not None and is_solution else None

    def __reduce__(self) -> tuple[Any, ...]:
        """Only flat data travels to another process, so a model first makes all its forms."""
        names = ["is_model", "has_formula", "least_cost", "most_cost", "size"]
        names += ["invariants"] * self.is_model + ["formula"] * self.has_formula
        names += (
            ["places", "decisions", "strategies", "branched"] if self.is_model and self.has_formula else []
        )
        return object.__new__, (Source,), {name: getattr(self, name) for name in names}
