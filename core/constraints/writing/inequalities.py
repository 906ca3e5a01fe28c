"""Writes inequalities on integers into a formula of Booleans. All other constraints are lowered through these."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ...formula.constraints import Affine, difference
from ...formula.group_formula import HARD, Atom, GroupFormula, bounds_of, count_of
from ...runtime.deadline import checkpoint
from .codes import Binary, Enumerated
from .inequality_sizes import widest_enumerated

Unless = tuple[int, ...]


class Writer:
    def __init__(self, source: GroupFormula) -> None:
        self.formula = source.copy()
        self.formula.integers, self.formula.atoms, self.formula.constraints, self.formula.charges = (
            [],
            [],
            [],
            {},
        )
        self.true = self.formula.new_variable()
        self.formula.add_clause((self.true,))
        self.integers: list[Sequence[int]] = []
        self.codes: list[Enumerated | Binary] = []
        self._widest = widest_enumerated(source)
        self._witnesses: dict[Affine, int] = {}
        atoms: list[list[Atom]] = [[] for _ in source.integers]
        for atom in source.atoms:
            atoms[atom.integer].append(atom)
        for values, own in zip(source.integers, atoms):
            self.new_integer(values, own)

    def new_integer(self, values: Sequence[int], atoms: list[Atom] | None = None) -> Affine:
        checkpoint()
        self.integers.append(values)
        if isinstance(values, range) and count_of(values) > self._widest:
            self.codes.append(Binary(self.formula, values, atoms or []))
        else:
            self.codes.append(Enumerated(self.formula, values, atoms or [], self.true))
        return Affine(((1, len(self.codes) - 1),))

    def bounds(self, value: Affine) -> tuple[int, int]:
        return bounds_of(value, self.integers)

    def add_clause(self, clause: Iterable[int], group: int = HARD) -> None:
        if self.true not in (literals := [literal for literal in clause if literal != -self.true]):
            self.formula.add_clause(literals, group)

    def require(self, excess: Affine, group: int = HARD, unless: Unless = ()) -> None:
        """That it is not negative."""
        checkpoint()
        ladders = [(code, c) for c, n in excess.integers if isinstance(code := self.codes[n], Enumerated)]
        if not excess.literals and 0 < len(ladders) == len(excess.integers) <= 2:
            for clause in _order_clauses(ladders, -excess.constant):
                self.add_clause([*clause, *unless], group)
        elif self.bounds(excess)[0] < 0:
            self._add_row(excess, group, self.guard(unless))

    def require_equal(self, left: Affine, right: Affine, unless: Unless = ()) -> None:
        self.require(difference(left, right), HARD, unless)
        self.require(difference(right, left), HARD, unless)

    def require_any(self, excesses: Sequence[Affine], group: int = HARD, unless: Unless = ()) -> None:
        """The last that can hold is written out under the others, which saves a variable."""
        spans = [(excess, *self.bounds(excess)) for excess in excesses]
        if all(low < 0 for _, low, _ in spans):
            *others, last = [excess for excess, _, high in spans if high >= 0] or [Affine(constant=-1)]
            self.require(last, group, (*map(self.witness, others), *unless))

    def witness(self, excess: Affine) -> int:
        """A literal that can be true just when it is not negative."""
        if len(excess.integers) == 1 and not excess.literals:
            ((coefficient, number),) = excess.integers
            if isinstance(code := self.codes[number], Enumerated):
                return _gives(code, coefficient, -excess.constant)
        if excess not in self._witnesses:
            self._witnesses[excess] = self.formula.new_variable()
            self.require(excess, HARD, (-self._witnesses[excess],))
        return self._witnesses[excess]

    def guard(self, unless: Unless) -> int:
        if len(unless) < 2:
            return -unless[0] if unless else 0
        guard = self.formula.new_variable()
        self.add_clause([guard, *unless])
        return guard

    def possible(self, value: Affine) -> Sequence[int]:
        """As many numbers as it can take."""
        if len(value.integers) + len(value.literals) == 1:
            return self.integers[value.integers[0][1]] if value.integers else range(2)
        low, high = self.bounds(value)
        return range(low, high + 1)

    def cases_of(self, value: Affine, wanted: Iterable[int] | None = None) -> dict[int, int]:
        """A literal for each number that it can be, or for each such among the wanted."""
        if len(value.integers) + len(value.literals) != 1 or not (value.integers or value.literals)[0][0]:
            low, high = self.bounds(value)
            self.require_equal(alias := self.new_integer(range(low, high + 1)), value)
            value = alias
        ((factor, term),), constant = value.integers or value.literals, value.constant
        if value.literals:
            return {constant: -term, constant + factor: term}
        own = self.integers[term]
        if wanted is not None:
            own = [x for x, rest in (divmod(x - constant, factor) for x in wanted) if not rest and x in own]
        return {constant + factor * x: self.codes[term].equals(x) for x in own}

    def bits_of(self, value: Affine) -> list[int]:
        """Of how far it is above its least."""
        low, high = self.bounds(value)
        if len(value.integers) == 1 and not value.literals:
            ((coefficient, number),) = value.integers
            if isinstance(code := self.codes[number], Binary) and coefficient == code.values.step == 1:
                return code.literals
        bits = self.formula.new_variables((high - low).bit_length())
        self.require_equal(value, Affine((), tuple((1 << at, bit) for at, bit in enumerate(bits)), low))
        return bits

    def _add_row(self, excess: Affine, group: int, guard: int) -> None:
        row, bound = list(excess.literals), -excess.constant
        for coefficient, number in excess.integers:
            row += [(coefficient * step, literal) for step, literal in self.codes[number].addends()]
            bound -= coefficient * self.integers[number][0]
        self.formula.add_row(row, bound, group, guard)


def _gives(code: Enumerated, factor: int, amount: int) -> int:
    return code.reaches(-(-amount // factor)) if factor > 0 else -code.reaches(amount // factor + 1)


def _order_clauses(ladders: list[tuple[Enumerated, int]], bound: int) -> Iterator[list[int]]:
    """`a * x + b * y >= bound`: the less x gives, the more y must."""
    if len(ladders) == 1:
        yield [_gives(*ladders[0], bound)]
        return
    (x, a), (y, b) = sorted(ladders, key=lambda pair: len(pair[0].values))
    previous = 0
    for amount in sorted((a * value for value in x.values), reverse=True):
        needed = _gives(y, b, bound - amount)
        if needed != previous:
            yield [_gives(x, a, amount + 1), needed]
        previous = needed
