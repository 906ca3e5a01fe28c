"""Linear constraints as they were written, in flat arrays."""

from __future__ import annotations

from array import array

AT_LEAST, AT_MOST = 1, 2  # an equation is both


class LinearTable:
    """The coefficients and the bound of each, without their signs, add up to less than 2**61."""

    def __init__(self) -> None:
        self.coefficients, self.literals = array("q"), array("i")
        self.ends = array("q")  # of each one's terms
        self.relations, self.bounds = array("i"), array("q")

    def __len__(self) -> int:
        return len(self.ends)
