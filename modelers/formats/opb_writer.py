"""Writing OPB, by the paper's ⊤-pbo encoding, and WBO. Both keep to the competition's strict syntax."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import NamedTuple

from ...core.encoding.encodings import with_cost_literals
from ...core.encoding.export import portable, without_top
from ...core.formula.flat import distinct
from ...core.formula.flat_rows import Row
from ...core.formula.group_formula import HARD, GroupFormula
from ...core.formula.rows import unguarded
from ...core.runtime.deadline import checkpoint
from ...core.runtime.options import Options
from ..data.headers import Warn, check_word_size
from ..problem import Problem
from .comments import comment_lines

_NUMBER = re.compile(r"(?<=[ +-])[0-9]+")


class _Text(NamedTuple):
    variables: int
    lines: list[str]  # the objective or the top, and then the constraints
    paid: list[int]  # the weights of the soft ones


def write(problem: Problem, format: str, options: Options, warn: Warn) -> Iterator[bytes]:
    """The old formats differ in their header alone: clasp 3.3 refuses the fields that came in 2024."""
    is_opb = format.endswith("opb")
    variables, lines, paid = _opb(problem.formula) if is_opb else _wbo(problem.formula)
    largest = max(sum(paid), *map(_magnitude, lines))
    check_word_size(largest, "the numbers of one statement sum to", warn)
    header = f"* #variable= {variables} #constraint= {len(lines) - 1}"
    if not format.startswith("old-"):
        header += f" #equal= {sum(' = ' in line for line in lines)} intsize= {largest.bit_length()}"
    if paid:
        header += f" #soft= {len(paid)} mincost= {min(paid)} maxcost= {max(paid)} sumcost= {sum(paid)}"
    yield f"{header}\n".encode()
    yield from comment_lines(problem, "*", keeps_offset=is_opb)
    yield "".join(f"{line} ;\n" for line in lines).encode()


def _magnitude(line: str) -> int:
    """The sum of its coefficients and its bound, without their signs."""
    checkpoint()
    return sum(map(int, _NUMBER.findall(line)))


def _opb(source: GroupFormula) -> _Text:
    formula, costs, _ = with_cost_literals(without_top(source))
    objective, constant = _by_variable((weight, literal) for literal, weight in costs.items())
    false = formula.new_variable()  # it carries the constant, and stands in an empty sum
    if constant + formula.offset:
        objective[formula.new_variable()] = constant + formula.offset
        formula.add_clause((formula.variables,))
    lines = [_row_text(row, false) for row in _rows(formula)] + _domain_lines(formula) + [f"-1 x{false} >= 0"]
    return _Text(formula.variables, [f"min: {_sum_text(objective) or f'+1 x{false}'}", *lines], [])


def _wbo(source: GroupFormula) -> _Text:
    top = None if source.top is None else source.top - min(source.offset, 0)
    if top is not None and top < 1:
        source, top = without_top(source), None
    formula = portable(source).copy()
    false, weights = formula.new_variable(), formula.weights
    rows = [row for row in _rows(formula) if row.group == HARD or weights[row.group]]
    sizes = Counter(row.group for row in rows if row.group != HARD)
    relaxers = {group: formula.new_variable() for group, size in sizes.items() if size > 1}
    lines = [f"[{weights[group]}] -1 x{relaxer} >= 0" for group, relaxer in relaxers.items()]
    for row in rows:
        is_whole_group = row.group != HARD and row.group not in relaxers
        text = _row_text(row, false, relaxers.get(row.group, 0))
        lines.append(f"[{weights[row.group]}] {text}" if is_whole_group else text)
    lines += [*_domain_lines(formula), f"-1 x{false} >= 0"]
    paid = [weights[group] for group in sizes]
    if not paid:  # clasp wants at least one soft constraint
        lines, paid = [*lines, f"[1] -1 x{false} >= 0"], [1]
    return _Text(formula.variables, [f"soft: {top or sum(paid) + 1}", *lines], paid)


def _rows(formula: GroupFormula) -> Iterator[Row]:
    """None that always holds, since clasp charges for a soft one."""
    for clauses, owners in (
        (distinct(formula.hard)[0], repeat(HARD)),
        distinct(formula.soft, formula.owners),
    ):
        for clause, group in zip(clauses, owners):
            yield Row([1] * len(clause), clause, 1, group)
    yield from (row for row in formula.rows if unguarded(row)[1] > 0)


def _domain_lines(formula: GroupFormula) -> list[str]:
    sums = (_by_variable((1, literal) for literal in domain) for domain in formula.domains)
    return [f"{_sum_text(terms)} = {1 - constant}" for terms, constant in sums]


def _row_text(row: Row, false: int, relaxer: int = 0) -> str:
    checkpoint()
    escapes = [(row.bound, literal) for literal in (-row.guard, relaxer) if literal]
    terms, constant = _by_variable([*zip(row.coefficients, row.literals), *escapes])
    return f"{_sum_text(terms) or f'+1 x{false}'} >= {row.bound - constant}"


def _by_variable(terms: Iterable[tuple[int, int]]) -> tuple[dict[int, int], int]:
    """The same sum with no negated literal, and its constant."""
    coefficients: dict[int, int] = {}
    constant = 0
    for coefficient, literal in terms:
        constant += coefficient if literal < 0 else 0
        signed = coefficient if literal > 0 else -coefficient
        coefficients[abs(literal)] = coefficients.get(abs(literal), 0) + signed
    return coefficients, constant


def _sum_text(coefficients: dict[int, int]) -> str:
    return " ".join(
        f"{coefficient:+} x{variable}" for variable, coefficient in coefficients.items() if coefficient
    )
