"""`inverse`: two lists that undo each other."""

from __future__ import annotations

from typing import Any

from ..meaning.building import conjunction, disjunction, equivalence
from ..meaning.comparison import equal
from ..meaning.compounds import Global, Signature
from ..meaning.evaluation import Evaluation
from ..meaning.linear import as_columns, with_one_term
from ..meaning.values import Truth
from .all_different import AllDifferent


class Inverse(Global):
    __slots__ = ()
    signature = Signature(
        "inverse",
        ("xs", "ys"),
        "`xs[i] == j` just when `ys[j] == i`, and all are positions, from 0.",
        "pairs",
    )

    @classmethod
    def of(cls, xs: Any, ys: Any) -> Inverse:
        return cls(*as_columns(xs, ys))

    def evaluate(self, value_of: Evaluation) -> bool:
        xs, ys = map(value_of, self.parts)
        return all(x in range(len(ys)) and ys[int(x)] == i for i, x in enumerate(xs))

    def equivalent(self) -> Truth:
        places = range(len(self.parts[0]))
        rows, columns = (
            [[equal(x, at) for at in places] for x in map(with_one_term, xs)] for xs in self.parts
        )
        agree = [equivalence(rows[i][j], columns[j][i]) for i in places for j in places]
        return conjunction([*map(disjunction, rows), *agree])

    def decomposition(self, truth: bool) -> Truth:
        """The matching sees at once where some items have too few places between them."""
        whole = super().decomposition(truth)
        return conjunction((whole, AllDifferent(*self.parts[0]))) if truth and self.parts[0] else whole
