"""One tour of all nodes."""

from __future__ import annotations

from itertools import combinations, permutations, product
from typing import TYPE_CHECKING, NamedTuple

from ..formula.constraints import Affine, Scope, Values, difference
from ..formula.group_formula import GroupFormula
from . import propagators
from .writing.inequality_sizes import PER_CLAUSE, Sizes

if TYPE_CHECKING:
    from ..kernel.loader import Loader
    from .writing.inequalities import Unless, Writer
    from .writing.relaxing import Linearising


class Circuit(NamedTuple):
    """The true arcs are one tour of all nodes. The rest of the formula lets a node have one arc out at most."""

    arcs: tuple[tuple[int, ...], ...]  # by tail, and then head
    may_skip: bool = False  # If so, a node whose arc to itself is true is left out.

    def holds(self, values: Values) -> bool:
        heads = [
            next((head for head, arc in enumerate(row) if values.is_true(arc)), None) for row in self.arcs
        ]
        left = {node for node, head in enumerate(heads) if not self.may_skip or head != node}
        first = node = min(left, default=None)
        while node is not None and node in left:
            left.remove(node)
            node = heads[node]
        return node == first and not left

    def decompose(self, writer: Writer, group: int, unless: Unless) -> None:
        """Each node comes later in the tour than the one before it, but for the first (Miller, Tucker and Zemlin)."""
        arcs, nodes, guard = self.arcs, range(len(self.arcs)), writer.guard(unless)
        for row in arcs:
            writer.add_clause([*row, *unless], group)
        for column in zip(*arcs):
            writer.formula.add_row([(-1, arc) for arc in column], -1, group, guard)
            writer.add_clause([*column, *unless], group)
        if self.may_skip:
            place, firsts = (
                [writer.new_integer(nodes) for _ in nodes],
                writer.formula.new_variables(len(nodes)),
            )
            writer.formula.add_row([(-1, first) for first in firsts], -1)
            for i, j in permutations(nodes, 2):
                writer.require(difference(place[j], place[i], -1), group, (-arcs[i][j], firsts[j], *unless))
            return
        place = [Affine(), *(writer.new_integer(nodes[1:]) for _ in nodes[1:])]
        for i, j in product(nodes, nodes[1:]):
            writer.require(difference(place[j], place[i], -1), group, (-arcs[i][j], *unless))
        for i, j in combinations(nodes if len(nodes) > 2 else (), 2):
            writer.add_clause([-arcs[i][j], -arcs[j][i], *unless], group)

    def lowered_size(self, sizes: Sizes) -> int:
        return PER_CLAUSE * len(self.arcs) ** 3

    def scope(self) -> Scope:
        return [arc for row in self.arcs for arc in row], []

    def relax(self, rows: Linearising, unless: Unless) -> None:
        rows.leave_out()
        if unless or len(self.arcs) < 2:
            return
        for line in (*self.arcs, *zip(*self.arcs)):
            rows.add_one_of(line, True)
        arcs = [(tail, head, arc) for tail, row in enumerate(self.arcs) for head, arc in enumerate(row)]
        if not self.may_skip:
            rows.program.add_count([-arc for tail, head, arc in arcs if tail == head], len(self.arcs))
        rows.program.circuits.append(arcs)

    def post(self, loader: Loader, guard: int) -> None:
        cells = [list(map(loader.side, row)) for row in self.arcs]
        for line in (*cells, *zip(*cells)):
            loader.add_exactly_one(line, guard)
        for node in range(len(cells) if not self.may_skip and len(cells) > 1 else 0):
            loader.poster.add_clause([cells[node][node] ^ 1, guard ^ 1])
        loader.kernel.post(propagators.Subtours, (cells,), guard)


def circuits_in(formula: GroupFormula) -> list[Circuit]:
    return [posted.constraint for posted in formula.constraints if isinstance(posted.constraint, Circuit)]
