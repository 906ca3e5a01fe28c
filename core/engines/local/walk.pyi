from ...formula.group_formula import GroupFormula

class Walk:
    flips: int
    def __init__(
        self,
        formula: GroupFormula,
        rows: list[tuple[list[tuple[int, int]], int, int]],
        domains: list[list[int]],
        costs: list[float],
        start: bytes,
        seed: int,
    ) -> None:
        """Takes the formula's clauses alone. A row is its terms, its bound and its group."""

    def improvement(self) -> bytes | None:
        """The best solution, if there has been a better one since the last call."""

    def run(self, strategy: str, work: int, most_flips: int) -> bool:
        """Whether there is any point in calling again."""
