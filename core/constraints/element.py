"""The item that a literal chooses."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, difference, scope_of
from ..kernel.posting import TRUE, form_of
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class Element(NamedTuple):
    """The result is at least each item whose literal is true. The rest of the formula makes one true."""

    result: Affine
    cases: tuple[tuple[int, Affine], ...]

    def holds(self, values: Values) -> bool:
        chosen = [values.of(item) for literal, item in self.cases if values.is_true(literal)]
        return bool(chosen) and values.of(self.result) >= max(chosen)

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        for literal, item in self.cases:
            writer.require(difference(self.result, item), group, (-literal, *unless))

    def lowered_size(self, sizes: Sizes) -> int:
        return sum(sizes.of_inequality(self.result, item) for _, item in self.cases)

    def scope(self) -> Scope:
        return scope_of(
            [self.result, *(item for _, item in self.cases)], [literal for literal, _ in self.cases]
        )

    def relax(self, rows: Linearising, unless: Unless) -> None:
        """The result reaches the floor of the item that is chosen. Several literals may be true."""
        floors = [(rows.bounds(item)[0], literal) for literal, item in self.cases]
        if rows.are_exclusive([literal for _, literal in floors]):
            least = min(floors)[0]
            chosen = Affine((), tuple([(floor - least, literal) for floor, literal in floors]), least)
            rows.require(difference(self.result, chosen), unless)
        for literal, item in self.cases:
            rows.require(difference(self.result, item), (-literal, *unless))

    def post(self, loader: Loader, guard: int) -> None:
        poster, result = loader.poster, loader.integer(self.result)
        literals = [loader.side(literal) for literal, _ in self.cases]
        items = [loader.integer(item) for _, item in self.cases]
        for literal, item in zip(literals, items):
            unless = (literal ^ 1,) if guard == TRUE else (literal ^ 1, guard ^ 1)
            poster.require(form_of(((1, result), (-1, item))), poster.guard(unless))
        loader.kernel.post(propagators.LeastItem, (result, literals, items), guard)
