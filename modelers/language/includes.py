"""A model's statements, with those of the files that it includes in their places."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ...grammar.parser import parse_model
from ...grammar.tree import Statement
from ..data import files
from ..model.source_texts import SourceTexts


def statements_of(text: str, path: str | None, texts: SourceTexts, switches: Switches) -> list[Statement]:
    return list(Includes(texts, switches).statements(text, path, []))


class Includes:
    def __init__(self, texts: SourceTexts, switches: Switches) -> None:
        self._texts, self._switches = texts, switches
        self._seen: set[str] = set()

    def statements(self, text: str, path: str | None, outer: Sequence[str]) -> Iterator[Statement]:
        """`outer` has the files that are being read around this one."""
        for statement in parse_model("\n" * self._texts.add(text, path) + text, self._switches):
            if statement.keyword == "include":
                yield from self.included(statement, [*outer, path or ""])
            else:
                yield statement

    def included(self, statement: Statement, outer: Sequence[str]) -> Iterator[Statement]:
        assert statement.body
        at, folder = statement.body, os.path.dirname(outer[-1])
        if "\0" in at.text or not at.text:
            raise at.error("this is no file's name")
        real = os.path.realpath(path := os.path.join(folder, at.text))
        if not PurePath(real).is_relative_to(os.path.realpath(folder)):
            raise at.error(
                f"'{at.text}' leads out of this file's folder, and an included file lies in it or below it"
            )
        if real in (around := list(map(os.path.realpath, outer))):
            circle = map(os.path.basename, [*outer[around.index(real) :], path])
            raise at.error(f"these files include each other in a circle: {', '.join(circle)}")
        if len(outer) > self._switches.max_depth:
            raise at.error(f"the nesting of these files is {self._switches.refusal('max_depth')}")
        if real in self._seen:
            return
        self._seen.add(real)
        try:
            if os.path.exists(path) and not os.path.isfile(path):
                raise Error("it is no plain file")
            text = files.read_text(os.path.join(".", path), self._switches)
        except Error as error:
            raise at.error(f"'{at.text}' cannot be included: {error.message}") from None
        yield from self.statements(text, os.path.normpath(path) if ".." not in at.text else path, outer)
