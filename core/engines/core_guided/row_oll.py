"""OLL with cutting planes (Devriendt, Gocht, Demirović, Nordström and Stuckey 2021).

A core says that at least k of its literals are paid, and k may be far above 1. What is paid beyond k is counted
in new literals, one at a time, which two rows tie to the core.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate

from ...formula.clauses import is_true
from ...oracles.integer_oracle import IntegerOracle
from ...search import Search
from .strata import next_stratum

_CUTS_TRIED = 6  # of a core's lightest literals; each takes a sort


class _Count:
    """Of a core's literals that are true beyond its bound. The last digit stands for all the rest."""

    def __init__(self, literals: list[int], least: int, weight: int) -> None:
        self.literals, self.least, self.weight = literals, least, weight
        self.digits: list[int] = []
        self._rows: list[int] = []

    @property
    def room(self) -> int:
        return len(self.literals) - self.least - len(self.digits)

    def extend(self, oracle: IntegerOracle) -> int:
        literals, digits, kernel = self.literals, self.digits, oracle.kernel
        rest, digit = self.room, oracle.new_variable()
        if digits:
            oracle.add_clause([-digit, digits[-1]])
        digits.append(digit)
        ones = [1] * (len(literals) + len(digits))
        kernel.drop_rows(self._rows)
        self._rows = [
            kernel.add_row(ones, [*literals, *(-x for x in digits)], self.least + len(digits)),
            kernel.add_row([*ones[1:], rest], [*(-x for x in literals), *digits], len(literals) - self.least),
        ]
        return digit


class RowOll:
    def __init__(
        self, search: Search, oracle: IntegerOracle, costs: Mapping[int, int], constant: int
    ) -> None:
        self.search, self.oracle = search, oracle
        self.weights, self.lower = dict(costs), constant  # a solution costs at least this, and its literals
        self._counts: dict[int, _Count] = {}  # by their last digits
        self._delayed: list[_Count] = []  # they get a digit when no more cores turn up
        self._assumed: dict[int, None] = {}
        self._level = next_stratum(costs.values(), None, search.switches.stratify)
        self._assume()

    def step(self, conflicts: int) -> bool | None:
        """True if the oracle has a model, after which `go_on` is due."""
        answer = self.oracle.solve(self._assumed, conflicts)
        if answer is False:
            self._relax(*self._core())
        return answer

    def go_on(self, model: bytes) -> None:
        if not self._delayed:
            paid = [weight for literal, weight in self.weights.items() if is_true(model, literal)]
            self._level = next_stratum(
                self.weights.values(), max(paid, default=0) + 1, self.search.switches.stratify
            )
        self.add_delayed()

    def add_delayed(self) -> None:
        for count in self._delayed:
            digit = count.extend(self.oracle)
            self.weights[digit], self._counts[digit] = count.weight, count
        self._delayed = []
        self._assume()

    def _assume(self) -> None:
        heavy = [literal for literal, weight in self.weights.items() if weight >= self._level]
        self._assumed = dict.fromkeys([-literal for literal in sorted(heavy, key=lambda x: -self.weights[x])])

    def _core(self) -> tuple[list[int], int]:
        """Literals, and how many of them are paid: whichever count raises the bound most."""
        clause = [-literal for literal in self.oracle.core()]
        if not clause:
            self.search.exhausted()
        terms, degree = self.oracle.kernel.core_row() if len(clause) > 1 else ([], 0)
        best = clause, 1
        for _ in range(_CUTS_TRIED):
            if degree <= 0 or not terms:
                break
            best = max(best, _counted(terms, degree), key=self._gain)
            lightest = min(self.weights[literal] for _, literal in terms)
            degree -= sum(c for c, literal in terms if self.weights[literal] == lightest)
            terms = [term for term in terms if self.weights[term[1]] > lightest]
        return best

    def _gain(self, core: tuple[list[int], int]) -> tuple[int, int]:
        return core[1] * min(map(self.weights.__getitem__, core[0])), -len(core[0])

    def _relax(self, literals: list[int], least: int) -> None:
        self.search.count_core(len(literals))
        if least > len(literals):
            self.search.exhausted()
        weight = min(map(self.weights.__getitem__, literals))
        for literal in literals:
            self.weights[literal] -= weight
            if self.weights[literal] < max(1, self._level):
                del self._assumed[-literal]
            if not self.weights[literal]:
                del self.weights[literal]
                if (count := self._counts.pop(literal, None)) and count.room:
                    self._delayed.append(count)
        if least < len(literals):
            self._delayed.append(_Count(literals, least, weight))
        else:
            for literal in literals:
                self.oracle.add_clause([literal])
        self.lower += least * weight
        self.search.raise_lower(self.lower)


def _counted(terms: Sequence[tuple[int, int]], degree: int) -> tuple[list[int], int]:
    """The most literals that a row needs, among the fewest."""
    terms = sorted(terms, reverse=True)
    totals = [0, *accumulate(c for c, _ in terms)]
    least = next((count for count, total in enumerate(totals) if total >= degree), len(totals))
    spare = degree - totals[least - 1]
    kept = next(count for count, total in enumerate(totals) if totals[-1] - total < spare)
    return [literal for _, literal in terms[: max(kept, least)]], least
