"""About how many literals an inequality on a formula's integers would take as Booleans."""

from __future__ import annotations

from ...formula.constraints import Affine
from ...formula.group_formula import GroupFormula, count_of
from ...runtime.parameters import Parameters

PER_CLAUSE = 3  # An order clause has two literals, and its closing 0.


def widest_enumerated(formula: GroupFormula) -> int:
    values = sum(size for size in map(count_of, formula.integers) if size <= Parameters.widest_enumerated)
    return (
        Parameters.widest_when_crowded if values > Parameters.crowded_values else Parameters.widest_enumerated
    )


class Sizes:
    def __init__(self, formula: GroupFormula) -> None:
        self.integers, widest = formula.integers, widest_enumerated(formula)
        counts = [(count_of(values), isinstance(values, range)) for values in formula.integers]
        self.is_binary = [is_range and count > widest for count, is_range in counts]
        self.widths = [
            n.bit_length() if is_binary else n for (n, _), is_binary in zip(counts, self.is_binary)
        ]

    def of_inequality(self, *parts: Affine) -> int:
        numbers = [number for part in parts for _, number in part.integers]
        literals, widths = sum(len(part.literals) for part in parts), [self.widths[n] for n in numbers]
        if literals or len(numbers) > 2 or any(self.is_binary[number] for number in numbers):
            return literals + sum(widths)
        return PER_CLAUSE * (min(widths) if len(widths) == 2 else 1)
