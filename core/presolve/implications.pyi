from array import array

from ..formula.clauses import Clauses

# All of these take clauses without repeats, as `flat.distinct` gives them.

def units(clauses: Clauses, variables: int) -> tuple[array[int], int] | None:
    """An image with `TRUE` or its negation for each fixed variable, and their number. None on a conflict."""

def equivalences(clauses: Clauses, variables: int) -> tuple[array[int], int] | None:
    """An image of each variable in its least equivalent, and how many differ. None on a conflict."""

class Exclusions:
    """The graph of binary clauses."""

    def __init__(self, clauses: Clauses, variables: int) -> None: ...
    def take_domains(self) -> list[list[int]]:
        """The clauses whose literals all exclude each other."""

    def take_at_most_ones(self, effort: int) -> list[list[int]]:
        """Greedy cliques of three or more."""

    def rest(self, taken: set[tuple[int, ...]]) -> Clauses:
        """The clauses that are not among those, nor pairs within anything that was taken."""
