from ...formula.group_formula import GroupFormula

class Weighting:
    flips: int
    least_cost: int  # since the last start; above any cost while it has met no solution
    improved_at: int  # the work at which that was met
    def __init__(self, formula: GroupFormula, costs: list[int], seed: int) -> None:
        """The formula gives the clauses. Each group has one member, and no row has a guard or a rising coefficient."""

    @property
    def work(self) -> int: ...
    def start(
        self, assignment: bytes | None, tactic: int, hard_step: float, setting: float, tries_pairs: bool
    ) -> None:
        """With no assignment, by decimation. tactics.py says what the others mean."""

    def run(self, work: int, most_flips: int) -> bool:
        """Whether it was the work that ran out."""

    def improvement(self) -> bytes | None:
        """The best solution of all starts, if it is new."""
