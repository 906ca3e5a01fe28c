"""About how many literals a formula's integers and constraints would take as Booleans."""

from __future__ import annotations

from ...constraints.circuit import circuits_in
from ...constraints.tasks import is_schedule
from ...constraints.writing.inequality_sizes import PER_CLAUSE, Sizes
from ...formula.group_formula import GroupFormula, size_of
from ...runtime.parameters import Parameters


def needs_kernel(formula: GroupFormula) -> bool:
    """Beside the kernel, its Booleans would only take time."""
    return is_schedule(formula) or bool(circuits_in(formula))


def lowers_badly(formula: GroupFormula) -> bool:
    return is_schedule(formula) or Estimate(formula).swells


class Estimate:
    def __init__(self, formula: GroupFormula) -> None:
        sizes = Sizes(formula)
        self.has_bits = any(sizes.is_binary)
        self.sizes = [posted.constraint.lowered_size(sizes) for posted in formula.constraints]
        self.total = PER_CLAUSE * sum(sizes.widths) + sum(self.sizes)
        self.swells = self.total > Parameters.small_lowered + Parameters.swelling * size_of(formula)
