"""BCD2 (Morgado, Heras and Marques-Silva 2012): BCD with tighter bounds on each core."""

from __future__ import annotations

from ...search import Search
from .bcd import Bcd, Core


def solve(search: Search) -> None:
    _Bcd2(search).run()


class _Bcd2(Bcd):
    def take_model(self, model: bytes) -> None:
        """A clause costs only if it is false, whatever its relaxation variable says."""
        super().take_model(self.relaxation.tightened(model))

    def sure_increase(self, parts: list[Core], fresh: list[int]) -> int:
        """Either a fresh clause breaks, or a part costs more than its guess."""
        return min(
            [self.unrelaxed[literal] for literal in fresh] + [part.guess + 1 - part.lower for part in parts]
        )

    def estimate(self, parts: list[Core], fresh: dict[int, int]) -> int:
        """What the merged clauses cost in the best model so far."""
        if self.relaxation.best is None:
            return super().estimate(parts, fresh)
        literals = [*fresh, *(literal for part in parts for literal in part.total.costs)]
        return self.relaxation.cost_of(self.relaxation.best, literals)
