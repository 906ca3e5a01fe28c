from array import array

from .flat_rows import Rows
from .group_formula import GroupFormula
from .linear_table import LinearTable

class GrowingRows:
    """For a formula that gains variables between its rows."""

    def __init__(self, formula: GroupFormula) -> None: ...
    def add_row(self, terms: tuple[tuple[int, int], ...], bound: int, group: int, guard: int) -> None: ...

def add_table(formula: GroupFormula, table: LinearTable, groups: array[int]) -> None:
    """Each constraint in its group. A hard one that chooses one literal becomes a domain."""

def add_costs(formula: GroupFormula, table: LinearTable, sign: int) -> None:
    """Each term, as `add_cost` would."""

def total(table: LinearTable, assignment: bytes) -> int:
    """Of all its terms."""

def broken(table: LinearTable, assignment: bytes) -> list[int]: ...
def add_substituted(formula: GroupFormula, source: GroupFormula, image: array[int]) -> None:
    """The source's rows and domains under the image, and the units that they then force."""

def add_forced(formula: GroupFormula) -> None:
    """A unit clause for each literal that a hard row cannot do without."""

def mark_variables(formula: GroupFormula, marks: bytearray) -> None:
    """Of its rows and domains."""

def renamed(rows: Rows, image: array[int]) -> Rows:
    """The image gives each variable a literal of its own."""

def selected(rows: Rows, wanted: bytes) -> Rows: ...
def at_most_ones(rows: Rows) -> dict[tuple[int, ...], int]:
    """The positions of the hard ones, by their literals in the order of a tidy clause."""

def sort_terms(rows: Rows) -> None:
    """In place, largest first. No row may be wide."""
