"""At most one true literal: pairs for a few, commanders (Klieber and Kwon 2007) for many."""

from __future__ import annotations

from ...formula.clauses import Clauses, Sink
from ...formula.flat import add_pairs
from ...runtime.parameters import Parameters


def at_most_one(sink: Sink, literals: list[int], into: Clauses) -> None:
    while len(literals) > Parameters.at_most_one_in_pairs:
        commanders = []
        for start in range(0, len(literals), Parameters.per_commander):
            squad = literals[start : start + Parameters.per_commander]
            add_pairs(into, squad)
            commanders.append(sink.new_variable())
            for literal in squad:
                sink.add_clause((-literal, commanders[-1]))
        literals = commanders
    add_pairs(into, literals)
