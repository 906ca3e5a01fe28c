from array import array

from .group_formula import GroupFormula, Row
from .linear_table import LinearTable

def add_table(formula: GroupFormula, table: LinearTable, groups: array[int]) -> None:
    """Each constraint in its group. A hard one that chooses one literal becomes a domain."""

def add_costs(formula: GroupFormula, table: LinearTable, sign: int) -> None:
    """Each term, as `add_cost` would."""

def total(table: LinearTable, assignment: bytes) -> int:
    """Of all its terms."""

def broken(table: LinearTable, assignment: bytes) -> list[int]: ...
def add_substituted(formula: GroupFormula, source: GroupFormula, image: array[int]) -> None:
    """The source's rows and domains under the image, and the units that they then force."""

def add_forced(formula: GroupFormula, rows: list[Row]) -> None:
    """A unit clause for each literal that a hard row cannot do without."""

def mark_variables(formula: GroupFormula, marks: bytearray) -> None:
    """Of its rows and domains."""
