"""Costs past a machine word, which the compiled searches round down.

That keeps their bounds sound, but solutions that differ only in the lost digits all look as good as the best.
Nothing prunes those, so where they are many, an engine with exact numbers has to finish.
"""

from __future__ import annotations

from ...runtime.parameters import Parameters


class Rounding:
    def __init__(self, largest: int, bits: int) -> None:
        self.shift = max(0, largest.bit_length() - bits)
        self._ties = 0

    def is_too_coarse(self, cost: int, upper: int, terms: int) -> bool:
        """Told of each solution, with the best before it and the number of costs that were rounded."""
        if self.shift and upper - cost <= terms << self.shift:
            self._ties += 1
        return self._ties > Parameters.bnb_most_ties
