from array import array
from collections.abc import Callable

from .clauses import Clauses
from .group_formula import GroupFormula
from .program import LinearProgram

# An image holds, for each variable, the literal that stands for it, or `TRUE` or its negation.
TRUE: int

def zeros(count: int) -> array[int]: ...
def group_sizes(formula: GroupFormula) -> array[int]:
    """How many clauses each group has."""

def sole_literals(formula: GroupFormula) -> array[int]:
    """For each group whose clauses are one unit clause, its literal; else 0."""

def members(
    formula: GroupFormula, wanted: bytes, extra: array[int] | None = None
) -> tuple[Clauses, array[int]]:
    """The clauses of the wanted groups, each with its group's extra literal unless 0; and their owners."""

def distinct(clauses: Clauses, owners: array[int] | None = None) -> tuple[Clauses, array[int]]:
    """Each clause sorted, without tautologies, repeated literals, or repeats under one owner."""

def substituted(
    clauses: Clauses, image: array[int], owners: array[int] | None = None
) -> tuple[Clauses, array[int]]:
    """The clauses that the image does not satisfy, in its literals; and their owners."""

def composed(first: array[int], second: array[int]) -> array[int]: ...
def mark_variables(clauses: Clauses, marks: bytearray) -> None: ...
def fingerprints(formula: GroupFormula) -> tuple[array[int], set[int]]:
    """A hash of each group's clauses, and the groups that have an empty one."""

def repeated(prints: array[int]) -> bytearray:
    """Marks those that have an equal."""

def pushed_forward(assignment: bytes, image: array[int], variables: int) -> bytes:
    """The reverse of `pulled_back`."""

def push_into(target: bytearray, assignment: bytes, image: array[int]) -> None: ...
def pulled_back(assignment: bytes, image: array[int]) -> bytes:
    """Each variable takes the value of its literal in `image`. Variables outside the assignment are false."""

def add_pairs(clauses: Clauses, literals: list[int]) -> None:
    """Say that no two of the literals are true."""

def append_as_rows(clauses: Clauses, program: LinearProgram) -> None:
    """No clause may have a variable twice."""

def feed(add: Callable[[object, list[int]], object], handle: object, clauses: Clauses) -> None: ...
def assignment_of(model: list[int], variables: int) -> bytes: ...
def literals_of(assignment: bytes) -> list[int]: ...
def has_empty_clause(clauses: Clauses) -> bool: ...
def images(literals: list[int], image: array[int]) -> list[int]: ...
def numbering(used: bytearray) -> tuple[array[int], int]:
    """An image that numbers the used variables from 1 and makes the others false; and their count."""

def longer_than(clauses: Clauses, size: int) -> list[list[int]]: ...
