"""The steps of a VeriPB proof, in its format 3.0. Each gives its number, by which later ones refer to it.

A variable is only ever defined, as a row on earlier ones, and all else is implied. So each solution of the statement
that is cheaper than the limit keeps every step.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import IO, NamedTuple

from ..kernel.propagator import ProofLog
from .statement import StatedRow, Statement

_BUFFERED = 1 << 20  # bytes


class Definition(NamedTuple):
    """The steps that say: if the variable is true, its row holds; and if it is false, its row does not."""

    if_true: int
    if_false: int


class Proof(ProofLog):
    """The kernel writes its own steps into the same text."""

    def __init__(self, statement: Statement, stream: IO[bytes]) -> None:
        super().__init__(statement.names, statement.size)
        self._statement, self._stream = statement, stream
        self.size = 0  # in bytes, as far as it is on the disk
        self.upper: int | None = None  # Only solutions that cost less are still looked for.
        self.upper_step = 0
        self.write(f"pseudo-Boolean proof version 3.0\nf {statement.size};\n", 0)

    def flush(self, only_if_large: bool = False) -> None:
        if self.waiting > _BUFFERED or not only_if_large:
            self.size += self._stream.write(self.taken())
            self._stream.flush()

    def define(
        self, variable: int, coefficients: Sequence[int], literals: Sequence[int], bound: int
    ) -> Definition:
        """A new one, which is true just when these terms reach the bound."""
        name, rest = self.name(variable), sum(coefficients) - bound + 1
        terms = self.in_terms(coefficients, literals)
        opposites = self.in_terms(coefficients, [-x for x in literals])
        return Definition(
            self.write(f"red {bound} ~{name} {terms}>= {bound} : {name} -> 0;\n"),
            self.write(f"red {rest} {name} {opposites}>= {rest} : {name} -> 1;\n"),
        )

    def derive(self, steps: str) -> int:
        """By cutting planes, in reverse Polish notation."""
        return self.write(f"pol {steps};\n")

    def implied(self, row: StatedRow, by: int) -> StatedRow:
        """One that is only weaker than that step."""
        return row._replace(
            step=self.write(f"ia {self._text(row)} : {by};\n") if row.bound > 0 else self.empty_row()
        )

    def empty_row(self) -> int:
        return self.write("rup >= 0;\n")

    def by_contradiction(self, row: StatedRow, sums: Sequence[str]) -> StatedRow:
        """`{0}` in those sums stands for the row's opposite. With them, unit propagation must find a conflict."""
        opposite = self.last + 1
        inner = "".join(f"pol {text.format(opposite)};\n" for text in sums)
        return row._replace(
            step=self.write(f"pbc {self._text(row)} : subproof\n{inner}rup >= 1;\nqed : -1;\n", len(sums) + 3)
        )

    def at_most_one(self, literals: Sequence[int]) -> int:
        """Of two or more, each pair of which unit propagation refutes. One more literal joins at a time."""
        first, steps = self.last + 1, []
        for count, literal in enumerate(literals[1:], 1):
            pairs = [self.clause((-other, -literal)) for other in literals[:count]]
            added = " ".join(f"{pair} +" for pair in pairs)
            steps.append(f"{count - 1} * {added} {count} d" if count > 1 else str(pairs[0]))
            self.flush(only_if_large=True)
        step = self.derive(" ".join(steps))
        self.write(f"del range {first} {step};\n", 0)
        return step

    def limit_cost(self, upper: int) -> None:
        """The conclusion has a solution that costs no more, as this step requires."""
        if self.upper is None or upper < self.upper:
            self.upper, self.upper_step = upper, self.write(f"obji {upper};\n")

    def harden(self, literals: Iterable[int], bound: str) -> None:
        """With the limit on the cost, that sum leaves no room for any of them to be false."""
        step = self.derive(f"{bound} {self.upper_step} +")
        for literal in literals:
            self.clause([literal])
        self.forget([step])

    def forget(self, steps: Sequence[int]) -> None:
        if steps:
            self.write(f"del id {' '.join(map(str, steps))};\n", 0)

    def _text(self, row: StatedRow) -> str:
        return f"{self.in_terms(row.coefficients, row.literals)}>= {row.bound}"


def weighted_sum(parts: Iterable[tuple[int, int]]) -> str:
    """Of steps, each with its factor. There must be one."""
    texts = (f"{step} {factor} *" if factor != 1 else str(step) for step, factor in parts if factor)
    return next(texts) + "".join(f" {text} +" for text in texts)
