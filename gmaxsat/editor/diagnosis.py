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
from ..modelers.language.includes import Includes
from ..modelers.language.plans import Cell, Constant
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.ground_rule import KINDS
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
    is_sound = not any(finding.is_error for finding in diagnosis.findings)
    return diagnosis.findings + (_idle_variables(draft) if is_sound else [])


def _idle_variables(draft: Draft) -> list[Finding]:
    """A file with no rules is most likely included by one that has them."""
    parts = [part for home in (draft, *draft.included) for part in home.parts if part.keyword]
    if not all(part.statement for part in parts) or not any(part.keyword in KINDS for part in parts):
        return []
    with suppress(RecursionError):
        using = (x.statement for x in parts if x.statement and x.keyword not in ("show", "var"))
        used = {name.text for statement in using for name, binder in mentions(statement) if binder is None}
        idle = (
            name for name, part in draft.declarations() if part.keyword == "var" and name.text not in used
        )
        return [Finding((x.line, x.column), f"no rule uses '{x.text}'", False) for x in idle]
    return []


class _Diagnosis(Grounder):
    def __init__(self, draft: Draft) -> None:
        super().__init__(ModelProblem(draft.switches), Data())
        self.findings: list[Finding] = []
        self._draft, self._end = draft, monotonic() + _SECONDS
        self.problem.texts.add(draft.text, draft.path)
        self._includes = Includes(self.problem.texts, draft.switches)
        self._valueless: set[str] = set()
        self._uncallable: set[str] = set()  # functions whose parameters are not known
        self._warned: dict[Place, set[str]] = {}

    def warn(self, at: Syntax, messages: list[str]) -> None:
        for message in messages if at.line <= len(self._draft.lines) else ():
            said = self._warned.setdefault(place := (at.line, at.column), set())
            if message not in said and len(said) < _MOST_WARNINGS:
                said.add(message)
                self.findings.append(Finding(place, message, False))

    def examine(self, part: Part) -> None:
        try:
            if part.error:
                raise part.error
            with suppress(Stopped, RecursionError):
                if part.statement and part.keyword == "include":
                    self._include(part.statement)
                elif part.statement:
                    self._ground(part.statement)
        except Error as error:
            place, message = self._draft.place(part.start), error.message
            if error.line and error.line > len(self._draft.lines):
                message = f"{self.problem.texts.in_words(error.line)}: {message}"
            elif error.line:
                place = error.line, error.column or 1
            self.findings.append(Finding(place, message, True))
        if part.name and part.keyword in DECLARING and (name := part.name.text) not in self.names:
            self._declare_valueless(name, part.statement, part.is_function)

    def _include(self, statement: Statement) -> None:
        """Its first error is shown here. The later statements still declare their names."""
        if not self._draft.path:
            raise statement.at.error("save this file first, so that its folder is known")
        errors = []
        for own in self._includes.included(statement, [self._draft.path]):
            try:
                with suppress(Stopped):
                    self._ground(own)
            except Error as error:
                errors.append(error)
            if own.name and own.keyword in (*DECLARING, "function") and own.name not in self.names:
                self._declare_valueless(own.name, own, own.keyword == "function")
        if errors:
            raise errors[0]

    def _declare_valueless(self, name: str, statement: Statement | None, is_function: bool) -> None:
        self._valueless.add(name)
        self.names[name] = None
        if statement and is_function:
            self.names[name] = Function([Cell() for _ in statement.binders], Constant(None), {})
        elif is_function:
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
