"""What every kind of input offers to the rest of gmaxsat."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ..core.formula.group_formula import GroupFormula, size_of
from ..core.formula.strategies import Item
from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from .coding import AnyCoding, Coding, can_take

if TYPE_CHECKING:
    from decimal import Decimal

Number: TypeAlias = "int | Decimal"
Cost: TypeAlias = "Number | list[Number]"  # a list, highest first, when there are several priorities
Values: TypeAlias = dict[str, Any]


class Rule(NamedTuple):
    """A hard rule of the source."""

    name: str
    line: int | None = None


class Violation(NamedTuple):
    """A broken soft rule, or a cost term that is not zero. `weight` is what it adds to the cost."""

    name: str
    weight: Number
    line: int | None = None
    priority: int = 0


class Price(NamedTuple):
    cost: int  # on the formula's scale, offset included
    violated: list[Violation]
    broken_hard: list[Rule]  # empty for a solution; a cost that reaches the source's top is one too


class Limit(NamedTuple):
    """Bounds that the source does not have, and that the formula needs."""

    caveat: str  # for an answer that rests on them
    # Whether a proof holds without them: that nothing is cheaper than this cost, or else that there is no
    # solution. The second argument says whether the search had further conditions.
    is_harmless: Callable[[int | None, bool], bool]
    narrower: Callable[[], Iterable[Problem]]  # the same source within narrower bounds, rising


class Problem(ABC):
    """A source problem, with the group formula that has its optimum.

    For each solution of the formula, `price(decode(solution))` is feasible and costs no more than the
    formula says; for an optimal one it costs the same.
    """

    format: str  # "dsl", "wcnf", "opb", ...
    is_model = False
    file: str | None = None
    hint: Mapping[str, Any] | None = None  # that the source gives
    derived: Mapping[str, Any] = {}  # the user's variables that follow from the others, and have no coding
    warnings: Sequence[str] = ()
    comment: str | None = None  # how it was generated
    limit: Limit | None = None
    earlier: Mapping[str, Any] | None = None  # the values that a new plan should stay close to

    @property
    @abstractmethod
    def formula(self) -> GroupFormula: ...

    @property
    @abstractmethod
    def codings(self) -> Mapping[str, AnyCoding]:
        """Each of the user's variables, and no other, in `formula`. A sequence stands as its successors."""

    @abstractmethod
    def price(self, values: Mapping[str, Any]) -> Price:
        """Evaluate a value for each variable on the source, not on its encoding."""

    def configured(self, switches: Switches) -> Problem:
        """This problem, under any switches that change its formula."""
        return self

    def decode(self, assignment: bytes) -> Mapping[str, Any]:
        return {name: coding.decode(assignment) for name, coding in self.codings.items()}

    def values_for(self, numbers: Sequence[int]) -> Mapping[str, Any]:
        """Of a model: its variables' values, from the numbers that a search has for them."""
        raise NotImplementedError

    def literals_of(self, values: Mapping[str, Any]) -> list[int]:
        """Of those values that the problem still has."""
        codings = self.codings
        known = ((codings[name], value) for name, value in values.items() if name in codings)
        return [
            x for coding, value in known if can_take(coding.values, value) for x in coding.literals_of(value)
        ]

    def exclusion(self, values: Mapping[str, Any]) -> list[int]:
        """A clause that every other solution keeps."""
        return [-literal for literal in self.literals_of(values)]

    def listed_items(self) -> list[Item]:
        """What tells one solution from another, in the formula."""
        from ..core.formula.constraints import Affine

        return [
            Item(number)
            for coding in self.codings.values()
            for number in (
                [Affine((), ((1, literal),)) for literal in coding.literals]
                if isinstance(coding, Coding)
                else [Affine(((1, coding.number),))]
            )
        ]

    def state(self) -> object:
        """It changes whenever the problem does."""
        return size_of(self.formula), self.formula.variables, len(self.formula.weights)

    def identity(self, values: Mapping[str, Any]) -> tuple[Any, ...]:
        """What tells one solution from another."""
        return tuple(map(repr, values.values()))

    def possible_values(self) -> Mapping[str, Sequence[Any]]:
        return {name: coding.values for name, coding in self.codings.items()}

    def clashes(self, values: Mapping[str, Any]) -> Iterable[str]:
        """Why values that are each possible cannot be had together."""
        return ()

    def gathered(self, values: Values) -> Values:
        """The user's values, from one for each of `codings`."""
        return values

    def particulars(self, rules: Sequence[str], values: Mapping[str, Any]) -> Iterable[Values]:
        """For each rule that is broken or costs, the further keys of its entry in an answer."""
        return [{}] * len(rules)

    def blamed(self, rules: Sequence[str], values: Mapping[str, Any]) -> Iterable[list[str]]:
        """For each broken rule, the variables that break it; empty if the source cannot tell."""
        return []

    def outward(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """Decoded values, as users get them."""
        return values

    def group_name(self, group: int) -> str:
        return self.formula.names.get(group, f"group[{group + 1}]")

    def source_cost(self, cost: int) -> Cost:
        """A cost or a lower bound of the formula, as the source's own objective."""
        return cost

    def scale_note(self) -> str | None:
        """How `source_cost` is made from the formula's cost, unless they are the same."""
        return None

    def place(self, line: int | None) -> Values:
        """The keys of an entry that say where its rule stands."""
        return {"line": line}

    def statement_at(self, file: str | None, line: int) -> str:
        return ""

    def placed(self, error: Error) -> Error:
        """One that knows only a line."""
        error.file = error.file or self.file
        return error

    def idle_variables(self) -> list[str]:
        """Warnings of those that no rule uses."""
        return []

    def shown(self, values: Mapping[str, Any]) -> Values:
        """What the source asks to have printed with a solution."""
        return {}

    def scopes(self) -> Mapping[str, Sequence[str]]:
        """The variables of each rule, for a picture; empty if the source has no such rules."""
        return {}

    def competition_lines(self, values: Mapping[str, Any]) -> list[str] | None:
        """The `v` lines, for the formats that have a competition."""
        return None


class EncodedProblem(Problem):
    """One that a switch gives several formulas. It keeps the one in use as `translation`."""

    switch: str
    encoding: str

    def configured(self, switches: Switches) -> Problem:
        wanted = vars(switches).get(self.switch, self.encoding)  # a switch that was not set changes nothing
        if wanted == self.encoding:
            return self
        twin = copy(self)
        twin.encoding = wanted
        vars(twin).pop("translation", None)
        return twin
