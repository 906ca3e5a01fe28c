from array import array

from ...core.formula.group_formula import GroupFormula
from ...core.runtime.switches import Switches

class Scanner:
    line: int
    largest: int  # variable
    split_line: int  # the first on which a clause follows another, or 0
    spilled_line: int  # the first on which such a clause also runs on into the next line, or 0
    has_decimals: bool  # so some weights may be fractions
    dialect: str  # "cnf", "wcnf", "gcnf" or "gwcnf"
    top: int | None  # this weight or more is hard
    groups: dict[int, int]  # the file's numbers, and the formula's
    hard_lines: array[int]
    group_lines: array[int]
    def __init__(self, data: bytes, formula: GroupFormula, dialect: str, switches: Switches) -> None: ...
    def next_directive(self) -> bytes | None:
        """Read clauses up to a `p` line, or a comment that speaks of a weight. None at the end."""
