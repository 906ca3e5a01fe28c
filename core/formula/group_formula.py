"""The group formula that every input becomes."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import gcd
from operator import index
from typing import TYPE_CHECKING, NamedTuple

from ..runtime.errors import Error
from .clauses import Clauses
from .flat_rows import HARD as HARD
from .flat_rows import Row, Rows

if TYPE_CHECKING:  # their classes are slow to make, and only models have any
    from .constraints import Affine, Constraint

LARGEST_VARIABLE = 2**28  # what `add_hard` and `add_group` take: twice this still fits a C int with room
WORD = 8  # bytes


class Atom(NamedTuple):
    """A literal that is true just when an integer is at least, or else exactly, one of its values."""

    literal: int
    integer: int
    value: int
    is_exact: bool


class Posted(NamedTuple):
    constraint: Constraint
    group: int = HARD
    unless: tuple[int, ...] = ()  # it is waived while any of these literals is true
    line: int | None = None  # of the source, for a refusal


class Charge(NamedTuple):
    """Its group costs its weight for each unit that an integer is above its least, or below its greatest."""

    integer: int
    sign: int  # 1 for the first


class GroupFormula:
    """Hard constraints, and soft groups that each cost their weight once if any member breaks.

    `add_hard` and `add_group` are public and check their arguments. The rest is for
    gmaxsat's own modelers and solvers, and trusts them.

    An assignment is `bytes`, with 0 or 1 at each variable's number (byte 0 means nothing), and then the
    integers. It costs `offset` plus the weights of the groups that it breaks, plus the charges.
    """

    def __init__(self) -> None:
        self.variables = 0
        self.hard = Clauses()
        self.soft = Clauses()
        self.owners = array("i")  # the group of each soft clause, in any order
        self.weights: list[int] = []  # of each group; never negative
        self.names: dict[int, str] = {}  # of those groups that have one
        self.rows = Rows()
        self.domains: list[list[int]] = []  # exactly one literal of each is true; they may overlap
        self.ladders: list[list[int]] = []  # each literal implies the one before, as `hard` says too
        self.integers: list[Sequence[int]] = []  # the values of each, rising
        self.integer_size = WORD  # bytes in an assignment
        self.atoms: list[Atom] = []
        self.constraints: list[Posted] = []
        self.charges: dict[int, Charge] = {}  # by group; such a group has no members
        self.offset = 0
        self.top: int | None = None  # a solution costs strictly less

    def add_hard(self, clause: Iterable[int]) -> None:
        """Add a clause that must hold."""
        self.hard.add(self._checked([clause])[0])

    def add_group(self, clauses: Iterable[Iterable[int]], weight: int = 1, name: str | None = None) -> None:
        """Add clauses that cost `weight` once, however many of them break."""
        if not hasattr(weight, "__index__") or weight < 0:
            raise Error(f"a group's weight must be a whole number, 0 or more, not {weight!r}")
        members = self._checked(clauses)
        group = self.new_group(index(weight), name)
        for clause in members:
            self.add_clause(clause, group)

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def new_variables(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def new_integer(self, values: Sequence[int]) -> int:
        self.integers.append(values)
        self.integer_size = max(self.integer_size, max(-values[0], values[-1]).bit_length() // 8 + 1)
        return len(self.integers) - 1

    def new_atom(self, integer: int, value: int, is_exact: bool) -> int:
        self.atoms.append(Atom(self.new_variable(), integer, value, is_exact))
        return self.variables

    def new_group(self, weight: int, name: str | None = None) -> int:
        if name is not None:
            self.names[len(self.weights)] = name
        self.weights.append(weight)
        return len(self.weights) - 1

    def add_clause(self, clause: Iterable[int], group: int = HARD) -> None:
        if group == HARD:
            self.hard.add(clause)
        else:
            self.soft.add(clause)
            self.owners.append(group)

    def add_clauses(self, clauses: Clauses, group: int = HARD) -> None:
        if group == HARD:
            self.hard.extend(clauses)
        else:
            self.soft.extend(clauses)
            self.owners += array("i", [group]) * len(clauses)

    def add_cost(self, literal: int, weight: int) -> None:
        """Pay `weight`, of either sign, when `literal` is true."""
        if weight < 0:
            self.offset += weight
            literal, weight = -literal, -weight
        if weight:
            self.add_clause((-literal,), self.new_group(weight))

    def add_row(
        self, terms: Iterable[tuple[int, int]], bound: int, group: int = HARD, guard: int = 0
    ) -> None:
        """Add `sum(coefficient * literal) >= bound`, with any signs and repeats; as clauses, if it is any."""
        by_variable: dict[int, int] = {}
        for coefficient, literal in terms:
            if literal < 0:
                bound -= coefficient
                coefficient, literal = -coefficient, -literal
            by_variable[literal] = by_variable.get(literal, 0) + coefficient
        bound -= sum(c for c in by_variable.values() if c < 0)
        if bound <= 0:
            return
        literals = [v if c > 0 else -v for v, c in by_variable.items() if c]
        coefficients = [abs(c) if -bound < c < bound else bound for c in by_variable.values() if c]
        escape = [-guard] if guard else []
        slack = sum(coefficients) - bound
        if slack < 0:
            self.add_clause(escape, group)
            return
        if (factor := gcd(*coefficients)) > 1:
            coefficients, bound = [c // factor for c in coefficients], -(-bound // factor)
            slack //= factor
        if min(coefficients) == bound:
            self.add_clause(literals + escape, group)
        elif min(coefficients) > slack:
            for literal in literals:
                self.add_clause([literal, *escape], group)
        else:
            self.rows.append(Row(coefficients, literals, bound, group, guard))

    def add_domain(self, literals: Sequence[int]) -> None:
        """Exactly one of these literals, which are on distinct variables, is true."""
        if len(literals) < 2:
            self.hard.add(literals)
        else:
            self.domains.append(list(literals))

    def add_ladder(self, literals: Sequence[int]) -> None:
        """Each literal implies the one before: an integer in unary, which rows then treat as one term."""
        for lower, higher in pairwise(literals):
            self.hard.add((-higher, lower))
        if len(literals) > 1:
            self.ladders.append(list(literals))

    def copy(self) -> GroupFormula:
        twin = GroupFormula()
        twin.variables, twin.offset, twin.top = self.variables, self.offset, self.top
        twin.hard, twin.soft, twin.owners = self.hard.copy(), self.soft.copy(), self.owners[:]
        twin.weights, twin.names = self.weights[:], dict(self.names)
        twin.rows, twin.domains, twin.ladders = self.rows.copy(), self.domains[:], self.ladders[:]
        twin.integers, twin.integer_size, twin.atoms = self.integers[:], self.integer_size, self.atoms[:]
        twin.constraints, twin.charges = self.constraints[:], dict(self.charges)
        return twin

    def _checked(self, clauses: Iterable[Iterable[int]]) -> list[list[int]]:
        try:
            checked = [[index(literal) for literal in clause] for clause in clauses]
        except TypeError:
            raise Error("a clause is a list of whole numbers, and a group is a list of clauses") from None
        variables = [abs(literal) for clause in checked for literal in clause]
        if variables and not 0 < min(variables) <= max(variables) <= LARGEST_VARIABLE:
            raise Error(f"a literal is a variable from 1 to {LARGEST_VARIABLE}, or its negation")
        self.variables = max([self.variables, *variables])
        return checked


def is_boolean(formula: GroupFormula) -> bool:
    """Whether it has only clauses, rows and domains. Most engines take no other; they get it lowered."""
    return not formula.integers and not formula.constraints


def is_mostly_domains(formula: GroupFormula) -> bool:
    return 2 * sum(map(len, formula.domains)) > formula.variables


def bounds_of(value: Affine, integers: Sequence[Sequence[int]]) -> tuple[int, int]:
    low = high = value.constant
    for coefficient, number in value.integers:
        ends = coefficient * integers[number][0], coefficient * integers[number][-1]
        low, high = low + min(ends), high + max(ends)
    for coefficient, _ in value.literals:
        low, high = low + min(coefficient, 0), high + max(coefficient, 0)
    return low, high


def count_of(values: Sequence[object]) -> int:
    """`len` fails on a range that is longer than a machine word."""
    if type(values) is range:
        return (values[-1] - values[0]) // values.step + 1 if values else 0
    return len(values)


def most_times_paid(formula: GroupFormula, group: int) -> int:
    if group not in formula.charges:
        return 1
    values = formula.integers[formula.charges[group].integer]
    return values[-1] - values[0]


def most_cost(formula: GroupFormula) -> int:
    extra = sum(formula.weights[group] * (most_times_paid(formula, group) - 1) for group in formula.charges)
    return formula.offset + sum(formula.weights) + extra


def size_of(formula: GroupFormula) -> int:
    """In literals."""
    linear = len(formula.rows.literals) + sum(map(len, formula.domains))
    linear += len(formula.atoms) + len(formula.constraints)
    return len(formula.hard.literals) + len(formula.soft.literals) + linear
