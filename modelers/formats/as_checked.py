"""A WCNF, OPB or CNF file as VeriPB numbers it, if VeriPB reads it as it is and means the same by it.

It takes less than we do: no compression or byte-order mark, no header in a WCNF file, and in OPB only linear
constraints, one to a line.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from heapq import merge
from operator import itemgetter

from ...core.formula.linear_table import AT_LEAST, AT_MOST, LinearTable
from ...core.proof.statement import Statement
from ...core.runtime.deadline import watched
from ..instances.clausal import ClausalProblem
from ..instances.pseudo_boolean import PbProblem
from ..problem import Problem

_CLAUSE = rb"(?:-?[1-9][0-9]*+[ \t]++)*+0"
_TERMS = rb"(?:[+-]?[0-9]++[ \t]++~?[A-Za-z][\w\[\]{}^]++[ \t]*+)*+"
_LINES = {
    "wcnf": rb"c[^\r\n]*+|(?:h|[0-9]++)[ \t]++" + _CLAUSE,
    "cnf": rb"c[^\r\n]*+|p cnf [0-9]++ [0-9]++|" + _CLAUSE,
    "opb": rb"\*[^\r\n]*+|(?:min|max):[ \t]*+%s;|%s[<>]?=[ \t]*+[+-]?[0-9]++[ \t]*+;" % (_TERMS, _TERMS),
}
_SIDES = {">=": AT_LEAST, "<=": AT_MOST, "=": AT_LEAST | AT_MOST}
Terms = list[tuple[int, int]]


def statement_of_file(problem: Problem) -> Statement | None:
    """A CNF file is read as hard clauses alone, so its statement serves only for a solution that costs nothing."""
    if not problem.file or problem.format not in _LINES or not os.path.isfile(problem.file):
        return None
    if not problem.file.endswith(f".{problem.format}") or not _is_plain(problem.file, problem.format):
        return None
    if isinstance(problem, PbProblem):
        return _of_opb(problem)
    assert isinstance(problem, ClausalProblem)
    statement = Statement([b"", *(b"x%d" % x for x in range(1, problem.formula.variables + 1))])
    if problem.format == "wcnf":
        _add_wcnf(statement, problem)
    statement.has_objective = problem.format == "wcnf"
    return statement


def _is_plain(path: str, format: str) -> bool:
    with open(path, "rb") as stream:
        data = stream.read()
    is_text = data.isascii() or data.decode(errors="ignore").encode() == data
    has_header = format != "cnf" or re.match(rb"(?:\s*+c[^\n]*+\n)*+\s*+p cnf", data)
    line = rb"[ \t]*+(?:%s)?[ \t]*+" % _LINES[format]
    return is_text and bool(has_header and re.fullmatch(rb"(?:%s\r?\n)*+%s" % (line, line), data))


def _add_wcnf(statement: Statement, problem: ClausalProblem) -> None:
    """A soft clause of several literals has a variable that is true unless it breaks, named after its place."""
    formula, costs, constant = problem.formula, Terms(), 0
    hard = ((line, clause, None) for line, clause in zip(problem.hard_lines, formula.hard))
    soft = (
        (problem.group_lines[x], clause, formula.weights[x])
        for clause, x in zip(formula.soft, formula.owners)
    )
    for place, (_, clause, weight) in enumerate(watched(merge(hard, soft, key=itemgetter(0))), 1):
        if weight is None:
            statement.add_clause(clause)
        elif len(clause) > 1:
            costs.append((weight, -statement.new_variable(f"_b{place}")))
            statement.add_clause([*clause, costs[-1][1]])
        elif clause:
            costs.append((weight, -clause[0]))
        else:
            constant += weight
    statement.set_cost(costs, constant)


def _of_opb(problem: PbProblem) -> Statement:
    names = [b""] * (problem.last_variable + 1)
    for name, variable in problem.variables.items():
        names[variable] = name.encode()
    statement = Statement(names)
    plain = zip(problem.lines, _sums(problem.table), problem.table.relations, problem.table.bounds)
    others = ((x.line, x.left.linear, _SIDES[x.relation], x.right) for x in problem.constraints)
    for _, terms, sides, bound in watched(merge(plain, others, key=itemgetter(0))):
        if sides & AT_LEAST:
            statement.add_row(terms, bound)
        if sides & AT_MOST:
            statement.add_row([(-coefficient, literal) for coefficient, literal in terms], -bound)
    table = problem.objective_table
    costs = [
        *zip(table.coefficients, table.literals),
        *(problem.objective.linear if problem.objective else ()),
    ]
    statement.set_cost((problem.sign * coefficient, literal) for coefficient, literal in costs)
    statement.has_objective = not problem.is_decision
    return statement


def _sums(table: LinearTable) -> Iterator[Terms]:
    for start, end in zip([0, *table.ends], table.ends):
        yield list(zip(table.coefficients[start:end], table.literals[start:end]))
