"""`optional_circuit`: one tour through the nodes that are not their own successors."""

from __future__ import annotations

from ....core.formula.invariants import OFF_PART
from ..meaning.compounds import Signature
from ..meaning.evaluation import Evaluation
from .circuit import Circuit


class OptionalCircuit(Circuit):
    __slots__ = ()
    signature = Signature(
        "optional_circuit",
        ("successors",),
        "The same, but a node that is its own successor is left out. All may be.",
        "pairs",
    )
    may_skip, distance_kind = True, OFF_PART

    def visited(self, value_of: Evaluation) -> list[int]:
        return [node for node, successor in enumerate(value_of(self.parts)) if successor != node]
