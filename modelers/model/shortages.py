"""A shortage: hard rules that, added up, need more than others allow.

A linear program finds how often to count each rule (Farkas's lemma). The sum is then made again in whole numbers,
so a shortage is a proof.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

from ...core.formula.group_formula import count_of
from ...core.formula.program import LinearProgram
from ...core.kernel.relaxation import Simplex
from ...core.runtime.deadline import checkpoint, watched
from ...core.runtime.parameters import Parameters
from .meaning.building import negation
from .meaning.nodes import And, Comparison, Condition, Flag, Is, Node, Not, Or, Variable
from .meaning.values import Truth

NOTHING = ("", "off", "none", "free", "-")  # Values that people do not count.
_FINEST = 1000  # of a multiplier's denominator
_LEAST_MISS = 1e-4  # A smaller one is rounding.


class _Row(NamedTuple):
    """Its terms add up to at least so much."""

    owner: int  # the position of its condition
    terms: dict[Any, int]
    least: int
    is_count: bool  # If not, it is a clause.


class Shortage(NamedTuple):
    need: int
    allow: int
    needing: list[
        int
    ]  # The positions of conditions. Where there are none, the variables' own domains say so.
    allowing: list[int]
    is_weighted: bool  # Some are counted more often than others.


def shortage_among(
    conditions: Sequence[Truth], statement_of: Callable[[int], Hashable] | None = None
) -> Shortage | None:
    """With their statements known, it has as few of those as it can."""
    rows = [row for at, condition in watched(enumerate(conditions)) for row in _rows(at, condition)]
    if not (
        counted := _counted([row for row in rows if row.is_count or len(row.terms) == 1]) or _counted(rows)
    ):
        return None
    for statement in dict.fromkeys(statement_of(row.owner) for row, _ in counted) if statement_of else ():
        assert statement_of
        others = {statement_of(row.owner) for row, _ in counted} - {statement}
        counted = _counted([row for row in rows if statement_of(row.owner) in others]) or counted
    return _in_totals(counted)


def _rows(owner: int, condition: Any) -> Iterator[_Row]:
    is_denied = type(condition) is Not
    inner = condition.parts[0] if is_denied else condition
    if type(inner) is (Or if is_denied else And):
        for part in inner.parts:
            yield from _rows(owner, negation(part) if is_denied else part)
    elif type(inner) is Comparison and inner.relation in (">=", "=="):
        terms, bound = dict(inner.parts[0]), inner.parts[1]
        if not is_denied:
            yield _Row(owner, terms, bound, True)
        if is_denied == (inner.relation == ">="):
            yield _Row(owner, {node: -factor for node, factor in terms.items()}, is_denied - bound, True)
    elif type(inner) in (Or, And, Is, Flag):
        options = inner.parts if type(inner) in (Or, And) else [inner]
        signed = [(x.parts[0], not is_denied) if type(x) is Not else (x, is_denied) for x in options]
        terms = {node: -1 if is_negative else 1 for node, is_negative in signed}
        if len(terms) == len(signed):
            yield _Row(owner, terms, 1 - sum(is_negative for _, is_negative in signed), False)


def _counted(rows: Sequence[_Row]) -> list[tuple[_Row, int]] | None:
    """Rows whose sum, with these multipliers, no values can meet."""
    if not any(row.is_count for row in rows):
        return None
    with suppress(OverflowError):
        simplex, work = Simplex(program := _program(rows)), 0
        while simplex.solve_all_rows() is None:
            checkpoint()
            if (work := work + simplex.take_work()) > Parameters.shortage_work:
                return None
        if sum(cost * value for cost, value in zip(program.costs, simplex.values())) < _LEAST_MISS:
            return None
        duals = dict(zip(range(len(rows)), simplex.duals()))
        shares = {at: Fraction(x).limit_denominator(_FINEST) for at, x in duals.items() if x * _FINEST**2 > 1}
        scale = Fraction(
            lcm(*(x.denominator for x in shares.values())), gcd(*(x.numerator for x in shares.values())) or 1
        )
        counted = [(rows[at], int(share * scale)) for at, share in shares.items() if share]
        is_proof = _most(_total(counted)) < sum(times * row.least for row, times in counted)
        return counted if is_proof and any(row.is_count for row, _ in counted) else None
    return None


def _program(rows: Sequence[_Row]) -> LinearProgram:
    """Each row may miss, at a cost of 1 for each unit."""
    nodes = dict.fromkeys(node for row in rows for node in row.terms)
    program = LinearProgram(0, 0)
    columns = {node: program.new_column(node.high - node.low) for node in nodes}
    lows = {node: node.low for node in nodes if node.low}
    for row in watched(rows):
        least = row.least - sum(factor * lows[node] for node, factor in row.terms.items() if node in lows)
        terms = [(factor, columns[node]) for node, factor in row.terms.items()]
        reach = least - sum(factor * program.uppers[column - 1] for factor, column in terms if factor < 0)
        program.add_row([*terms, (1, program.new_column(max(reach, 1), 1))], least)
    for variable, atoms in _atoms_by_variable(nodes).items():
        own = [columns[atom] for atom in atoms]
        if len(own) == count_of(variable.values):
            program.add_count(own, 1, is_equation=True)
        elif len(own) > 1:
            program.add_at_most_one(own)
    return program


def _atoms_by_variable(nodes: Any) -> dict[Variable, list[Condition]]:
    atoms: dict[Variable, list[Condition]] = defaultdict(list)
    for node in nodes:
        if type(node) is Is and type(variable := node.parts[0]) is Variable:
            atoms[variable].append(node)
    return atoms


def _total(counted: Sequence[tuple[_Row, int]]) -> Counter[Node]:
    total: Counter[Node] = Counter()
    for row, times in counted:
        total.update({node: times * factor for node, factor in row.terms.items()})
    return total


def _most(terms: Counter[Any]) -> int:
    """That they can add up to. A variable has just one of its values."""
    terms, most = terms.copy(), 0
    for variable, atoms in _atoms_by_variable(terms).items():
        factors = [terms.pop(atom) for atom in atoms]
        most += max(factors if len(factors) == count_of(variable.values) else [0, *factors])
    return most + int(sum(factor * (node.high if factor > 0 else node.low) for node, factor in terms.items()))


def _in_totals(counted: Sequence[tuple[_Row, int]]) -> Shortage:
    """The store writes "at most 20 days not off" as "at least 8 days off". People count the former."""
    nodes = dict.fromkeys(node for row, _ in counted for node in row.terms)
    unsaid = {x for atoms in _atoms_by_variable(nodes).values() for x in atoms if _says_nothing(x, atoms)}
    need = allow = shift = 0
    needing, allowing = dict[int, None](), dict[int, None]()
    for row, times in counted:
        turned = sum(factor for node, factor in row.terms.items() if node in unsaid)
        shift += times * turned
        if sum(row.terms.values()) - 2 * turned > 0:
            need, needing[row.owner] = need + times * (row.least - turned), None
        else:
            allow, allowing[row.owner] = allow - times * (row.least - turned), None
    spare = _most(_total(counted)) - shift
    is_weighted = any(times > 1 for _, times in counted)
    return Shortage(need - min(spare, 0), allow + max(spare, 0), list(needing), list(allowing), is_weighted)


def _says_nothing(atom: Condition, siblings: Sequence[Condition]) -> bool:
    variable, value = atom.parts
    is_spare = len(siblings) < count_of(variable.values) or not variable.is_numeric
    return is_spare and (value.lower() in NOTHING if isinstance(value, str) else value == 0)
