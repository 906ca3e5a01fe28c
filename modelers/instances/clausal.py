"""A problem that is a group formula already: a DIMACS file, or one built in Python."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...core.formula import pricing
from ...core.formula.group_formula import GroupFormula
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import Coding, flag
from ..problem import Number, Price, Problem, Rule, Violation

_DIGITS = b"0" + b"1" * 255


class Truths(Mapping[str, bool]):
    """An assignment by name. A dict of millions of variables can take longer to make than the search."""

    def __init__(self, assignment: bytes) -> None:
        self.assignment = assignment

    def __len__(self) -> int:
        return len(self.assignment) - 1

    def __iter__(self) -> Iterator[str]:
        return _names(len(self))

    def __getitem__(self, name: str) -> bool:
        if not re.fullmatch("x[1-9][0-9]*", name) or int(name[1:]) > len(self):
            raise KeyError(name)
        return self.assignment[int(name[1:])] != 0

    def items(self) -> Any:
        return zip(self, map(bool, self.assignment[1:]))


def _names(count: int) -> Iterator[str]:
    return (f"x{variable}" for variable in range(1, count + 1))


class ClausalProblem(Problem):
    def __init__(self, formula: GroupFormula, format: str = "gcnf") -> None:
        self._formula = formula
        self.format = format
        self.scale = 1  # that made decimal weights whole
        self.hard_lines: Sequence[int] = ()
        self.group_lines: Sequence[int] = ()
        self.group_numbers: Sequence[int] = ()  # those of a GCNF file

    @property
    def formula(self) -> GroupFormula:
        return self._formula

    @property
    def codings(self) -> Mapping[str, Coding]:
        variables = range(1, self._formula.variables + 1)
        return dict(zip(_names(len(variables)), map(flag, variables)))

    def decode(self, assignment: bytes) -> Mapping[str, Any]:
        return Truths(assignment[: self._formula.variables + 1])

    def price(self, values: Mapping[str, Any]) -> Price:
        formula, assignment = self._formula, self._assignment(values)
        violated = [self._violation(group) for group in sorted(pricing.broken_groups(formula, assignment))]
        broken = [self._hard_rule(n) for n in pricing.falsified_clauses(formula, formula.hard, assignment)]
        return Price(pricing.cost(formula, assignment), violated, broken)

    def source_cost(self, cost: int) -> Number:
        if self.scale == 1:
            return cost
        from ..decimals import unscaled

        return unscaled(cost, self.scale)

    def scale_note(self) -> str | None:
        return f"divide by the scale {self.scale}" if self.scale > 1 else None

    def competition_lines(self, values: Mapping[str, Any]) -> list[str]:
        return ["v " + self._assignment(values)[1:].translate(_DIGITS).decode()] if values else ["v "]

    def group_name(self, group: int) -> str:
        if self.group_numbers:
            return f"group[{self.group_numbers[group]}]"
        return f"soft@{self.group_lines[group]}" if self.group_lines else super().group_name(group)

    def _assignment(self, values: Mapping[str, Any]) -> bytes:
        if isinstance(values, Truths):
            return values.assignment
        return b"\0" + bytes(map(values.__getitem__, _names(self._formula.variables)))

    def _violation(self, group: int) -> Violation:
        line = self.group_lines[group] if self.group_lines else None
        return Violation(self.group_name(group), self.source_cost(self._formula.weights[group]), line)

    def _hard_rule(self, number: int) -> Rule:
        if self.hard_lines:
            return Rule(f"hard@{self.hard_lines[number]}", self.hard_lines[number])
        return Rule(f"hard[{number + 1}]")


def from_pysat(source: Any) -> ClausalProblem:
    """A `WCNF`, or a `CNF` whose clauses are all soft, as those of a .cnf file are."""
    from ..decimals import make_weights_whole

    if getattr(source, "atms", None) or getattr(source, "atmosts", None):
        raise Error("PySAT's native cardinality constraints are not read: encode them as clauses")
    formula = GroupFormula()
    formula.variables = source.nv
    is_weighted = hasattr(source, "wght")
    for clause in source.hard if is_weighted else ():
        formula.add_hard(clause)
    for clause, weight in zip(source.soft, source.wght) if is_weighted else ((c, 1) for c in source.clauses):
        formula.add_group([clause])
        formula.weights[-1] = _exact_weight(weight)
    problem = ClausalProblem(formula, "wcnf")
    problem.scale = make_weights_whole(formula)
    return problem


def _exact_weight(weight: Any) -> Any:
    """A float means the decimal that it prints as, unless it is whole."""
    from ..data.numerals import weight_in

    try:
        if weight >= 0:
            return int(weight) if weight == int(weight) else weight_in(str(weight), Switches())
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise Error(f"a weight must be a number, 0 or more, not {weight!r}")
