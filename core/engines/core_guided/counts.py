"""How OLL counts what a core's literals break: by totalizers, by rows, or by integers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Protocol

from ...encoding.lowering.totalizer import counter
from ...oracles.oracle import Oracle
from ...runtime.parameters import Parameters

if TYPE_CHECKING:
    from ...oracles.integer_oracle import IntegerOracle


class Count(Protocol):
    """A number that is paid for. If it is wide, one soft literal pays for all of its excess, and else for a unit."""

    is_wide: bool
    least: int  # that the literals' own floors give
    greatest: int

    def at_most(self, most: int) -> int:
        """A literal to assume."""


Floors = Mapping[int, tuple[Count, int]]  # by soft literal: its count, and the most that it allows


class Ledger:
    """It hears of each step that changes OLL's cost. This one does nothing; `certified/accounts.py` proves them."""

    is_written = False

    def refute(self) -> None:
        """The last core cannot be met at all."""

    def core(self, literals: list[int], broken: int, weight: int, count: Count | None) -> None:
        """So many of these soft literals break, and each has given up that weight."""

    def credit(self, count: Count, most: int, weight: int) -> None:
        """That it is at most so much has become a soft literal, with that weight or with so much more."""

    def at_most_one(self, literals: list[int], one_holds: int, weight: int) -> None:
        """All but one of them break, and a new soft literal stands for the last."""

    def harden(self, literals: list[int]) -> None:
        """Each of them weighs more than the gap."""


class Totalizers:
    """As in EvalMaxSAT (Avellaneda 2020)."""

    refines = True  # Cores are minimised and exhausted.
    ledger = Ledger()

    def __init__(self, oracle: Oracle) -> None:
        self.oracle = oracle

    def strengthened(self, core: list[int], weights: Mapping[int, int]) -> tuple[list[int], int]:
        """Soft literals, and how many of them break."""
        return core, 1

    def count(self, core: list[int], broken: int, floors: Floors) -> Count:
        return _Totalizer(self.oracle, core)


class _Totalizer:
    is_wide, least = False, 0

    def __init__(self, oracle: Oracle, core: list[int]) -> None:
        self._oracle, self._sum, self.greatest = oracle, counter([-literal for literal in core]), len(core)

    def at_most(self, most: int) -> int:
        return -self._sum.at_least(self._oracle, most + 1)


class IntegerSums(Totalizers):
    """A core's terms become one new integer (Gange, Berg, Demirović and Stuckey 2020)."""

    oracle: IntegerOracle

    def count(self, core: list[int], broken: int, floors: Floors) -> Count:
        terms = [self.term_of(literal, floors) for literal in core]
        total = self.oracle.poster.sum_of([(1, side) for side, _ in terms])
        return IntegerCount(self.oracle, total, sum(floor for _, floor in terms))

    def term_of(self, literal: int, floors: Floors) -> tuple[int, int]:
        """The side that a soft literal pays for, and the floor from which it does."""
        if literal in floors and isinstance(count := floors[literal][0], IntegerCount):
            return count.side, floors[literal][1]
        side = self.oracle.kernel.side_of(-literal)
        return side, -(side & 1)


class IntegerCount:
    is_wide = True

    def __init__(self, oracle: IntegerOracle, side: int, least: int) -> None:
        self.oracle, self.side, self.least, self.greatest = oracle, side, least, oracle.poster.high(side)

    def at_most(self, most: int) -> int:
        return self.oracle.at_most(self.side, most)


class RowSums(Totalizers):
    """A core is a row, which may say that many of its literals break (Devriendt et al. 2021)."""

    oracle: IntegerOracle
    refines = False

    def strengthened(self, core: list[int], weights: Mapping[int, int]) -> tuple[list[int], int]:
        """Whichever count raises the bound most, as the lightest literals are dropped from the row."""
        paid, degree = self.core_row() if len(core) > 1 else ([], 0)
        terms, found = [(c, -literal) for c, literal in paid], [(core, 1)]
        while degree > 0 and terms and len(found) <= Parameters.row_cores_tried:
            found.append(_counted(terms, degree))
            lightest = min(weights[literal] for _, literal in terms)
            degree -= sum(c for c, literal in terms if weights[literal] == lightest)
            terms = [term for term in terms if weights[term[1]] > lightest]
        return max(found, key=lambda each: (each[1] * min(map(weights.__getitem__, each[0])), -len(each[0])))

    def core_row(self) -> tuple[list[tuple[int, int]], int]:
        return self.oracle.kernel.core_row()

    def count(self, core: list[int], broken: int, floors: Floors) -> Count:
        return _Digits(self.oracle, core, broken)


class _Digits:
    """What breaks beyond the core's bound, in new literals that two rows tie to it. The last stands for the rest."""

    is_wide, least = False, 0

    def __init__(self, oracle: IntegerOracle, core: list[int], broken: int) -> None:
        self._oracle, self._core, self._broken, self.greatest = oracle, core, broken, len(core)
        self._digits: list[int] = []
        self._rows: list[int] = []

    def at_most(self, most: int) -> int:
        core, digits, kernel = self._core, self._digits, self._oracle.kernel
        if most == self._broken + len(digits):
            digits.append(self._oracle.new_variable())
            if len(digits) > 1:
                self._oracle.add_clause([-digits[-1], digits[-2]])
            ones = [1] * (len(core) + len(digits))
            kernel.drop_rows(self._rows)
            self._rows = [
                kernel.add_row(ones, [-x for x in (*core, *digits)], most + 1),
                kernel.add_row([*ones[1:], len(core) - most], [*core, *digits], len(core) - self._broken),
            ]
        return -digits[most - self._broken]


def _counted(terms: Sequence[tuple[int, int]], degree: int) -> tuple[list[int], int]:
    """The most literals that a row needs, among the fewest."""
    terms = sorted(terms, reverse=True)
    totals = [0, *accumulate(c for c, _ in terms)]
    least = next((count for count, total in enumerate(totals) if total >= degree), len(totals))
    spare = degree - totals[least - 1]
    kept = next(count for count, total in enumerate(totals) if totals[-1] - total < spare)
    return [literal for _, literal in terms[: max(kept, least)]], least
