"""About how many literals a formula's integers and constraints would take as Booleans."""

from __future__ import annotations

from ...formula import constraints as kinds
from ...formula.constraints import Affine, Constraint
from ...formula.group_formula import GroupFormula, bounds_of, circuits_in, count_of, size_of
from .decompositions import MOST_TIMES_PER_TASK
from .inequalities import widest_enumerated

_PER_CLAUSE = 3  # an order clause has two literals, and its closing 0
_SWELLING = 20  # times its own size; a formula that lowering swells by more is mostly ladders
_SMALL_LOWERED = 100_000  # literals, which take a fraction of a second to make


def is_schedule(formula: GroupFormula) -> bool:
    return any(
        isinstance(posted.constraint, kinds.NoOverlap | kinds.Cumulative) for posted in formula.constraints
    )


def needs_kernel(formula: GroupFormula) -> bool:
    """Beside the kernel, its Booleans would only take time."""
    return is_schedule(formula) or bool(circuits_in(formula))


def lowers_badly(formula: GroupFormula) -> bool:
    return is_schedule(formula) or Estimate(formula).total > _SMALL_LOWERED + _SWELLING * size_of(formula)


class Estimate:
    def __init__(self, formula: GroupFormula) -> None:
        self._integers, widest = formula.integers, widest_enumerated(formula)
        counts = [(count_of(values), isinstance(values, range)) for values in formula.integers]
        self._is_binary = [is_range and count > widest for count, is_range in counts]
        self._widths = [
            n.bit_length() if is_binary else n for (n, _), is_binary in zip(counts, self._is_binary)
        ]
        self.has_bits = any(self._is_binary)
        self.sizes = [self._of(posted.constraint) for posted in formula.constraints]
        self.total = _PER_CLAUSE * sum(self._widths) + sum(self.sizes)

    def _of(self, constraint: Constraint) -> int:
        match constraint:
            case kinds.Linear(excess):
                return self._of_inequality(excess)
            case kinds.Maximum(result, items):
                return sum(self._of_inequality(result, item) for item in items)
            case kinds.Element(result, cases):
                return sum(self._of_inequality(result, item) for _, item in cases)
            case kinds.Product():
                return sum(map(self._of_inequality, constraint))
            case kinds.Table(rows) | kinds.AllDifferent(rows):
                return sum(map(len, rows))
            case kinds.Circuit(arcs):
                return _PER_CLAUSE * len(arcs) ** 3
            case kinds.NoOverlap(tasks):
                return self._of_pairs(tasks)
            case kinds.Cumulative(tasks):
                spans = [bounds_of(task.start, self._integers) for task in tasks]
                times = max(high for _, high in spans) - min(low for low, _ in spans)
                is_by_time = times <= MOST_TIMES_PER_TASK * len(tasks)
                return _PER_CLAUSE * times * len(tasks) if is_by_time else 2 * self._of_pairs(tasks)

    def _of_pairs(self, tasks: tuple[kinds.Task, ...]) -> int:
        sizes = sorted(
            (self._of_inequality(task.start, task.start, task.length) for task in tasks), reverse=True
        )
        return 2 * sum(wider * size for wider, size in enumerate(sizes))

    def _of_inequality(self, *parts: Affine) -> int:
        numbers = [number for part in parts for _, number in part.integers]
        literals, widths = sum(len(part.literals) for part in parts), [self._widths[n] for n in numbers]
        if literals or len(numbers) > 2 or any(self._is_binary[number] for number in numbers):
            return literals + sum(widths)
        return _PER_CLAUSE * (min(widths) if len(widths) == 2 else 1)
