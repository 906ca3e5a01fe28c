"""A formula that keeps its integers, but has only literals to pay for. The SAT-based solvers need that."""

from __future__ import annotations

from itertools import pairwise

from ...constraints.inequality import Linear
from ...formula.constraints import Affine, difference
from ...formula.group_formula import HARD, GroupFormula, Posted, count_of
from ...runtime.parameters import Parameters
from .booleans import charge


def with_unit_costs(source: GroupFormula) -> GroupFormula:
    formula = source.copy()
    formula.constraints, formula.charges = [], {}
    for posted in source.constraints:
        if posted.group != HARD:
            holds = formula.new_variable()
            formula.add_clause((holds,), posted.group)
            posted = posted._replace(group=HARD, unless=(*posted.unless, -holds))
        formula.constraints.append(posted)
    for group, (number, sign) in source.charges.items():
        values = source.integers[number]
        if count_of(values) <= Parameters.widest_in_steps:
            addends = [(b - a, formula.new_atom(number, b, is_exact=False)) for a, b in pairwise(values)]
        else:
            bits = formula.new_variables((values[-1] - values[0]).bit_length())
            addends = [(1 << place, bit) for place, bit in enumerate(bits)]
            sides = Affine(((1, number),)), Affine((), tuple(addends), values[0])
            formula.constraints += [Posted(Linear(difference(a, b))) for a, b in (sides, sides[::-1])]
        charge(formula, group, sign, addends, values)
    return formula
