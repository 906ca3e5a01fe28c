from array import array
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from ..formula.clauses import Clauses
from ..formula.flat_rows import Rows
from ..runtime.parameters import Parameters
from .propagator import Brancher, ProofLog, Propagator

P = TypeVar("P", bound=Propagator)

# A *literal* is the caller's, as in DIMACS. A *side* is the kernel's: 2n is variable n, and 2n + 1 its opposite.
# Side 0 is always true. Numbers must stay below 2⁶¹, sums included; posting.py sees to that.

class Kernel:
    conflicts: int
    propagations: int
    dispatch_until: int
    conflicts_per_sample: int
    log: ProofLog | None
    is_refuted: bool  # There is no solution, whatever is assumed.
    next_sum: int  # the number that the next limit will get
    def __init__(self, is_checked: bool = False) -> None:
        """If it is checked, each inference and explanation goes to the method `check` of a subclass."""
    @property
    def work(self) -> int: ...
    def configure(self, parameters: Parameters, seed: int) -> None:
        """How this worker searches. It drops the branchers. A seed of 0 leaves the order of the variables as it is."""
    def add_brancher(self, brancher: Brancher, share: float, advises: bool = False) -> None:
        """It goes first, and then gets so many times the work of the kernel's own choice."""
    def side_of(self, literal: int) -> int: ...
    def literal_of(self, side: int) -> int: ...
    def new_flag(self) -> int:
        """The side of a Boolean that the caller has no literal for."""
    def new_integer(self, low: int, high: int) -> int: ...
    def new_limit(self, low: int, high: int) -> int:
        """An integer that is never branched on, so that no clause comes to hold it."""
    def least(self, side: int) -> int:
        """A bound that holds for good."""
    def set_ranked(self, side: int, is_ranked: bool) -> None:
        """Whether conflicts make it a variable to branch on. A Boolean that is not must follow from the others."""
    def add_task(self, start: int) -> None: ...
    def fix_last(self, sides: list[int]) -> None:
        """These are costs: they get their least values, after all other variables have theirs."""
    def tighten(self) -> None:
        """Propagate all that has been added to a fixed point."""
    def add_clause(self, literals: Iterable[int]) -> None: ...
    def load(self, clauses: Clauses) -> None: ...
    def add_facts(self, facts: Iterable[tuple[int, int]]) -> None:
        """One of these sides reaches its bound."""
    def add_implications(self, premises: list[int], conclusions: list[int]) -> None: ...
    def tie_values(self, side: int, cases: list[tuple[int, int]], is_whole: bool = True) -> None:
        """Rising values with literals: the side has a value just when one of its literals is true.

        If they are whole, the side has no other values.
        """
    def add_precedence(self, before: int, after: int, gap: int, guard: int) -> None: ...
    def add_limit(self, terms: list[tuple[int, int]], limit: int, guard: int) -> int:
        """Positive coefficients with sides, on distinct variables, none of which is the guard's. Gives its number."""
    def add_row(self, coefficients: list[int], literals: list[int], bound: int, step: int = 0) -> int:
        """As a `Row` has them, on the caller's literals. With a proof, that step says just the same."""
    def load_rows(
        self, rows: Rows, first: int, image: array[int], homes: dict[int, Sequence[int]]
    ) -> list[int]:
        """The plain hard ones, from that position on. Gives the positions of the others."""
    def drop_rows(self, numbers: list[int]) -> None:
        """Only rows with no guard, and which the others imply."""

    def post(self, kind: type[P], arguments: tuple[Any, ...], guard: int) -> P: ...
    def run_again(self, propagator: Propagator) -> None:
        """Before any decision, and then all others to a fixed point."""
    def close_common_part(self) -> None:
        """Other workers have the variables so far, so lemmas on those can travel."""
    def take_lemmas(self) -> bytes:
        """The fixed values and short clauses that it has learnt since the last call."""
    def give_lemmas(self, packed: bytes) -> None:
        """They are added at the next restart."""
    def take_samples(self) -> list[list[int]] | None:
        """The sides of the broken constraint, in some of the conflicts since the last call."""
    def learn_rows(self) -> None:
        """From now on, by cutting planes. There must be no integers."""
    def assume(self, literals: Iterable[int]) -> None:
        """For the calls of `solve` and `implied` that follow."""
    def hold(self, facts: list[tuple[int, int]]) -> None:
        """The same with bounds on sides. Then there is no core to be had."""
    def solve(self, conflicts: int, variables: int) -> bool | None:
        """None if the conflicts, or a slice of work, run out. Another call goes on from there."""
    def begin_listing(self, sides: list[int]) -> None: ...
    def list_next(self) -> bool | None:
        """As `solve`, for a solution that differs on those sides from all that it has listed."""
    def implied(self) -> list[int] | None: ...
    def core(self) -> list[int]: ...
    def core_row(self) -> tuple[list[tuple[int, int]], int]:
        """The core by cutting planes: weights with opposites of assumptions, and the least that they add up to."""
    def truths(self, variables: int) -> bytes: ...
    def values(self, sides: Iterable[int]) -> list[int]: ...
    def prefer(self, literals: Iterable[int]) -> None: ...
    def follow_own(self) -> None:
        """Branch towards the last solution."""
    def follow(self, truths: bytes, sides: Sequence[int], values: Sequence[int]) -> None:
        """Branch towards a solution from elsewhere."""

class ModelSearch(Brancher):
    def __init__(self, strategies: list[tuple[list[Any], int, int]]) -> None:
        """Items, and the places of their two choices in `strategies.py`.

        An item is a side or -1, what its value is above that side's, and its values with their literals.
        """
