"""What the plan asks about a problem. Each is worked out when a row first asks."""

from __future__ import annotations

from itertools import islice

from ..encoding.integers.lowered_size import Estimate, needs_kernel
from ..formula.group_formula import HARD, is_boolean, is_mostly_domains, size_of
from ..runtime.caching import cached_property
from ..search import Search

_SAMPLE = 20_000  # literals that show a formula's kind


class Features:
    def __init__(self, search: Search) -> None:
        self.formula, self.switches, self.parameters = search.formula, search.switches, search.parameters
        self.size = size_of(self.formula)
        self.is_file = not search.source.is_model and is_boolean(self.formula)
        self.is_model = not self.is_file
        self.has_own_search = bool(search.source.strategies)  # Only the kernel can follow it.
        self.has_costs, self.has_rows = any(self.formula.weights), bool(self.formula.rows)
        self.is_small = self.formula.variables <= self.parameters.plan_small_variables
        self.wants_neighbourhoods, self.wants_annealing = (
            self.has_costs and self.switches.lns,
            self.switches.anneal,
        )
        self.suits_kernel = self.switches.oracle in ("auto", "kernel")  # until it refuses the formula

    @cached_property
    def suits_booleans(self) -> bool:
        """Bits can beat bounds on arithmetic, but never on a schedule or a tour."""
        if is_boolean(self.formula) or not self.suits_kernel:
            return True
        if self.switches.oracle == "kernel" or needs_kernel(self.formula):
            return False
        return self._lowered.total <= self.parameters.plan_largest_lowered

    @cached_property
    def prefers_booleans(self) -> bool:
        if is_boolean(self.formula) or not self.suits_kernel:
            return True
        return self.suits_booleans and not self._lowered.swells and not self._lowered.has_bits

    @cached_property
    def _lowered(self) -> Estimate:
        return Estimate(self.formula)

    @property
    def lowers_at_once(self) -> bool:
        """Else a first try is better left to the kernel, which takes rows as they are."""
        is_heavy = self.formula.rows.are_heavier_than(self.parameters.lightest_kept_row)
        return self.prefers_booleans and not (is_heavy and self.suits_kernel)

    @cached_property
    def has_weak_relaxation(self) -> bool:
        """Fractions of values meet soft rows, dense tables and crowded clauses far too cheaply."""
        formula, parameters = self.formula, self.parameters
        if formula.rows:
            return 2 * len(set(formula.rows.groups) - {HARD}) > len(formula.weights)
        if formula.domains:
            return self.has_dense_tables and sum(map(len, formula.domains)) == formula.variables
        is_plain = not len(formula.hard) and len(formula.soft) == len(formula.weights)
        is_tiny = formula.variables <= parameters.plan_small_variables // 10
        return (
            is_plain and is_tiny and len(formula.soft) > parameters.plan_crowded_clauses * formula.variables
        )

    @property
    def has_dense_tables(self) -> bool:
        values = sum(map(len, self.formula.domains))
        return len(self.formula.soft) > self.parameters.plan_dense_tuples * values > 0

    @cached_property
    def suits_bnb(self) -> bool:
        """Not if the first groups are on more domains than a table, as an all-different is."""
        formula, scopes = self.formula, dict[int, set[int | None]]()
        if not self.has_weak_relaxation or not formula.domains:
            return self.has_weak_relaxation
        domain_of = {abs(literal): at for at, domain in enumerate(formula.domains) for literal in domain}
        for clause, group in islice(zip(formula.soft, formula.owners), _SAMPLE // 10):
            scopes.setdefault(group, set()).update(domain_of.get(abs(literal)) for literal in clause)
        return 2 * sum(len(x) > self.parameters.plan_widest_table for x in scopes.values()) <= len(scopes)

    @cached_property
    def is_linear_program(self) -> bool:
        """Rows, choices, covers or many prices: where a relaxation tends to be tight."""
        is_cover = len({literal > 0 for literal in self.formula.hard.literals[:_SAMPLE] if literal}) == 1
        is_priced = len(set(self.formula.weights[:_SAMPLE])) > self.parameters.plan_varied_weights
        return self.has_rows or is_mostly_domains(self.formula) or is_cover or is_priced

    @property
    def is_mostly_domains(self) -> bool:
        return is_mostly_domains(self.formula)

    @property
    def fits_a_program(self) -> bool:
        return self.size <= self.parameters.largest_program

    @property
    def has_few_rows(self) -> bool:
        """A relaxation leaves about one column for each row without a reduced cost."""
        formula = self.formula
        rows = len(formula.rows) + len(formula.hard) + len(formula.domains)
        is_few = 0 < rows <= min(self.parameters.plan_few_rows, formula.variables)
        return self.switches.few_rows and is_few and self._has_unit_costs

    @property
    def is_knapsack(self) -> bool:
        """One hard row, and costs on literals alone."""
        formula = self.formula
        if not self.is_file or len(formula.rows) != 1 or len(formula.hard) or formula.domains:
            return False
        return self._has_unit_costs and formula.rows[0].group == HARD and not formula.rows[0].guard

    @property
    def _has_unit_costs(self) -> bool:
        return len(self.formula.soft.literals) == 2 * len(self.formula.soft) == 2 * len(self.formula.weights)
