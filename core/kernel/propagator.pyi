from collections.abc import Iterable

class Propagator: ...
class Brancher: ...

class ProofLog:
    """Steps are numbered from 1, the formula's own constraints first."""

    last: int
    limit: int
    waiting: int  # bytes that have not been taken
    def __init__(self, names: list[bytes], last: int) -> None:
        """A variable beyond those with names is one of the proof's own."""
    def taken(self) -> bytes: ...
    def write(self, text: str, steps: int = 1) -> int:
        """Gives the number of its last step."""
    def clause(self, literals: Iterable[int], rule: str = "rup ", hint: str = "") -> int:
        """By default, one that follows by unit propagation."""
    def in_terms(self, coefficients: Iterable[int], literals: Iterable[int]) -> str: ...
    def name(self, literal: int) -> str: ...
