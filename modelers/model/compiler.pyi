from collections.abc import Callable, Sequence
from typing import Any

from ...core.formula.constraints import Affine
from ...core.formula.group_formula import GroupFormula
from ...core.runtime.switches import Switches
from ...core.store.store import Domain, Rules, Store
from ..coding import AnyCoding
from .meaning.values import Truth

class Compiler:
    formula: GroupFormula
    size: int  # in literals
    most_literals: int
    once_large: Callable[[], None] | None
    line: int
    def __init__(self, store: Store, switches: Switches) -> None: ...
    def refusal(self) -> str: ...
    def require(
        self, condition: Truth, truth: bool = True, group: int = -1, unless: Sequence[int] = ()
    ) -> None:
        """Add to the group what gives the condition this truth, unless one of those literals is true."""

    def literal(self, condition: Truth, truth: bool = True) -> int:
        """A literal that can be true just when the condition has this truth."""

    def exact_literal(self, condition: Truth) -> int: ...
    def at_most(self, number: Any) -> Affine:
        """What can equal a whole number, but never pass it."""

    def at_least(self, number: Any) -> Affine: ...
    def exact(self, number: Any) -> Affine: ...
    def as_it_stands(self, variable: Any) -> tuple[Affine | None, list[tuple[int, int]]]:
        """Its number and its values with their literals, as far as the formula has those already."""
    def coding(self, slot: int) -> AnyCoding:
        """This and the next need a `RuleCompiler` that is up to date."""

    def numbers_in(self, assignment: bytes) -> list[int]: ...

class RuleCompiler:
    compiler: Compiler
    # At the first rule of each line: its number, and the hard clauses, soft clauses, rows and constraints before it.
    marks: list[tuple[int, int, int, int, int]]
    def __init__(self, rules: Rules, switches: Switches) -> None: ...
    def update(self, units: dict[int, int]) -> None:
        """Adds the new rules and variables. `units` has, for each priority, what the formula counts for a cost of 1."""

    def rule_of(self, group: int) -> int | None: ...

def listed_values(domain: Domain) -> int:
    """About how many literals a variable gets."""
