from array import array

from .clauses import Clauses

def clause_lines(clauses: Clauses, prefixes: list[bytes], owners: array[int] | None = None) -> bytes:
    """A line for each clause, after its owner's prefix; with no owners, after the first."""
