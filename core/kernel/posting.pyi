from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..formula.constraints import Affine
from .kernel import Kernel

LARGEST: int
TRUE: int

class Form(NamedTuple):
    """A constant, plus sides with positive coefficients, on distinct variables."""

    terms: tuple[tuple[int, int], ...]
    constant: int

def form_of(terms: Iterable[tuple[int, int]], constant: int = 0) -> Form: ...
def true_fact(literal: int) -> tuple[int, int]:
    """The side of a negated literal runs from -1 to 0."""

def check_size(number: int) -> None: ...

class Poster:
    kernel: Kernel
    integers: set[int]  # by variable
    def __init__(self, kernel: Kernel) -> None: ...
    def new_integer(self, low: int, high: int, is_ranked: bool = False) -> int: ...
    def low(self, side: int) -> int: ...
    def high(self, side: int) -> int: ...
    def magnitude(self, side: int) -> int: ...
    def bounds(self, form: Form) -> tuple[int, int]: ...
    def form(self, value: Affine, integer_sides: list[int], image: Sequence[int]) -> Form: ...
    def add_clause(self, literals: Iterable[int]) -> None: ...
    def guard(self, unless: tuple[int, ...]) -> int:
        """A literal that is true just when none of these is."""
    def tie(self, literal: int, side: int, bound: int) -> None:
        """The literal is true just when the side reaches the bound."""
    def require(self, form: Form, guard: int = ...) -> None: ...
    def sum_of(self, terms: Iterable[tuple[int, int]]) -> int:
        """An integer that is at least the sum. Equal sums share one."""
    def side_for(self, form: Form) -> int:
        """An integer that equals it. Equal forms share one."""
