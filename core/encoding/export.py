"""Formulas for other programs, which know no top, no offset and no empty clause."""

from __future__ import annotations

from ..formula.clauses import Clauses
from ..formula.flat import has_empty_clause
from ..formula.group_formula import GroupFormula
from .encodings import with_cost_literals


def without_top(formula: GroupFormula) -> GroupFormula:
    """A top that can bind becomes a hard row."""
    if formula.top is None or formula.offset + sum(formula.weights) < formula.top:
        return formula
    bounded, costs, _ = with_cost_literals(formula)
    bounded.top = None
    bounded.add_row(
        ((-weight, literal) for literal, weight in costs.items()), bounded.offset - formula.top + 1
    )
    for literal, weight in costs.items():
        bounded.add_cost(literal, weight)
    if bounded.offset > formula.offset:  # the stated offset stays the source's
        bounded.add_clause((), bounded.new_group(bounded.offset - formula.offset))
        bounded.offset = formula.offset
    return bounded


def portable(formula: GroupFormula) -> GroupFormula:
    """No empty clause, and no offset unless it is negative: a variable that is always false serves both."""
    if formula.offset <= 0 and not has_empty_clause(formula.hard) and not has_empty_clause(formula.soft):
        return formula
    result = formula.copy()
    false = result.new_variable()
    result.hard, result.soft = _filled(formula.hard, false), _filled(formula.soft, false)
    result.add_clause((-false,))
    if result.offset > 0:
        result.add_clause((false,), result.new_group(result.offset))
        result.offset = 0
    return result


def _filled(clauses: Clauses, false: int) -> Clauses:
    if not has_empty_clause(clauses):
        return clauses.copy()
    filled = Clauses()
    for clause in clauses:
        filled.add(clause or (false,))
    return filled
