from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from ..model.ground_model import ModelProblem
from .declarations import Declared, Output
from .items import Items

class Rebuilding:
    """A variable is known by its number in the file, and a constant in its place by -1."""

    own_names: dict[int, str]
    firsts: dict[int, int]
    def __init__(
        self, items: Items, problem: ModelProblem, open_domain: Callable[[Declared, str], range]
    ) -> None:
        """The function gives the domain of an integer that has no bounds, by that and its name."""

    def run(self) -> None:
        """Adds the variables and the hard rules. The other methods come after it."""

    def add_costs(self) -> None: ...
    def value(self, given: Any) -> Any:
        """With what stands for each variable in its place."""

    def outputs(self) -> list[tuple[Output, list[int]]]:
        """Each with the numbers of its items."""

    def arrays(self) -> dict[str, list[int]]:
        """The modeller's own that are not printed."""

    def progressions(self, arrays: list[Sequence[int]]) -> list[Counter[tuple[int, int]]]: ...
