"""What the grounder says of a draft. A statement that needs missing data, or more time, gets only a dry run."""

from __future__ import annotations

from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from ..core.runtime.deadline import Stopped, time_limit
from ..core.runtime.errors import Error
from ..grammar.tree import Statement, Syntax
from ..modelers.data.plain import Data
from ..modelers.language.expressions import Function
from ..modelers.language.grounder import Grounder
from ..modelers.language.plans import Cell, Constant
from ..modelers.model.ground_model import ModelProblem
from .draft import DECLARING, Draft, Part, Place
from .scopes import mentions

_SECONDS = 0.4  # of grounding for a whole draft: about the pause that a typist does not notice
_STATEMENT_SECONDS = 0.2
_MOST_WARNINGS = 3  # at one place


class Finding(NamedTuple):
    place: Place
    message: str
    is_error: bool


def findings_in(draft: Draft) -> list[Finding]:
    diagnosis = _Diagnosis(draft)
    for part in draft.parts:
        diagnosis.examine(part)
    return diagnosis.findings


class _Diagnosis(Grounder):
    def __init__(self, draft: Draft) -> None:
        super().__init__(ModelProblem(draft.switches), Data())
        self.findings: list[Finding] = []
        self._draft, self._end = draft, monotonic() + _SECONDS
        self._valueless: set[str] = set()
        self._uncallable: set[str] = set()  # functions whose parameters are not known
        self._warned: dict[Place, set[str]] = {}

    def warn(self, at: Syntax, messages: list[str]) -> None:
        for message in messages:
            said = self._warned.setdefault(place := (at.line, at.column), set())
            if message not in said and len(said) < _MOST_WARNINGS:
                said.add(message)
                self.findings.append(Finding(place, message, False))

    def examine(self, part: Part) -> None:
        try:
            if part.error:
                raise part.error
            with suppress(Stopped, RecursionError):
                if part.statement:
                    self._ground(part.statement)
        except Error as error:
            place = (error.line, error.column or 1) if error.line else self._draft.place(part.start)
            self.findings.append(Finding(place, error.message, True))
        if part.name and part.keyword in DECLARING and (name := part.name.text) not in self.names:
            self._valueless.add(name)
            self.names[name] = None
            if part.statement and part.is_function:
                self.names[name] = Function([Cell() for _ in part.statement.binders], Constant(None), {})
            elif part.is_function:
                self._uncallable.add(name)

    def _ground(self, statement: Statement) -> None:
        needed = {name.text for name, binder in mentions(statement) if binder is None}
        if not self._uncallable.isdisjoint(needed):
            return
        seconds = min(_STATEMENT_SECONDS, self._end - monotonic())
        is_dry = statement.body is None or seconds <= 0 or not self._valueless.isdisjoint(needed)
        self.budget.depth = 0  # An error may have left some loops running.
        spent = self.budget.spent
        self.expect([statement])
        try:
            with time_limit(None if is_dry else seconds):
                self.take(statement, is_dry)
        except Error:
            self.budget.spent = (
                spent  # so that one statement that is too large does not make all later ones so
            )
            raise
