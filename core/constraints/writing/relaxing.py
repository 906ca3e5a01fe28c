"""What a constraint's record writes its linear relaxation through."""

from __future__ import annotations

from collections.abc import Sequence

from ...formula.constraints import Affine
from ...formula.group_formula import GroupFormula, bounds_of
from ...formula.program import LinearProgram
from ...runtime.caching import cached_property


class Linearising:
    def __init__(self, program: LinearProgram, formula: GroupFormula) -> None:
        self.program, self.integers, self._formula = program, formula.integers, formula
        self._domains = set(map(frozenset, formula.domains))

    def are_exclusive(self, literals: Sequence[int]) -> bool:
        """Whether they are different values of one variable."""
        homes = set(map(self._homes.get, literals))
        is_pair = len(literals) == 2 and literals[0] == -literals[1]
        return is_pair or (len(homes) == 1 and None not in homes and len(set(literals)) == len(literals))

    @cached_property
    def _homes(self) -> dict[int, int]:
        homes = {atom.literal: ~atom.integer for atom in self._formula.atoms if atom.is_exact}
        return homes | {literal: at for at, domain in enumerate(self._formula.domains) for literal in domain}

    def bounds(self, value: Affine) -> tuple[int, int]:
        return bounds_of(value, self.integers)

    def require(self, excess: Affine, unless: Sequence[int] = ()) -> None:
        """That it is not negative, unless one of the literals is true."""
        if (shortfall := -self.bounds(excess)[0]) <= 0:
            return
        terms, least = [*excess.literals, *((shortfall, literal) for literal in unless)], -excess.constant
        for coefficient, number in excess.integers:
            terms.append((coefficient, self.program.first_integer + number + 1))
            least -= coefficient * self.integers[number][0]
        self.program.add_row(terms, least)

    def add_one_of(self, literals: Sequence[int], is_needed: bool) -> None:
        """At most one, or else exactly one."""
        if frozenset(literals) not in self._domains:
            self.program.add_row([(-1, literal) for literal in literals], -1, is_needed)

    def leave_out(self) -> None:
        """The rows do not say all that the constraint does."""
        self.program.is_exact = False
