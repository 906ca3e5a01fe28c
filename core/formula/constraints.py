"""Sums of integers and literals, and what a constraint on them has to say of itself."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

Weighted = tuple[tuple[int, int], ...]  # each a coefficient, with an integer's number or a literal


class Affine(NamedTuple):
    """A weighted sum of integers and of literals, which count as 0 or 1, and a constant."""

    integers: Weighted = ()
    literals: Weighted = ()
    constant: int = 0


def combined(addends: Iterable[tuple[int, Affine]], constant: int = 0) -> Affine:
    integers: dict[int, int] = {}
    literals: list[tuple[int, int]] = []
    for factor, addend in addends:
        for coefficient, number in addend.integers:
            integers[number] = integers.get(number, 0) + factor * coefficient
        literals += [(factor * coefficient, literal) for coefficient, literal in addend.literals if factor]
        constant += factor * addend.constant
    return Affine(tuple([(c, number) for number, c in integers.items() if c]), tuple(literals), constant)


def difference(left: Affine, right: Affine, constant: int = 0) -> Affine:
    return combined(((1, left), (-1, right)), constant)


def opposite(value: Affine) -> Affine:
    return combined(((-1, value),))


Scope = tuple[list[int], list[int]]  # literals, and the numbers of integers


def scope_of(values: Iterable[Affine], literals: Iterable[int] = ()) -> Scope:
    values = list(values)
    own = [literal for value in values for _, literal in value.literals]
    return [*literals, *own], [number for value in values for _, number in value.integers]


class Values(Protocol):
    def of(self, value: Affine) -> int: ...

    def is_true(self, literal: int) -> bool: ...


class Constraint(Protocol):
    """Each kind is a record in `core/constraints/`, and no pass has a table of them."""

    def holds(self, values: Values) -> bool:
        """What it means, apart from any way to solve it."""

    def decompose(self, writer: Any, group: int, unless: tuple[int, ...]) -> None:
        """Write it as inequalities and clauses. Only those that state it go into its group."""

    def lowered_size(self, sizes: Any) -> int:
        """About how many literals that takes."""

    def scope(self) -> Scope:
        """What it is on."""

    def relax(self, rows: Any, unless: tuple[int, ...]) -> None:
        """Write linear rows that follow from it, and call `leave_out` if they say less."""

    def post(self, loader: Any, guard: int) -> None:
        """Put it into the kernel, where it holds while the guard is true."""
