"""How large a ground model's formula will be, from a sample of its rules."""

from __future__ import annotations

from contextlib import suppress
from random import Random

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .compiler import Compiler
from .meaning.nodes import view
from .rule_book import RuleBook
from .sampling import surely_above

_FIRST_PROBES = 8  # to pass a small model
_LEAST_PROBES = 20  # to refuse a large one
_EFFORT = 40_000  # as a ground size
_PROBES = 60  # to give up


def too_large(rules: RuleBook, limit: int) -> int | None:
    """The number of a large one, if together they take more literals."""
    parts, numbers = rules.conjuncts()
    if len(parts) < _PROBES:
        return None
    scratch = Compiler(rules.store, Switches({"max_ground_size": _EFFORT}))
    sizes: list[int] = []
    positions: list[int] = []
    with suppress(Error, RecursionError):
        for at in Random(0).sample(range(len(parts)), _PROBES):
            position, part = numbers[at], view(rules.store, parts[at])
            # By the third time, all that it could share with another rule is defined, and is not counted.
            scratch.require(part)
            scratch.require(part)
            before = scratch.size
            scratch.require(part)
            sizes.append(len(parts) * (scratch.size - before))
            positions.append(position)
            if len(sizes) == _FIRST_PROBES and sum(sizes) < _FIRST_PROBES * limit:
                break
            if len(sizes) >= _LEAST_PROBES and surely_above(sizes, limit):
                return positions[sizes.index(max(sizes))]
    return None
