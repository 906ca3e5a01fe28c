"""A formula with integers as a program with a column for each. A circuit gets only its degrees: see subtour_rows.py."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...constraints.all_different import AllDifferent
from ...constraints.circuit import Circuit
from ...constraints.inequality import Linear
from ...formula.constraints import Affine
from ...formula.group_formula import HARD, Atom, GroupFormula, Posted, bounds_of, count_of, is_boolean
from ...runtime.deadline import watched
from .linear_program import LinearProgram, linear_program, of_rows

_WIDEST_COLUMN = 2**14  # as for a coefficient, since switching a row off takes a coefficient as large


def integer_program(formula: GroupFormula) -> LinearProgram | None:
    """None if a constraint has no tight linear form."""
    if is_boolean(formula):
        return linear_program(formula)
    exact: dict[int, list[Atom]] = defaultdict(list)
    bounds: dict[int, list[Atom]] = defaultdict(list)
    for atom in formula.atoms:
        (exact if atom.is_exact else bounds)[atom.integer].append(atom)
    if not all(map(_is_linear, formula.constraints)) or not all(
        _fits_a_column(formula, number, exact[number]) for number in range(len(formula.integers))
    ):
        return None
    booleans, inequalities = _apart(formula)
    program = of_rows(booleans)
    program.first_integer = len(program.costs)
    for values in formula.integers:
        program.new_column(values[-1] - values[0])
    for group, (number, sign) in formula.charges.items():
        column, weight = program.first_integer + number, formula.weights[group]
        program.costs[column] += sign * weight
        program.constant += weight * program.uppers[column] if sign < 0 else 0
    for number, atoms in exact.items():
        for sign in (1, -1) if atoms else ():
            chosen = tuple((sign * atom.value, atom.literal) for atom in atoms)
            inequalities.append((Affine(((-sign, number),), chosen), ()))
    for number, atoms in bounds.items():
        inequalities += [(excess, ()) for excess in _ladder(number, formula.integers[number], atoms)]
    for excess, unless in watched(inequalities):
        _add_inequality(program, formula, excess, unless)
    return program


def _ladder(number: int, values: Sequence[int], atoms: list[Atom]) -> Iterator[Affine]:
    """An integer lies on the step that its bounds' literals have climbed to. Each bound by itself says far less."""
    levels, literals = zip(*sorted((atom.value, atom.literal) for atom in atoms))
    steps = [above - below for below, above in pairwise((values[0], *levels, values[-1] + 1))]
    yield Affine(((1, number),), tuple(zip([-step for step in steps], literals)), -values[0])
    yield Affine(((-1, number),), tuple(zip(steps[1:], literals)), levels[0] - 1)
    for lower, higher in pairwise(literals):
        yield Affine((), ((1, lower), (-1, higher)))


def _is_linear(posted: Posted) -> bool:
    is_always = posted.group == HARD and not posted.unless
    return isinstance(posted.constraint, Linear) or (
        is_always and isinstance(posted.constraint, AllDifferent | Circuit)
    )


def _fits_a_column(formula: GroupFormula, number: int, exact: list[Atom]) -> bool:
    """Its values have no gaps, or else each has a literal."""
    values = formula.integers[number]
    width, count = values[-1] - values[0], count_of(values)
    return width <= _WIDEST_COLUMN and (len(exact) == count if exact else width + 1 == count)


def _apart(formula: GroupFormula) -> tuple[GroupFormula, list[tuple[Affine, tuple[int, ...]]]]:
    """All that Booleans can say, and the inequalities, each with the literals that waive it."""
    booleans, inequalities = formula.copy(), []
    booleans.integers, booleans.atoms, booleans.constraints, booleans.charges = [], [], [], {}
    for constraint, group, unless, _ in formula.constraints:
        if isinstance(constraint, Linear):
            if group != HARD:
                unless = (*unless, booleans.new_variable())
                booleans.add_clause((-unless[-1],), group)
            inequalities.append((constraint.excess, unless))
        elif isinstance(constraint, AllDifferent):
            for literals in (takers := constraint.takers()):
                _add_one_of(booleans, literals, len(takers) == len(constraint.items))
        else:
            assert isinstance(constraint, Circuit)
            for line in (*constraint.arcs, *zip(*constraint.arcs)):
                _add_one_of(booleans, list(line), True)
            for place, arcs in enumerate(constraint.arcs if len(constraint.arcs) > 1 else ()):
                booleans.add_clause((-arcs[place],))
    return booleans, inequalities


def _add_one_of(formula: GroupFormula, literals: list[int], is_needed: bool) -> None:
    if is_needed and len(set(map(abs, literals))) == len(literals):
        if literals not in formula.domains:
            formula.add_domain(literals)
        return
    formula.add_row([(-1, literal) for literal in literals], -1)
    if is_needed:
        formula.add_clause(literals)


def _add_inequality(
    program: LinearProgram, formula: GroupFormula, excess: Affine, unless: tuple[int, ...]
) -> None:
    if (shortfall := -bounds_of(excess, formula.integers)[0]) <= 0:
        return
    terms, least = [*excess.literals, *((shortfall, literal) for literal in unless)], -excess.constant
    for coefficient, number in excess.integers:
        terms.append((coefficient, program.first_integer + number + 1))
        least -= coefficient * formula.integers[number][0]
    program.add_terms(terms, least)
