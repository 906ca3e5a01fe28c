"""Smaller cores, by dropping one literal at a time under a budget of conflicts."""

from __future__ import annotations

from collections.abc import Sequence

from ...oracles.oracle import Oracle
from ...runtime.parameters import Parameters


def minimise(oracle: Oracle, core: list[int], work: int, given: Sequence[int] = ()) -> list[int]:
    """A core within `core`, for about `work`. Its last literals are the first to go.

    `given` literals are always assumed, and never part of the result.
    """
    end = oracle.work + work

    def shrink(core: list[int], conflicts: int) -> tuple[list[int], bool]:
        needed: list[int] = []
        untried, is_minimal = core[:], True
        while untried and oracle.work < end and len(needed) + len(untried) > 1:
            literal = untried.pop()
            rest = [*given, *needed, *untried]
            answer = (
                None if not conflicts and oracle.implied(rest) is not None else oracle.solve(rest, conflicts)
            )
            if answer is False:
                used = set(oracle.core())
                needed, untried = [x for x in needed if x in used], [x for x in untried if x in used]
                continue
            needed.append(literal)
            is_minimal &= answer is not None
        return untried + needed[::-1], is_minimal

    core, _ = shrink(core, 0)
    core, is_minimal = shrink(core, Parameters.minimise_few_conflicts)
    if not is_minimal:  # in another order, the calls that ran out may end
        core = shrink(core[::-1], Parameters.minimise_conflicts)[0][::-1]
    return core
