"""A problem with its integers as Booleans: what other programs get, and what the OUP is asked of."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.formula.group_formula import GroupFormula, is_boolean
from ...core.runtime.caching import cached_property
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import Coding
from ..problem import Cost, Price, Problem


def in_booleans(problem: Problem, switches: Switches) -> Problem:
    return problem if is_boolean(problem.formula) else _BooleanView(problem, switches)


def literal_codings(problem: Problem) -> dict[str, Coding]:
    """Of a problem that is in Booleans."""
    return {name: coding for name, coding in problem.codings.items() if isinstance(coding, Coding)}


class _BooleanView(Problem):
    def __init__(self, source: Problem, switches: Switches) -> None:
        from ...core.encoding.integers.booleans import InBooleans

        self.format, self.file, self.comment, self._source = (
            source.format,
            source.file,
            source.comment,
            source,
        )
        try:
            self._lowered = InBooleans(source.formula, switches)
        except Error as error:
            raise source.placed(Error(error.message, None, error.line)) from None

    @property
    def formula(self) -> GroupFormula:
        return self._lowered.formula

    @cached_property
    def codings(self) -> Mapping[str, Coding]:
        codings = {}
        for name, coding in self._source.codings.items():
            if not isinstance(coding, Coding):
                code = self._lowered.codes[coding.number]
                coding = Coding(code.kind, code.values, code.literals)
            codings[name] = coding
        return codings

    def decode(self, assignment: bytes) -> Mapping[str, Any]:
        return self._source.gathered(dict(super().decode(assignment)))

    def price(self, values: Mapping[str, Any]) -> Price:
        return self._source.price(values)

    def group_name(self, group: int) -> str:
        return self._source.group_name(group)

    def source_cost(self, cost: int) -> Cost:
        return self._source.source_cost(cost)

    def scale_note(self) -> str | None:
        return self._source.scale_note()
