"""How large a ground model's formula will be, from a sample of its rules."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random

from ...core.runtime.errors import Error
from .compiler import Compiler
from .meaning.nodes import And, Truth
from .sampling import surely_above

_FIRST_PROBES = 8  # to pass a small model
_LEAST_PROBES = 20  # to refuse a large one
_PROBES = 60  # to give up


def too_large(conditions: Sequence[Truth], scratch: Compiler, limit: int) -> int | None:
    """The position of a large one, if together they take more literals. `scratch` bounds the effort."""
    parts = [
        (position, part)
        for position, condition in enumerate(conditions)
        for part in (condition.parts if type(condition) is And else (condition,))
    ]
    if len(parts) < _PROBES:
        return None
    sizes: list[int] = []
    positions: list[int] = []
    with suppress(Error, RecursionError):
        for position, part in Random(0).sample(parts, _PROBES):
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
