from array import array

from ..formula.clauses import Clauses
from ..formula.group_formula import GroupFormula

# The formula has no empty clause.

def components(formula: GroupFormula) -> tuple[array[int], array[int], list[int]]:
    """The component of each variable and of each group, and how many literals each component has."""

def places(part_of: array[int], items: list[list[int]], first: int) -> array[int]:
    """Adds each number from `first` on to its part's items. Gives their positions there, which count from `first`."""

def split(
    clauses: Clauses, owners: array[int] | None, part_of: array[int], image: array[int], parts: int
) -> list[tuple[Clauses, array[int]]]:
    """Each part's clauses, renamed by the image, with their owners."""
