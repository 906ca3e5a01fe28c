"""At most one true literal: pairs for a few, commanders (Klieber and Kwon 2007) for many."""

from __future__ import annotations

from ...formula.clauses import Clauses, Sink
from ...formula.flat import add_pairs

_MOST_IN_PAIRS = 16  # literals; up to here pairs are few, and need no new variable
_PER_COMMANDER = 6  # larger squads take more pairs, and smaller ones more levels


def at_most_one(sink: Sink, literals: list[int], into: Clauses) -> None:
    while len(literals) > _MOST_IN_PAIRS:
        commanders = []
        for start in range(0, len(literals), _PER_COMMANDER):
            squad = literals[start : start + _PER_COMMANDER]
            add_pairs(into, squad)
            commanders.append(sink.new_variable())
            for literal in squad:
                sink.add_clause((-literal, commanders[-1]))
        literals = commanders
    add_pairs(into, literals)
