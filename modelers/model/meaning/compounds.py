"""What a record says of itself: a number that is a function of others, or a global constraint.

Each pass asks the record, so that no pass has a table of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from .building import negation
from .evaluation import Evaluation
from .nodes import Condition, Term, Variable
from .values import Truth

if TYPE_CHECKING:
    from ....core.formula.constraints import Affine, Constraint
    from ....core.formula.invariants import Invariants
    from ..shapes import Resource, Tour

Total = tuple[tuple[int, ...], tuple[int, ...], int]  # invariants, their factors, and a constant


class Signature(NamedTuple):
    """How a record is called. Its class method `of` takes those arguments, and makes it."""

    name: str
    parameters: tuple[str, ...]
    help: str
    growth: Literal["items", "values", "pairs"] = "items"  # What its size follows, of its first argument.
    takes_amounts: bool = False  # Sums of money stand for their numbers in it.
    optional: int = 0  # So many of the last parameters may be left out.


class Encoder(Protocol):
    """The pass to the group formula."""

    def at_most(self, number: Any) -> Affine: ...
    def at_least(self, number: Any) -> Affine: ...
    def exact(self, number: Any) -> Affine: ...
    def literal(self, condition: Truth, truth: bool = True) -> int: ...
    def exact_literal(self, condition: Truth) -> int: ...


class Translator(Protocol):
    """The pass to the invariants of the local search."""

    invariants: Invariants

    def node(self, number: Any) -> int: ...
    def total(self, terms: Iterable[tuple[Any, int]]) -> Total: ...
    def sum(self, inputs: Sequence[int], factors: Sequence[int], constant: int) -> int: ...


class Compound(Term):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> Any:
        raise NotImplementedError

    def expansion(self) -> Any:
        """An equal sum of simpler nodes, if there is one."""
        return None

    def cost_expansion(self) -> Any:
        """The same, for where it is paid for."""
        return self.expansion()

    def constant_cases(self) -> Sequence[tuple[Truth, int]] | None:
        """If it looks a constant up: conditions, of which exactly one holds, with their constants."""
        return None

    def kept(self, stand_in: Variable, above: bool, encoder: Encoder) -> Constraint | None:
        """A constraint of the formula that makes the stand-in at least, or else at most, this term."""
        return None

    def bound(self, stand_in: Variable, above: bool) -> Truth | None:
        """Where there is no such constraint: a condition that does so, and that equality meets.

        None if the expansion serves.
        """
        return None

    def invariant(self, translator: Translator) -> int:
        return translator.node(self.expansion())

    @property
    def magnitude(self) -> int:
        return int(max(-self.low, self.high))


class Global(Condition):
    """A condition with a meaning of its own. It needs `evaluate` and `equivalent`; the rest make it quicker."""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        raise NotImplementedError

    def equivalent(self) -> Truth:
        """The same in simpler conditions. One that needs auxiliary variables has `decomposition` and `distance`."""
        raise NotImplementedError

    def decomposition(self, truth: bool) -> Truth:
        """A condition that its auxiliary variables can meet just when this one has that truth."""
        return self.equivalent() if truth else negation(self.equivalent())

    def kept(self, encoder: Encoder) -> Constraint | None:
        """As a constraint of the formula, which the kernel propagates whole. None if it has to be decomposed."""
        return None

    def distance(self, translator: Translator) -> int | None:
        """An invariant that says how far it is from holding, for the local search."""
        return None

    def as_hard_rule(self, translator: Translator) -> Truth | None:
        """What the local search should keep in its place, where it must hold."""
        return None

    def deciding_parts(self, value_of: Evaluation) -> Sequence[Any] | None:
        """Those that are to blame for its truth. None if all are."""
        return None

    def shape(self, rule: str, value_of: Evaluation) -> Resource | Tour | None:
        """What a report can draw of it."""
        return None
