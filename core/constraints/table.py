"""A table of allowed rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Values
from ..runtime.deadline import watched
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer


class Table(NamedTuple):
    """All literals of some row are true. The rest of the formula makes those of a column exclude each other."""

    rows: tuple[tuple[int, ...], ...]

    def holds(self, values: Values) -> bool:
        return any(all(map(values.is_true, row)) for row in self.rows)

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        backward = _continuations([row[::-1] for row in self.rows]) if len(self.rows[0]) == 2 else ()
        for clause in watched((*_continuations(self.rows), *backward)):
            writer.add_clause([*clause, *unless], group)

    def lowered_size(self, sizes: Sizes) -> int:
        return sum(map(len, self.rows))

    def post(self, loader: Loader, guard: int) -> None:
        cells = [list(map(loader.side, row)) for row in watched(self.rows)]
        for column in zip(*cells):
            loader.poster.add_clause([*column, guard ^ 1])
        loader.kernel.post(propagators.TableSupports, (cells,), guard)


def _continuations(rows: Sequence[tuple[int, ...]]) -> Iterator[list[int]]:
    """Each start of a row goes on as some row does. That needs no auxiliary variable."""
    for size in range(len(rows[0])):
        following: dict[tuple[int, ...], dict[int, None]] = {}
        for row in watched(rows):
            following.setdefault(row[:size], {})[row[size]] = None
        for start, literals in following.items():
            yield [*(-literal for literal in start), *literals]
