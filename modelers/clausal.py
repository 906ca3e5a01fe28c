"""A problem that is a group formula already: a DIMACS file, or one built in Python."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..core import pricing
from ..core.formula import GroupFormula
from .coding import Coding, flag
from .problem import Price, Problem, Rule, Values, Violation


class ClausalProblem(Problem):
    def __init__(self, formula: GroupFormula, format: str = "gcnf") -> None:
        self._formula = formula
        self.format = format
        self.hard_lines: Sequence[int] = ()
        self.group_lines: Sequence[int] = ()
        self.group_numbers: Sequence[int] = ()  # those of a GCNF file
        self._known_names: list[str] = []

    @property
    def formula(self) -> GroupFormula:
        return self._formula

    @property
    def codings(self) -> Mapping[str, Coding]:
        return {name: flag(variable) for variable, name in enumerate(self._names(), 1)}

    def decode(self, assignment: bytes) -> Values:
        return dict(zip(self._names(), map(bool, assignment[1:])))

    def price(self, values: Mapping[str, Any]) -> Price:
        formula, names = self._formula, self._names()
        # Our own answers are in order, which spares a million variables a cache miss each.
        assignment = b"\0" + bytes(
            values.values() if list(values) == names else map(values.__getitem__, names)
        )
        violated = [self._violation(group) for group in sorted(pricing.broken_groups(formula, assignment))]
        broken = [self._hard_rule(n) for n in pricing.falsified_clauses(formula, formula.hard, assignment)]
        return Price(pricing.cost(formula, assignment), violated, broken)

    def competition_lines(self, values: Mapping[str, Any]) -> list[str]:
        return ["v " + "".join(["1" if value else "0" for value in values.values()])]

    def group_name(self, group: int) -> str:
        if self.group_numbers:
            return f"group[{self.group_numbers[group]}]"
        return f"soft@{self.group_lines[group]}" if self.group_lines else super().group_name(group)

    def _names(self) -> list[str]:
        """A formula from Python may have grown since the last call."""
        names = self._known_names
        names += [f"x{variable}" for variable in range(len(names) + 1, self._formula.variables + 1)]
        return names

    def _violation(self, group: int) -> Violation:
        line = self.group_lines[group] if self.group_lines else None
        return Violation(self.group_name(group), self._formula.weights[group], line)

    def _hard_rule(self, number: int) -> Rule:
        if self.hard_lines:
            return Rule(f"hard@{self.hard_lines[number]}", self.hard_lines[number])
        return Rule(f"hard[{number + 1}]")


def from_pysat(source: Any) -> ClausalProblem:
    """A `WCNF`, or a `CNF` whose clauses are all soft, as those of a .cnf file are."""
    from ..core.errors import Error

    if getattr(source, "atms", None) or getattr(source, "atmosts", None):
        raise Error("PySAT's native cardinality constraints are not read: encode them as clauses")
    formula = GroupFormula()
    formula.variables = source.nv
    is_weighted = hasattr(source, "wght")
    for clause in source.hard if is_weighted else ():
        formula.add_hard(clause)
    for clause, weight in zip(source.soft, source.wght) if is_weighted else ((c, 1) for c in source.clauses):
        is_whole = hasattr(weight, "as_integer_ratio") and weight == weight // 1
        formula.add_group([clause], int(weight) if is_whole else weight)
    return ClausalProblem(formula, "wcnf")
