from collections.abc import Sequence

from ...formula.group_formula import GroupFormula
from ...formula.strategies import Place

class ConstraintGraph:
    def __init__(
        self, formula: GroupFormula, places: Sequence[Place], decisions: Sequence[int], seed: int
    ) -> None: ...
    def around(self, groups: list[int], count: int, takes_whole_constraints: bool) -> list[int]:
        """So many decisions, met on a random walk along the constraints from some of these groups."""
