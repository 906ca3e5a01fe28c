"""How a proof that an engine was in the middle of is brought to its end."""

from __future__ import annotations

import os
from typing import NamedTuple

from .statement import Statement


class Certificate(NamedTuple):
    """The first bytes of a file, and one more step, prove a bound."""

    path: str
    size: int
    closing: str
    bound: int | None  # None says that there is no solution.


def conclude(
    path: str, statement: Statement, certificate: Certificate | None, solution: bytes | None
) -> None:
    """Leaves the whole proof at that path."""
    if certificate:
        os.truncate(certificate.path, certificate.size)
        os.replace(certificate.path, path)
    with open(path, "a" if certificate else "w", encoding="ascii", newline="\n") as stream:
        stream.write(certificate.closing if certificate else "pseudo-Boolean proof version 3.0\nrup >= 0;\n")
        if solution is not None and not any(statement.names):
            stream.write("sol;\n")  # The conclusion cannot name a solution that has no variables.
        stream.write(f"output NONE;\nconclusion {_claim(statement, certificate, solution)};\n")
        stream.write("end pseudo-Boolean proof;\n")


def _claim(statement: Statement, certificate: Certificate | None, solution: bytes | None) -> str:
    lower = certificate.bound if certificate else statement.constant
    if solution is None:
        if not statement.has_objective:
            return "UNSAT : -1" if lower is None else "NONE"
        return f"BOUNDS {'INF' if lower is None else lower} : -1 INF"
    named = ((name.decode(), truth) for name, truth in zip(statement.names, solution) if name)
    values = " ".join(name if truth else f"~{name}" for name, truth in named)
    hint = f" : {values}" if values else ""
    if not statement.has_objective:
        return f"SAT{hint}"
    assert lower is not None
    upper = statement.cost_of(solution)
    return f"BOUNDS {min(lower, upper)} : -1 {upper}{hint}"
