from .clauses import Clauses
from .group_formula import GroupFormula

def falsified_clauses(formula: GroupFormula, clauses: Clauses, assignment: bytes) -> list[int]:
    """The positions of the false ones among `clauses`, which are the formula's hard or soft ones."""

def broken_groups(formula: GroupFormula, assignment: bytes) -> set[int]: ...
def cost(formula: GroupFormula, assignment: bytes) -> int: ...
def is_feasible(formula: GroupFormula, assignment: bytes) -> bool:
    """Whether all that is hard holds. `top` is not looked at."""
