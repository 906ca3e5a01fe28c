from array import array

from ..formula.program import LinearProgram
from ..runtime.parameters import Parameters
from .propagator import Brancher, Propagator

class Simplex:
    """A program in fractions, by itself."""

    iterations: int
    def __init__(self, program: LinearProgram) -> None: ...
    def solve_all_rows(self) -> bool | None:
        """One slice. Whether there is a solution, or None if it has to be called again."""
    def take_work(self) -> int: ...
    def values(self) -> list[float]: ...
    def duals(self) -> list[float]: ...

class Relaxation(Propagator):
    is_strengthening: bool  # It wants to be run again before any decision.
    steps: array[int]
    root_proof: (
        tuple[str, int, int] | None
    )  # A sum of rows, a scale, and the bound on the total that they give.
    def __init__(
        self,
        program: LinearProgram,
        columns: list[tuple[int, int]],
        total: int,
        unit: int,
        constant: int,
        parameters: Parameters,
    ) -> None:
        """Of each column, its side or -1, and how far that is above it.

        The columns cost at most `unit` times the side `total`, plus the constant.
        """

class FractionalBranching(Brancher):
    def __init__(self, relaxation: Relaxation) -> None: ...
