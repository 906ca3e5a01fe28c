from ...formula.group_formula import GroupFormula

class Neighbourhoods:
    def __init__(self, formula: GroupFormula, has_domains: bool, seed: int) -> None: ...
    def fixed(
        self, assignment: bytes, broken: list[int], share: float, takes_whole_constraints: int
    ) -> list[int]:
        """The literals to keep, so that about this share of the variables is free, around broken groups."""
