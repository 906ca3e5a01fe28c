"""Values of a problem's variables: from literals, to literals, and whether they are values at all."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..core.runtime.errors import Error, suggestion
from .coding import Coding, can_take
from .problem import Problem, Values


def decoded(truths: dict[str, bool], codings: Mapping[str, Coding]) -> Values:
    """Solvers leave out variables that stand in no clause, so a missing one counts as false."""
    values = {}
    for name, coding in codings.items():
        own = bytes([0, *(truths.get(f"x{abs(x)}", False) == (x > 0) for x in coding.literals)])
        try:
            values[name] = coding._replace(literals=range(1, len(own))).decode(own)
        except IndexError:
            raise Error(f"the answer gives {name} a value outside its domain") from None
    return values


def faults(problem: Problem, values: Mapping[str, Any]) -> list[str]:
    """Why these are no values of the problem's variables."""
    domains = problem.possible_values()
    found = [
        f"there is no variable {name}{suggestion(name, domains)}"
        for name in [x for x in values if x not in domains and x not in problem.derived][:5]
    ]
    for name, domain in domains.items():
        if name not in values:
            found.append(f"{name} has no value")
        elif not can_take(domain, values[name]):
            fault = getattr(domain, "fault", None)
            found.append(f"{name} {fault(values[name])}" if fault else f"{name} cannot be {values[name]!r}")
    return [*found, *problem.clashes(values)]
