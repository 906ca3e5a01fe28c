"""Where the binary searches guess next."""

from __future__ import annotations


class Guesser:
    def __init__(self, is_biased: bool) -> None:
        self.is_biased = is_biased
        self.calls = self.unsatisfiable = 0

    def record(self, is_satisfiable: bool) -> None:
        self.calls += 1
        self.unsatisfiable += not is_satisfiable

    def between(self, lower: int, upper: int) -> int:
        """From `lower` up to, but not at, `upper`. Biased, it is the higher the more calls have failed."""
        share, whole = (self.unsatisfiable + 1, self.calls + 2) if self.is_biased else (1, 2)
        return lower + max(0, upper - lower) * share // whole
