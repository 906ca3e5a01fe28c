"""The plainest OPB file for a group formula: each member of a group holds, or the group is paid for.

No simplification and no choice of encoding comes before this, so it is all that a proof takes on trust.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ..formula import flat
from ..formula.group_formula import HARD, GroupFormula
from ..runtime.deadline import watched
from .statement import Statement, Terms

SIGNATURE = "* The problem that a proof by gmaxsat is about."
_LONGEST_NAME = 40  # A proof repeats each name many times.


class Glossary(NamedTuple):
    """What the source calls the parts of its formula."""

    variables: Mapping[int, str] = {}
    groups: Sequence[str] = ()
    clauses: Mapping[int, str] = {}  # By position: where the hard clauses of a rule begin. So are its rows.
    rows: Mapping[int, str] = {}
    notes: Sequence[str] = ()


class PlainOpb:
    def __init__(self, formula: GroupFormula, glossary: Glossary) -> None:
        numbers = range(1, formula.variables + 1)
        self.statement = Statement([b"", *(_name(x, glossary.variables.get(x)).encode() for x in numbers)])
        self._formula, self._glossary = formula, glossary
        self._names = [name.decode() for name in self.statement.names]
        self._lines: list[str] = []
        self._equations = 0
        self._breaks: list[int] = []  # By group: the literal that is paid for, or 0 if it costs nothing.
        self._relaxers: set[int] = set()
        self._add_objective()
        self._add_hard()
        self._add_members()
        self._add_rows()

    def text(self) -> Iterator[bytes]:
        statement = self.statement
        yield f"* #variable= {statement.variables} #constraint= {statement.size - self._equations}\n".encode()
        for line in (SIGNATURE, *map(_comment, self._glossary.notes), *self._lines):
            yield f"{line}\n".encode()

    def _new_variable(self, meaning: str) -> int:
        self._names.append(_name(len(self._names), meaning))
        return self.statement.new_variable(self._names[-1])

    def _add_objective(self) -> None:
        """A group of one unit clause is paid by that literal. OPB has no constants, so one gets a variable."""
        formula = self._formula
        sole, sizes = flat.sole_literals(formula), flat.group_sizes(formula)
        with_rows = set(formula.rows.groups)
        for group, weight in enumerate(watched(formula.weights)):
            if not weight or not (sizes[group] or group in with_rows):
                self._breaks.append(0)
            elif sole[group] and group not in with_rows:
                self._breaks.append(-sole[group])
            else:
                self._breaks.append(self._new_variable(f"breaks {self._glossary.groups[group]}"))
                self._relaxers.add(group)
        terms = [(weight, literal) for weight, literal in zip(formula.weights, self._breaks) if literal]
        one = self._new_variable("one") if formula.offset else 0
        self.statement.set_cost(priced := [*terms, *[(formula.offset, one)] * bool(one)])
        self._lines.append(f"min: {self._sum(priced)};")
        if one:
            self._clause([one])
        if formula.top is not None and formula.top <= formula.offset + sum(weight for weight, _ in terms):
            self._lines.append(_comment(f"a cost below {formula.top}"))
            self._row([(-weight, literal) for weight, literal in terms], formula.offset + 1 - formula.top)
            self.statement.limits_cost = True

    def _add_hard(self) -> None:
        for at, clause in enumerate(watched(self._formula.hard)):
            if at in self._glossary.clauses:
                self._lines.append(_comment(self._glossary.clauses[at]))
            self._clause(clause)
        self._lines += [_comment("each variable has one value")] * bool(self._formula.domains)
        for domain in watched(self._formula.domains):
            self._lines.append(f"{self._sum(terms := [(1, literal) for literal in domain])}= 1 ;")
            self.statement.add_row(terms, 1)
            self.statement.add_row([(-1, literal) for literal in domain], -1)
            self._equations += 1

    def _add_members(self) -> None:
        formula, statement = self._formula, self.statement
        sizes, with_rows = flat.group_sizes(formula), set(formula.rows.groups)
        self._lines += [_comment("the soft rules")] * bool(self._relaxers)
        for clause, group in watched(zip(formula.soft, formula.owners)):
            if group in self._relaxers and (sizes[group] == 1 or group in with_rows):
                self._clause([*clause, self._breaks[group]])
            elif group in self._relaxers:
                self._write_clause([*clause, self._breaks[group]])
                statement.groups.setdefault(self._breaks[group], []).append(clause)
                statement.size += 1

    def _add_rows(self) -> None:
        for at, (coefficients, literals, bound, group, guard) in enumerate(watched(self._formula.rows)):
            if at in self._glossary.rows:
                self._lines.append(_comment(self._glossary.rows[at]))
            if group == HARD or self._breaks[group]:
                escapes = filter(None, (-guard, 0 if group == HARD else self._breaks[group]))
                self._row([*zip(coefficients, literals), *((bound, literal) for literal in escapes)], bound)

    def _clause(self, literals: Sequence[int]) -> None:
        self._write_clause(literals)
        self.statement.add_clause(literals)

    def _write_clause(self, literals: Iterable[int]) -> None:
        self._lines.append(f"{self._sum((1, literal) for literal in dict.fromkeys(literals))}>= 1 ;")

    def _row(self, terms: Terms, bound: int) -> None:
        row = self.statement.add_row(terms, bound)
        self._lines.append(f"{self._sum(zip(row.coefficients, row.literals))}>= {row.bound} ;")

    def _sum(self, terms: Terms) -> str:
        names = self._names
        return "".join([f"{c:+} {names[x]} " if x > 0 else f"{c:+} ~{names[-x]} " for c, x in terms])


def _name(variable: int, meaning: str | None) -> str:
    """Its number keeps it apart from others that come to the same letters."""
    tidy = re.sub(r"[^][A-Za-z0-9-]+", "_", meaning or "")[:_LONGEST_NAME]
    return f"x{variable}_{tidy}" if tidy and tidy != f"x{variable}" else f"x{variable}"


def _comment(text: str) -> str:
    """The checker stops reading at a line that is not UTF-8."""
    return "".join(
        chain("* ", (c if c.isprintable() else " " for c in text.encode(errors="replace").decode()))
    )
