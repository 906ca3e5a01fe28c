"""A table of allowed rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Scope, Values
from ..runtime.deadline import watched
from ..runtime.parameters import Parameters
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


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

    def scope(self) -> Scope:
        return list({literal: None for row in self.rows for literal in row}), []

    def relax(self, rows: Linearising, unless: Unless) -> None:
        """A weight on each row, whose margins are the literals."""
        if unless or len(self.rows) > Parameters.most_table_columns // 20:
            rows.leave_out()
            return
        weights = [rows.program.new_column() for _ in self.rows]
        rows.add_one_of(weights, True)
        for column in zip(*self.rows):
            margins: dict[int, list[int]] = {}
            for literal, weight in zip(column, weights):
                margins.setdefault(literal, []).append(weight)
            for literal, margin in margins.items():
                rows.program.add_count([-literal, *margin], 1, is_equation=True)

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
