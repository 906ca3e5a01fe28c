"""A table of allowed rows."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, combined, scope_of
from ..runtime.deadline import watched
from ..runtime.parameters import Parameters
from . import propagators
from .writing.inequality_sizes import Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising

Column = (
    list[int] | Affine
)  # It has a literal for each of its values, of which one at most is true, or it is a number.


class Table(NamedTuple):
    """Some row matches. A cell is a position among its column's literals, or a value of its number."""

    columns: tuple[Column, ...]
    cells: array[int]  # by row, and then column

    def holds(self, values: Values) -> bool:
        taken = [
            {values.of(x)}
            if isinstance(x, Affine)
            else {at for at, lit in enumerate(x) if values.is_true(lit)}
            for x in self.columns
        ]
        return any(all(map(set.__contains__, taken, row)) for row in self._rows())

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        literals = [
            writer.cases_of(x, set(self.cells[at :: len(self.columns)]))
            if isinstance(x, Affine)
            else dict(enumerate(x))
            for at, x in enumerate(self.columns)
        ]
        found = (
            tuple([own.get(cell, 0) for own, cell in zip(literals, row)]) for row in watched(self._rows())
        )
        if not (rows := [row for row in found if all(row)]):
            writer.add_clause(unless, group)
            return
        backward = _continuations([row[::-1] for row in rows]) if len(self.columns) == 2 else ()
        for clause in watched((*_continuations(rows), *backward)):
            writer.add_clause([*clause, *unless], group)

    def lowered_size(self, sizes: Sizes) -> int:
        return len(self.cells)

    def scope(self) -> Scope:
        literals = [literal for x in self.columns if not isinstance(x, Affine) for literal in x]
        return scope_of([x for x in self.columns if isinstance(x, Affine)], literals)

    def relax(self, rows: Linearising, unless: Unless) -> None:
        """Each row gets a weight, and the columns are the margins of those."""
        if unless or len(self.cells) > Parameters.most_relaxed_cells:
            rows.leave_out()
            return
        weights = [rows.program.new_column() for _ in self._rows()]
        rows.add_one_of(weights, True)
        for at, column in enumerate(self.columns):
            cells = self.cells[at :: len(self.columns)]
            if isinstance(column, Affine):
                for sign in (1, -1):
                    rows.require(combined([(sign, column), (-sign, Affine((), tuple(zip(cells, weights))))]))
            else:
                for literal, margin in zip(column, _margins(len(column), cells, weights)):
                    rows.program.add_count([-literal, *margin], 1, is_equation=True)

    def post(self, loader: Loader, guard: int) -> None:
        """Clauses on a literal for each row teach most, and a propagator needs no such literals."""
        columns = [
            loader.integer(x) if isinstance(x, Affine) else list(map(loader.side, x)) for x in self.columns
        ]
        listed, poster = [x for x in columns if isinstance(x, list)], loader.poster
        for literals in listed:
            poster.add_clause([*literals, guard ^ 1])
        if len(listed) < len(columns) or len(self.cells) > Parameters.most_cells_as_clauses:
            loader.kernel.post(propagators.LiveRows, (columns, self.cells), guard)
            return
        by_row = [
            [literals[cell] for cell in self.cells[at :: len(listed)]] for at, literals in enumerate(listed)
        ]
        if len(listed) == 2:
            supports = by_row[::-1]
        else:
            supports = [[loader.kernel.new_flag() for _ in self._rows()]] * len(listed)
            for literals in by_row:
                loader.kernel.add_implications(supports[0], literals)
        for at, literals in enumerate(listed):
            for literal, margin in zip(
                literals, _margins(len(literals), self.cells[at :: len(listed)], supports[at])
            ):
                poster.add_clause([literal ^ 1, guard ^ 1, *margin])

    def _rows(self) -> Iterator[tuple[int, ...]]:
        return zip(*[iter(self.cells)] * len(self.columns))


def _margins(count: int, cells: Sequence[int], by_row: Sequence[int]) -> list[list[int]]:
    """For each position in a column, what its rows have."""
    margins: list[list[int]] = [[] for _ in range(count)]
    for cell, own in zip(cells, by_row):
        margins[cell].append(own)
    return margins


def _continuations(rows: Sequence[tuple[int, ...]]) -> Iterator[list[int]]:
    """Each start of a row goes on as some row does. That needs no auxiliary variable."""
    for size in range(len(rows[0])):
        following: dict[tuple[int, ...], dict[int, None]] = {}
        for row in watched(rows):
            following.setdefault(row[:size], {})[row[size]] = None
        for start, literals in following.items():
            yield [*(-literal for literal in start), *literals]
