from array import array
from collections.abc import Mapping

from ...core.formula.linear_table import LinearTable

def without_comments(text: str) -> str:
    """Of a text with no quotes. Its lines and columns stay."""

class OpbScanner:
    numbered: bytearray  # marks the variables met as `x7`; too short for any, if their numbers have wide gaps
    weights: array[int]  # of each constraint read; -1 if it is hard
    lines: array[int]
    line: int  # of the statement at which it stopped
    has_weights: bool
    def __init__(self, text: str, most_unused: int) -> None: ...
    def read_constraints(self, start: int, table: LinearTable, named: Mapping[str, int]) -> int:
        """Gives the position of the first statement that is not a plain linear constraint."""

    def read_sum(self, start: int, end: int, table: LinearTable, named: Mapping[str, int]) -> bool:
        """Whether it is plain and linear, and so is now in the table."""
