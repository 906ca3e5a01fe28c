"""A ground model as a search takes it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...core.formula.group_formula import GroupFormula
from ...core.formula.invariants import Invariants, TooLargeError
from ...core.formula.strategies import Place, Strategy
from ...core.runtime.caching import cached_property
from ...core.runtime.collector import no_collection
from ...core.runtime.parameters import Parameters
from ...core.runtime.phases import phase
from ...core.search import Search
from ...core.source import Source
from ..coding import IntegerCoding, can_take
from ..data.recognition import all_recognised
from . import enumeration
from .compiler import listed_values
from .ground_model import ModelProblem
from .meaning.values import Truth
from .sequences.as_routes import as_routes


class ModelSource(Source):
    """A value is a number, or the position of a symbol. Costs are on the formula's scale."""

    is_model = True

    def __init__(
        self, problem: ModelProblem, assumed: Sequence[Truth] = (), hint: Mapping[str, Any] | None = None
    ) -> None:
        self.problem, self._assumed, self._hint = problem, assumed, hint or {}
        counts = Counter(problem.variables.domains())
        self.size = len(problem.rules) + sum(
            listed_values(domain) * count for domain, count in counts.items()
        )
        self.least_cost, self.most_cost = problem.least_cost, problem.objective.most

    @cached_property
    def has_formula(self) -> bool:  # type: ignore[override]
        is_long = self.problem.sequences.arcs > Parameters.most_arcs_in_formula
        return not (is_long and self.problem.switches.anneal and self.invariants)

    @cached_property
    def is_enumerated(self) -> bool:
        return not self.problem.limit and enumeration.suits(self.problem, self._assumed)

    @cached_property
    def strategies(self) -> Sequence[Strategy]:  # type: ignore[override]
        return self.problem.strategies()

    @cached_property
    def branched(self) -> Sequence[Sequence[int]]:  # type: ignore[override]
        return self.problem.branched()

    @cached_property
    def formula(self) -> GroupFormula:  # type: ignore[override]
        _ = self.strategies  # They may need literals of their own, which the formula must have.
        literals = list(map(self.problem.literal, self._assumed))
        formula = self.problem.formula.copy() if literals else self.problem.formula
        for literal in literals:
            formula.add_clause((literal,))
        return formula

    @cached_property
    def invariants(self) -> Invariants | None:
        """None if its numbers do not fit machine words."""
        from .as_invariants import Translation

        try:
            with no_collection(), phase("compile"):
                translation = Translation(self.problem.store, map(as_routes, self.problem.sequences))
                translation.add_rules(self.problem.rules, self.problem.objective.units)
            for condition in self._assumed:
                translation.require(condition)
            translation.invariants.finish()
        except (TooLargeError, RecursionError):
            return None
        translation.invariants.grids = list(self.problem.grids())
        translation.invariants.hinted = self.hinted
        return translation.invariants

    @cached_property
    def hinted(self) -> dict[int, int]:
        """By slot: those of the hint's values that the variables can take, as numbers."""
        variables, values = self.problem.variables, self.problem.sequences.spread(self._hint)
        found = {}
        for slot, (name, domain) in enumerate(zip(variables, variables.domains()) if values else ()):
            if name in values and can_take(domain.values, value := all_recognised(values[name])):
                found[slot] = int(value) if domain.is_numeric else domain.values.index(value)
        return found

    @cached_property
    def places(self) -> Sequence[Place]:
        return _Places(self.problem)

    def watch_for_shortage(self, search: Search) -> None:
        """Counting shows at once what no search may ever prove. It waits, since most models soon have a solution."""
        outer_tick, parameters = search.on_tick, search.parameters
        wait = parameters.shortage_wait + parameters.shortage_wait_per_rule * self.size

        def tick(work: int) -> None:
            nonlocal wait
            outer_tick(work)
            was_waiting, wait = wait > 0, wait - work
            if was_waiting and wait <= 0 and search.solution is None:
                from .conflicts import hard_demands
                from .shortages import shortage_among

                if shortage_among([*self._assumed, *(x for _, x in hard_demands(self.problem))]):
                    search.solver, search.encoding = "counting", None
                    search.exhausted()

        if self.problem.format == "dsl":
            search.on_tick = tick

    def release(self) -> None:
        """Frees the invariants, once the search is over. The answer to a large model needs about as much memory."""
        vars(self).pop("invariants", None)

    def values_in(self, assignment: bytes) -> list[int]:
        return self.problem.compiler.numbers_in(assignment)

    def price(self, assignment: bytes | None, values: Sequence[int] | None) -> int | None:
        domains = self.problem.variables.domains()
        if values is None or len(values) != len(domains):
            return None
        if not all(
            x in (own.values if own.is_numeric else range(own.size)) for x, own in zip(values, domains)
        ):
            return None
        found = self.priced(self.problem.values_for(values))
        return found[1] if found and found[0] == list(values) else None

    def priced(self, values: Mapping[str, Any]) -> tuple[list[int], int] | None:
        """As numbers, with their cost, if they are a solution."""
        problem = self.problem
        if values.keys() != problem.possible_values().keys() or not all(
            map(problem.evaluation(values), self._assumed)
        ):
            return None
        cost, _, broken = problem.price(values)
        return None if broken else (problem.numbers_for(values), cost)

    def solutions(self) -> Iterator[tuple[list[int], int]]:
        """All of them, as numbers with their costs, by trying every assignment."""
        return enumeration.solutions(self.problem, self._assumed)


class _Places(Sequence[Place]):
    """They are made at the first look, since most engines never take one."""

    def __init__(self, problem: ModelProblem) -> None:
        self._compiler, self._domains = problem.compiler, problem.variables.domains()

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self._all,)

    def __len__(self) -> int:
        return len(self._domains)

    def __getitem__(self, slot: Any) -> Any:
        return self._all[slot]

    def __iter__(self) -> Iterator[Place]:
        return iter(self._all)

    @cached_property
    def _all(self) -> list[Place]:
        return list(map(self._place, range(len(self))))

    def _place(self, slot: int) -> Place:
        if isinstance(coding := self._compiler.coding(slot), IntegerCoding):
            return coding.number
        is_direct, domain = coding.kind == "direct", self._domains[slot]
        literals = coding.literals if is_direct else [sign * x for x in coding.literals for sign in (-1, 1)]
        return dict(zip(domain.values if domain.is_numeric else range(len(literals)), literals))
