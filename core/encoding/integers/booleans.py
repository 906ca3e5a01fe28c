"""A formula with integers, as one of Booleans with the same solutions and costs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ...constraints.writing.inequalities import Writer
from ...formula import flat
from ...formula.assignments import integers_in, packed
from ...formula.group_formula import GroupFormula, size_of
from ...runtime.errors import Error
from ...runtime.switches import LITERALS_PER_GROUND_UNIT, Switches
from .lowered_size import Estimate


class InBooleans:
    """The source's variables and groups keep their numbers."""

    def __init__(self, source: GroupFormula, switches: Switches) -> None:
        _check_size(source, switches)
        self._source, writer = source, Writer(source)
        self.formula, self.codes = writer.formula, writer.codes[:]
        self.origins: list[
            tuple[int, int, int | None]
        ] = []  # Each constraint's first hard clause and row, and line.
        for constraint, group, unless, line in source.constraints:
            self.origins.append((len(self.formula.hard), len(self.formula.rows), line))
            constraint.decompose(writer, group, unless)
        for group, (number, sign) in source.charges.items():
            charge(self.formula, group, sign, self.codes[number].addends(), source.integers[number])

    def lifted(self, assignment: bytes) -> bytes:
        """To the source."""
        return assignment + packed(self._source, [code.decode(assignment) for code in self.codes])

    def literals_of(self, assignment: bytes) -> list[int]:
        """Of the source's assignment. They leave auxiliary variables open."""
        values = zip(self.codes, integers_in(self._source, assignment))
        own = flat.literals_of(assignment[: self._source.variables + 1])
        return own + [literal for code, value in values for literal in code.literals_of(value)]


def charge(
    formula: GroupFormula, group: int, sign: int, addends: list[tuple[int, int]], values: Sequence[int]
) -> None:
    """The group of a charge, as a group for each literal of its integer."""
    weight, name = formula.weights[group], formula.names.get(group)
    for at, (step, literal) in enumerate(addends):
        own = formula.new_group(0, name) if at else group
        formula.weights[own] = weight * step
        formula.add_clause((-sign * literal,), own)
    if sign < 0:  # bits can count past the greatest value
        formula.offset -= weight * (sum(step for step, _ in addends) - (values[-1] - values[0]))


def _check_size(source: GroupFormula, switches: Switches) -> None:
    estimate = Estimate(source)
    if size_of(source) + estimate.total > LITERALS_PER_GROUND_UNIT * switches.max_ground_size:
        by_line: Counter[int | None] = Counter()
        for posted, size in zip(source.constraints, estimate.sizes):
            by_line[posted.line] += size
        message = f"with this rule the model's size, in clauses, is {switches.refusal('max_ground_size')}"
        raise Error(message, None, max(by_line, key=by_line.__getitem__, default=None))
